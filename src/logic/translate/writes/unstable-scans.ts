// Faults of Neo4j 5.26, in which a MATCH is disturbed by what its own statement goes on to write.
import type { Query } from '../../../language/cypher/ast';
import { aggregates, descendants, findAll, possibleTypes, requiredLabels } from '../../../language/cypher/walk';
import type { Update } from '../../terms/action';
import type { Site } from '../../terms/term';

export const UNSTABLE_SCANS = {
  relabelled:
    'matching a label that a MERGE of the statement sets. Neo4j 5 can then match those nodes too, so collect() the matches first',
  undirected:
    'matching several types in both directions while deleting their nodes. Neo4j 5 can then miss matches, so collect() them first',
  untyped:
    'matching relationships of any type while creating some, after an earlier statement of the transaction created one. ' +
    'Neo4j 5 can then match the new ones too, so name the types',
  union:
    'matching a label with OR or UNION while creating nodes of that label. ' +
    'Neo4j 5 can then match the new ones too, so collect() the matches first',
};

const sitesIn = (updates: Update[], sort: Site['sort']): Site[] =>
  updates.flatMap((update) => (update.kind === 'create' && update.site.sort === sort ? [update.site] : []));

/** `before` are the earlier updates of the transaction, and `own` those of the statement. */
export function unstableScan({ branches }: Query, before: Update[], own: Update[]): string | undefined {
  const clauses = branches.flat();
  const collected = clauses.findLastIndex((clause) => clause.kind === 'with' && aggregates(clause));
  const matches = clauses.filter((clause) => clause.kind === 'match');
  const isUntyped = findAll(
    matches.map(({ patterns }) => patterns),
    'relationship',
  ).some(({ labels }) => !possibleTypes(labels));
  if (isUntyped && [before, own].every((updates) => sitesIn(updates, 'relationship').length > 0)) {
    return UNSTABLE_SCANS.untyped;
  }
  const [first] = clauses;
  const sought = findAll(matches, 'node').flatMap(({ labels }) => requiredLabels(labels));
  const isRelabelled = findAll(
    findAll(clauses, 'merge').map(({ onMatch }) => onMatch),
    'setLabels',
  ).some(({ labels }) => requiredLabels(labels).some((each) => sought.includes(each)));
  if (isRelabelled && collected < 0) return UNSTABLE_SCANS.relabelled;
  const isTwoWayUnion = findAll(first, 'relationship').some(
    ({ direction, labels }) => direction === 'either' && (possibleTypes(labels)?.length ?? 0) > 1,
  );
  if (
    isTwoWayUnion &&
    first.kind === 'match' &&
    collected < 0 &&
    findAll(clauses, 'delete').some(({ detach }) => detach)
  ) {
    return UNSTABLE_SCANS.undirected;
  }
  if (collected >= 0 || (first?.kind !== 'match' && first?.kind !== 'callSubquery')) return undefined;
  const hasAlternatives =
    first.kind === 'match'
      ? descendants(first.where).some((node) => node.kind === 'connective' && node.operator !== 'AND')
      : first.query.branches.length > 1;
  const isCreated = (labels: string[]): boolean =>
    sitesIn(own, 'node').some((site) => labels.length > 0 && labels.every((each) => site.labels.includes(each)));
  return hasAlternatives &&
    findAll(first, 'match')
      .flatMap(({ patterns }) => patterns)
      .some(({ nodes }) => nodes.length === 1 && isCreated(requiredLabels(nodes[0].labels)))
    ? UNSTABLE_SCANS.union
    : undefined;
}
