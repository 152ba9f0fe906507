// APOC's batches run in transactions of their own, so they do not see what the caller's has written, and commit first.
import type { Clause, Query } from '../cypher/ast';
import { keepingAll, single } from '../cypher/query-forms';
import {
  aggregatesIn,
  batchingsIn,
  descendants,
  findAll,
  isWriteClause,
  plainLabels,
  type SyntaxNode,
  writesBeyondChecks,
} from '../cypher/walk';
import { findsCreations } from '../procedures/batches';
import { type Constraint, demandsUniqueness } from './constraint';
import { leafSteps, type Step } from './migration';

const isHiddenBatch = (node: SyntaxNode): boolean => node.kind === 'callSubquery' && node.batching?.onError === 'HIDE';

export const hasHiddenBatches = (tree: unknown): boolean => batchingsIn(tree).some(({ onError }) => onError === 'HIDE');

/** Whether it leaves something for the caller's transaction to commit. A check of arguments does not. */
export function writesOutsideBatches(step: Step): boolean {
  return leafSteps([step]).some((leaf) => {
    if (leaf.kind === 'dl') return true;
    if (!hasHiddenBatches(leaf.statement)) return writesBeyondChecks(leaf.statement);
    const outside = descendants(leaf.statement, (node) => !isHiddenBatch(node));
    return outside.some((node) => node.kind !== 'callSubquery' && isWriteClause(node));
  });
}

const queryOf = (step: Step): Query | undefined =>
  step.kind === 'cypher' && step.statement.kind === 'query' ? step.statement : undefined;

/** `... WITH count(*) AS n CALL ...` as two steps, if the call runs once whatever the first part does. */
function splitAtCall(step: Step): [before: Step, call: Step] | undefined {
  const branches = queryOf(step)?.branches;
  if (step.kind !== 'cypher' || branches?.length !== 1) return undefined;
  const before = branches[0].slice(0, -1);
  const call = branches[0][before.length];
  const last = before.at(-1);
  if (last?.kind !== 'with' || last.star || last.where || last.skip || last.limit) return undefined;
  const used = findAll(call, 'variable').map(({ name }) => name);
  if (last.items.some(({ name, expression }) => used.includes(name) || aggregatesIn(expression)[0] !== expression)) {
    return undefined;
  }
  const only = (clauses: Clause[]): Step => ({ ...step, statement: { ...step.statement, ...single(clauses) } });
  return [only(before), only([keepingAll(call), call])];
}

/** Creating a node by itself locks nothing that a batch could wait for, unless the node has a key. */
function onlyAddsNodes(query: Query, constraints: Constraint[]): boolean {
  const hasKey = (label: string): boolean =>
    constraints.some((each) => demandsUniqueness(each) && each.label === label);
  return descendants(query).every((node) => {
    if (node.kind === 'path') {
      const labels = plainLabels(node.nodes[0].labels) ?? [];
      return node.relationships.length === 0 && labels.length > 0 && !labels.some(hasKey);
    }
    if (node.kind === 'merge') return node.onCreate.length + node.onMatch.length === 0;
    if (node.kind === 'call') return !node.name.includes('.');
    return node.kind === 'create' || (node.kind !== 'match' && !isWriteClause(node));
  });
}

/** Whether the batches may change what a MERGE among the earlier steps found. */
function changesLookUp(batched: Query, earlier: Query[]): boolean {
  const merges = findAll(earlier, 'merge');
  if (merges.length === 0) return false;
  const keys = findAll(merges, 'map').flatMap(({ entries }) => entries.map(({ key }) => key));
  const labels = findAll(merges, 'label').map(({ name }) => name);
  const mayBeSought = (tree: unknown): boolean =>
    findAll(tree, 'dynamicLabel').length > 0 || findAll(tree, 'label').some(({ name }) => labels.includes(name));
  if (findAll(earlier, 'property').length > 0) return true;
  return descendants(batched).some((node) => {
    if (node.kind === 'setProperty') return keys.includes(node.key);
    if (node.kind === 'create' || node.kind === 'merge' || node.kind === 'setLabels') return mayBeSought(node);
    return ['delete', 'setAll', 'setDynamic', 'callProcedure'].includes(node.kind);
  });
}

/**
 * The steps of a transaction, with its first batches moved before the writes that they do not see. That is the same only
 * if those writes do not depend on the batches. Otherwise the steps come back as they are.
 */
export function inOrderOfEffect(steps: Step[], constraints: Constraint[]): Step[] {
  const place = steps.findIndex((step) => hasHiddenBatches(queryOf(step)));
  if (place < 0) return steps;
  const parts = writesOutsideBatches(steps[place]) ? splitAtCall(steps[place]) : undefined;
  const earlier = [...steps.slice(0, place), ...(parts ? [parts[0]] : [])];
  const call = parts?.[1] ?? steps[place];
  const batched = queryOf(call);
  const queries = earlier.map(queryOf);
  if (!batched || writesOutsideBatches(call) || !queries.every((each) => each !== undefined)) return steps;
  // The query that feeds the batches runs in the caller's transaction, and does see its writes.
  const feeding = descendants(batched, (node) => !isHiddenBatch(node)).filter(
    ({ kind }) => kind === 'match' || kind === 'callProcedure',
  );
  const canOvertake =
    queries.every((query) => onlyAddsNodes(query, constraints) && !hasHiddenBatches(query)) &&
    !changesLookUp(batched, queries) &&
    !findsCreations(feeding, queries) &&
    feeding.every(({ kind }) => kind === 'match');
  return canOvertake ? [call, ...earlier, ...steps.slice(place + 1)] : steps;
}
