// The nodes in which runners keep their history are not the user's data.
const LABELS = [
  ...['GraphmigMigration', 'Neo4jMigration', 'Neo4jMigrationsLock'].map((name) => `__${name}`),
  ...['ChangeSet', 'ChangeLog', 'Tag', 'Context', 'Label', 'Lock'].map((name) => `__Liquibase${name}`),
  'SchemaMigration',
];

export const isBookkeeping = (label: string): boolean =>
  LABELS.includes(label) || /^__(Graphmig|Liquigraph)/.test(label);

/** A Cypher test of a node. It has no `|`, which Neo4j refuses in a clause that also has `:A:B`. */
export const isUserData = (node: string): string => `NOT (${LABELS.map((label) => `${node}:${label}`).join(' OR ')})`;
