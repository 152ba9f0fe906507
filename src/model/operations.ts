// What Neo4j does with a migration, in order: which steps share a transaction, and which constraints each meets.
import { commitsByItself, writesData } from '../cypher/walk';
import type { Location } from '../errors';
import type { Snippet } from '../source';
import { type Constraint, demandsUniqueness } from './constraint';
import { leafSteps, type Migration, type Step, type TransactionMode } from './migration';
import { changeSchema, isSchemaCommand, sameCoverage, type Schema } from './schema';

/** Why Neo4j can refuse a migration, other than a constraint. */
export type AbortName =
  'merge-null' | 'delete-connected' | 'deleted-entity' | 'null-endpoint' | 'mixed-transaction' | 'schema-conflict';

export type Operation = { step: Step } & (
  | { kind: 'write' | 'commit'; constraints: Constraint[] }
  /** A new constraint is checked against the stored data. */
  | { kind: 'constrain'; constraint: Constraint }
  /** Neo4j refuses this on every database. */
  | { kind: 'refuse'; rule: AbortName; reason: string }
  | { kind: 'unsupported'; reason: string }
);

/** A stretch of a step's text. */
export interface Span {
  source: Snippet;
  at: number;
  end: number;
}

export const spanOf = ({ source }: Step): Span => ({ source, at: 0, end: source.text.length });

export interface Warning {
  kind: string;
  message: string;
  location: Location;
}

export interface Timeline {
  transactions: Step[][];
  operations: Operation[];
  schemaAfter: Schema;
  warnings: Warning[];
}

const statementsOf = (step: Step) =>
  leafSteps([step]).flatMap((leaf) => (leaf.kind === 'cypher' ? [leaf.statement] : []));
const changesSchema = (step: Step): boolean => statementsOf(step).some(isSchemaCommand);
const changesData = (step: Step): boolean =>
  leafSteps([step]).some((leaf) => leaf.kind === 'dl' || writesData(leaf.statement));
const isBatched = (step: Step): boolean =>
  statementsOf(step).some((each) => each.kind === 'query' && commitsByItself(each));

function transactionsOf({ steps, format }: Migration, mode: TransactionMode | undefined): Step[][] {
  if (format === 'cypher') {
    // A statement that commits by itself cannot run inside a transaction, so runners go statement by statement.
    return mode === 'per-migration' && !steps.some(isBatched) ? [steps] : steps.map((step) => [step]);
  }
  const standsAlone = (step: Step): boolean => changesSchema(step) || isBatched(step);
  const transactions: Step[][] = [];
  steps.forEach((step, index) => {
    if (index === 0 || standsAlone(step) || standsAlone(steps[index - 1])) transactions.push([]);
    transactions[transactions.length - 1].push(step);
  });
  return transactions;
}

/** The schema after a step that may or may not run its schema commands. */
function possiblyChanged(before: Schema, step: Step): Schema {
  let after = before;
  const seen = new Set(before.constraints);
  const changed = new Set<Constraint>();
  for (const leaf of leafSteps([step])) {
    if (leaf.kind !== 'cypher' || !isSchemaCommand(leaf.statement)) continue;
    const { schema, created, dropped } = changeSchema(after, leaf.statement, leaf.source.locate(0));
    for (const each of [created ?? [], dropped ?? []].flat()) changed.add(each);
    if (created) seen.add(created);
    after = schema;
  }
  return { ...after, constraints: [...seen].map((each) => (changed.has(each) ? { ...each, uncertain: true } : each)) };
}

function addTransaction(timeline: Timeline, steps: Step[]): void {
  const { operations, warnings } = timeline;
  const [firstSchema, firstData] = [steps.findIndex(changesSchema), steps.findIndex(changesData)];
  const mixedAt =
    Math.min(firstSchema, firstData) >= 0 && firstSchema !== firstData ? Math.max(firstSchema, firstData) : -1;
  const droppedKeys: Constraint[] = [];
  steps.forEach((step, index) => {
    const refuse = (rule: AbortName, reason: string): number => operations.push({ kind: 'refuse', step, rule, reason });
    const giveUp = (reason: string): number => operations.push({ kind: 'unsupported', step, reason });
    const unmodelled = statementsOf(step).find((statement) => statement.kind === 'unmodelled');
    if (index === mixedAt) refuse('mixed-transaction', 'schema commands and data writes cannot share a transaction');
    if (step.kind === 'cypher' && isSchemaCommand(step.statement)) {
      const location = step.source.locate(0);
      const change = changeSchema(timeline.schemaAfter, step.statement, location);
      const { created, dropped } = change;
      timeline.schemaAfter = change.schema;
      if (change.warning) warnings.push({ kind: 'schema-command', message: change.warning, location });
      if (change.conflict) refuse('schema-conflict', change.conflict);
      if (change.undecided) giveUp(change.undecided);
      if (dropped && demandsUniqueness(dropped)) droppedKeys.push(dropped);
      if (created && demandsUniqueness(created) && droppedKeys.some((each) => sameCoverage(each, created))) {
        refuse(
          'schema-conflict',
          'one transaction cannot drop a uniqueness constraint and create one on the same properties',
        );
      }
      if (created) operations.push({ kind: 'constrain', step, constraint: created });
    } else if (unmodelled) giveUp(unmodelled.what);
    else if (step.kind === 'if' && (changesSchema(step) || isBatched(step))) {
      timeline.schemaAfter = possiblyChanged(timeline.schemaAfter, step);
      giveUp('a schema command or IN TRANSACTIONS inside `if`');
    } else if (changesData(step))
      operations.push({ kind: 'write', step, constraints: timeline.schemaAfter.constraints });
  });
  const lastWrite = steps.findLast(changesData);
  if (lastWrite) operations.push({ kind: 'commit', step: lastWrite, constraints: timeline.schemaAfter.constraints });
}

export function timelineOf(migration: Migration, schema: Schema, mode: TransactionMode | undefined): Timeline {
  const timeline: Timeline = {
    transactions: transactionsOf(migration, mode),
    operations: [],
    schemaAfter: schema,
    warnings: [],
  };
  for (const steps of timeline.transactions) addTransaction(timeline, steps);
  const schemaStep = migration.steps.find(changesSchema);
  if (migration.format === 'cypher' && mode === undefined && schemaStep && migration.steps.some(changesData)) {
    const message =
      'this file mixes schema commands and data writes, which Neo4j refuses in one transaction. ' +
      'It was checked statement by statement; --transaction says what your runner does';
    timeline.warnings.push({ kind: 'mixed-transaction', message, location: schemaStep.source.locate(0) });
  }
  return timeline;
}
