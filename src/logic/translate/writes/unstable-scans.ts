// Faults of Neo4j 5.26, in which a MATCH is disturbed by what its own statement goes on to write.
import type { Clause, Query } from '../../../language/cypher/ast';
import { findAll, possibleTypes, requiredLabels } from '../../../language/cypher/walk';
import type { Update } from '../../terms/action';
import type { Site } from '../../terms/term';
import { awaitsAllRows, pathsScannedIn, scannedPaths } from './scans';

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

/** The fault that a statement may meet. `before` are the earlier updates of the transaction, and `own` its own. */
export function unstableScan({ branches }: Query, before: Update[], own: Update[]): string | undefined {
  const clauses = branches.flat();
  const scans = clauses.filter((clause) => scannedPaths(clause).length > 0);
  if (scansAnyType(scans) && createsRelationships(before) && createsRelationships(own)) return UNSTABLE_SCANS.untyped;
  if (clauses.length === 0 || clauses.some(awaitsAllRows)) return undefined;
  const [first] = clauses;
  if (mergeSetsScannedLabel(scans, clauses)) return UNSTABLE_SCANS.relabelled;
  if (scansTypesBothWays(first) && detaches(clauses)) return UNSTABLE_SCANS.undirected;
  if (hasAlternatives(first) && scansCreatedNodes(first, own)) return UNSTABLE_SCANS.union;
  return undefined;
}

const sitesIn = (updates: Update[], sort: Site['sort']): Site[] =>
  updates.flatMap((update) => (update.kind === 'create' && update.site.sort === sort ? [update.site] : []));

const createsRelationships = (updates: Update[]): boolean => sitesIn(updates, 'relationship').length > 0;

const detaches = (clauses: Clause[]): boolean => findAll(clauses, 'delete').some(({ detach }) => detach);

function scansAnyType(scans: Clause[]): boolean {
  return findAll(scans.flatMap(scannedPaths), 'relationship').some(({ labels }) => !possibleTypes(labels));
}

function mergeSetsScannedLabel(scans: Clause[], clauses: Clause[]): boolean {
  const scanned = findAll(scans, 'node').flatMap(({ labels }) => requiredLabels(labels));
  const actions = findAll(clauses, 'merge').map(({ onMatch }) => onMatch);
  const set = findAll(actions, 'setLabels').flatMap(({ labels }) => requiredLabels(labels));
  return set.some((each) => scanned.includes(each));
}

function scansTypesBothWays(clause: Clause): boolean {
  if (scannedPaths(clause).length === 0) return false;
  const undirected = findAll(clause, 'relationship').filter(({ direction }) => direction === 'either');
  return undirected.some(({ labels }) => (possibleTypes(labels) ?? []).length > 1);
}

/** Whether Neo4j may answer the clause by one scan after another. */
function hasAlternatives(clause: Clause): boolean {
  if (clause.kind === 'callSubquery') return clause.query.branches.length > 1;
  if (clause.kind !== 'match') return false;
  return findAll(clause.where, 'connective').some(({ operator }) => operator !== 'AND');
}

function scansCreatedNodes(clause: Clause, updates: Update[]): boolean {
  const sites = sitesIn(updates, 'node');
  const loneNodes = pathsScannedIn(clause).filter(({ nodes }) => nodes.length === 1);
  return loneNodes.some(({ nodes: [node] }) => {
    const labels = requiredLabels(node.labels);
    return labels.length > 0 && sites.some((site) => labels.every((each) => site.labels.includes(each)));
  });
}
