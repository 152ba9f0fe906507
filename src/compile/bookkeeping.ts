// The nodes in which runners keep their history are not the user's data.

const [PREFIX, OTHER] = ['__', 'SchemaMigration'];

export const isBookkeeping = (label: string): boolean =>
  label === OTHER || /^__(Graphmig|Neo4jMigration|Liquibase|Liquigraph)/.test(label);

const LABELS = [
  'GraphmigMigration',
  'Neo4jMigration',
  'Neo4jMigrationsLock',
  'LiquibaseChangeSet',
  'LiquibaseChangeLog',
  'LiquibaseTag',
  'LiquibaseContext',
  'LiquibaseLabel',
  'LiquibaseLock',
];

/** A Cypher test of a node. */
export const isUserData = (node: string): string =>
  `NOT ${node}:${[...LABELS.map((each) => PREFIX + each), OTHER].join('|')}`;
