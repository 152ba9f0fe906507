// What Neo4j does with a migration, in order: which steps share a transaction, and which constraints each meets.
import type { Snippet } from '../../base/source';
import { batchingsIn, writesData } from '../cypher/walk';
import { type Constraint, demandsUniqueness } from './constraint';
import { leafSteps, type Migration, type Step, type TransactionMode, type Warning } from './migration';
import { changeSchema, eitherSchema, isSchemaCommand, type PriorSchema, sameCoverage, type Schema } from './schema';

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

export interface Timeline {
  transactions: Step[][];
  operations: Operation[];
  schemaAfter: Schema;
  warnings: Warning[];
  /** What it drops on trust. */
  priorSchema: (PriorSchema & { step: Step })[];
}

const statementsOf = (step: Step) =>
  leafSteps([step]).flatMap((leaf) => (leaf.kind === 'cypher' ? [leaf.statement] : []));
const changesSchema = (step: Step): boolean => statementsOf(step).some(isSchemaCommand);
const changesData = (step: Step): boolean =>
  leafSteps([step]).some((leaf) => leaf.kind === 'dl' || writesData(leaf.statement));
const isBatched = (step: Step): boolean => batchingsIn(statementsOf(step)).length > 0;
/** APOC's batches commit by themselves too, but Neo4j lets the call stand inside a transaction. */
const needsAutoCommit = (step: Step): boolean =>
  batchingsIn(statementsOf(step)).some(({ onError }) => onError !== 'HIDE');

function transactionsOf({ steps, format }: Migration, mode: TransactionMode | undefined): Step[][] {
  const standsAlone = (step: Step): boolean => changesSchema(step) || isBatched(step);
  const groupOf = (step: Step): unknown => (step.kind === 'cypher' ? step.transaction : undefined);
  // A statement that commits by itself cannot run inside a transaction, so runners go statement by statement.
  const isWhole =
    mode === 'per-migration' && !steps.some((step) => needsAutoCommit(step) || groupOf(step) !== undefined);
  const areTogether = (a: Step, b: Step): boolean =>
    format === 'yaml'
      ? !standsAlone(a) && !standsAlone(b)
      : isWhole || (groupOf(a) !== undefined && groupOf(a) === groupOf(b));
  const transactions: Step[][] = [];
  steps.forEach((step, index) => {
    if (index === 0 || !areTogether(steps[index - 1], step)) transactions.push([]);
    transactions[transactions.length - 1].push(step);
  });
  return transactions;
}

/** The schema after a step that may or may not run its schema commands. */
function possiblyChanged(before: Schema, step: Step): Schema {
  return leafSteps([step]).reduce((schema, leaf) => {
    if (leaf.kind !== 'cypher' || !isSchemaCommand(leaf.statement)) return schema;
    return eitherSchema(schema, changeSchema(schema, leaf.statement, leaf.source.locate(0)).schema);
  }, before);
}

function addTransaction(timeline: Timeline, steps: Step[]): void {
  const { operations, warnings } = timeline;
  const firstSchema = steps.findIndex(changesSchema);
  const firstData = steps.findIndex(changesData);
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
      const { created = [], dropped } = change;
      timeline.schemaAfter = change.schema;
      if (change.warning) warnings.push({ kind: 'schema-command', message: change.warning, location });
      if (change.prior) timeline.priorSchema.push({ ...change.prior, step });
      if (change.conflict) refuse('schema-conflict', change.conflict);
      if (change.undecided) giveUp(change.undecided);
      if (dropped && demandsUniqueness(dropped)) droppedKeys.push(dropped);
      if (created.filter(demandsUniqueness).some((made) => droppedKeys.some((each) => sameCoverage(each, made)))) {
        refuse(
          'schema-conflict',
          'one transaction cannot drop a uniqueness constraint and create one on the same properties',
        );
      }
      for (const constraint of created) operations.push({ kind: 'constrain', step, constraint });
    } else if (unmodelled) giveUp(unmodelled.what);
    else if (step.kind === 'if' && (changesSchema(step) || isBatched(step))) {
      timeline.schemaAfter = possiblyChanged(timeline.schemaAfter, step);
      giveUp('a schema command or IN TRANSACTIONS inside `if`');
    } else if (isBatched(step) && (firstData < index || (needsAutoCommit(step) && steps.length > 1))) {
      giveUp('batches that commit by themselves, inside a transaction that has other work');
    } else if (changesData(step)) {
      operations.push({ kind: 'write', step, constraints: timeline.schemaAfter.constraints });
    }
  });
  const lastWrite = steps.findLast(changesData);
  if (lastWrite) operations.push({ kind: 'commit', step: lastWrite, constraints: timeline.schemaAfter.constraints });
}

export function timelineOf(migration: Migration, schema: Schema, setting: TransactionMode | undefined): Timeline {
  const mode = migration.transaction ?? setting;
  const timeline: Timeline = {
    transactions: transactionsOf(migration, mode),
    operations: [],
    schemaAfter: schema,
    warnings: [],
    priorSchema: [],
  };
  for (const steps of timeline.transactions) addTransaction(timeline, steps);
  const schemaStep = migration.steps.find(changesSchema);
  if (
    migration.format === 'cypher' &&
    mode === undefined &&
    timeline.transactions.length === migration.steps.length &&
    schemaStep &&
    migration.steps.some(changesData)
  ) {
    const message =
      'this file mixes schema commands and data writes, which Neo4j refuses in one transaction. ' +
      'It was checked statement by statement; --transaction says what your runner does';
    timeline.warnings.push({ kind: 'mixed-transaction', message, location: schemaStep.source.locate(0) });
  }
  return timeline;
}
