// What Neo4j does with a migration, in order: which steps share a transaction, and which constraints each meets.
import type { Location } from '../../base/errors';
import { generatedSnippet, type Snippet } from '../../base/source';
import type { SchemaCommand, Statement } from '../cypher/ast';
import { batchingsIn, writesBeyondChecks, writesData } from '../cypher/walk';
import { type Constraint, demandsUniqueness } from './constraint';
import { leafSteps, type Migration, type Step, type TransactionMode, type Warning } from './migration';
import { inOrderOfEffect, writesOutsideBatches } from './overtaking';
import { changeSchema, eitherSchema, isSchemaCommand, type PriorSchema, sameCoverage, type Schema } from './schema';

/** Why Neo4j or a runner can refuse a migration, other than a constraint. */
export type AbortName =
  | 'merge-null'
  | 'delete-connected'
  | 'deleted-entity'
  | 'null-endpoint'
  | 'mixed-transaction'
  | 'schema-conflict'
  | 'expression-error'
  | 'refused'
  | 'runner';

export type Operation = { step: Step } & (
  | { kind: 'write' | 'commit'; constraints: Constraint[] }
  /** A new constraint is checked against the stored data. */
  | { kind: 'constrain'; constraint: Constraint }
  /** Neo4j refuses this on every database. */
  | { kind: 'refuse'; rule: AbortName; reason: string }
  | { kind: 'unsupported'; reason: string; fault?: string }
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

const statementsOf = (step: Step): Statement[] =>
  leafSteps([step]).flatMap((leaf) => (leaf.kind === 'cypher' ? [leaf.statement] : []));

const changesSchema = (step: Step): boolean => statementsOf(step).some(isSchemaCommand);

const changesData = (step: Step): boolean =>
  leafSteps([step]).some((leaf) => leaf.kind === 'dl' || writesData(leaf.statement));

/** `changesData` counts a check of a procedure's arguments too. */
const reallyWrites = (step: Step): boolean =>
  leafSteps([step]).some((leaf) => leaf.kind === 'dl' || writesBeyondChecks(leaf.statement));

const isBatched = (step: Step): boolean => batchingsIn(statementsOf(step)).length > 0;

/** APOC's batches commit by themselves too, but Neo4j lets the call stand inside a transaction. */
const needsAutoCommit = (step: Step): boolean =>
  batchingsIn(statementsOf(step)).some(({ onError }) => onError !== 'HIDE');

const standsAlone = (step: Step): boolean => changesSchema(step) || isBatched(step);

/** The same for the steps between one :begin and its :commit. */
const explicitTransactionOf = (step: Step): object | undefined =>
  step.kind === 'cypher' ? step.transaction : undefined;

/** The test of whether two neighbouring steps of the migration share a transaction. */
function sharingIn({ steps, format }: Migration, mode: TransactionMode | undefined): (a: Step, b: Step) => boolean {
  if (format === 'yaml') return (a, b) => !standsAlone(a) && !standsAlone(b);
  // A statement that commits by itself cannot run inside a transaction, so runners go statement by statement.
  const commitsByItself = (step: Step): boolean => needsAutoCommit(step) || explicitTransactionOf(step) !== undefined;
  if (mode === 'per-migration' && !steps.some(commitsByItself)) return () => true;
  return (a, b) => explicitTransactionOf(a) !== undefined && explicitTransactionOf(a) === explicitTransactionOf(b);
}

function transactionsOf(migration: Migration, mode: TransactionMode | undefined): Step[][] {
  const areTogether = sharingIn(migration, mode);
  const transactions: Step[][] = [];
  for (const step of migration.steps) {
    const open = transactions.at(-1);
    if (open && areTogether(open[open.length - 1], step)) open.push(step);
    else transactions.push([step]);
  }
  return transactions;
}

/** The schema after a step that may or may not run its schema commands. */
function possiblyChanged(before: Schema, step: Step): Schema {
  let schema = before;
  for (const leaf of leafSteps([step])) {
    if (leaf.kind !== 'cypher' || !isSchemaCommand(leaf.statement)) continue;
    const change = changeSchema(schema, leaf.statement, leaf.source.locate(0));
    schema = eitherSchema(schema, change.schema);
  }
  return schema;
}

/** Adds the operations of one transaction to a timeline. */
class TransactionRecorder {
  /** The place of the first step that writes data, or -1. */
  private readonly firstWrite: number;
  private readonly droppedKeys: Constraint[] = [];

  constructor(
    private readonly timeline: Timeline,
    private readonly steps: Step[],
  ) {
    this.firstWrite = steps.findIndex(reallyWrites);
  }

  record(): void {
    const mixedAt = this.placeOfMixing();
    for (const [index, step] of this.steps.entries()) {
      if (index === mixedAt) {
        this.refuse(step, 'mixed-transaction', 'schema commands and data writes cannot share a transaction');
      }
      this.addStep(step, index);
    }
    const lastWrite = this.steps.findLast(changesData);
    if (lastWrite) this.meetConstraints(lastWrite, 'commit');
  }

  /** The place of the first schema command after a write, or of the first write after a schema command. */
  private placeOfMixing(): number | undefined {
    const firstCommand = this.steps.findIndex(changesSchema);
    if (firstCommand < 0 || this.firstWrite < 0 || firstCommand === this.firstWrite) return undefined;
    return Math.max(firstCommand, this.firstWrite);
  }

  private addStep(step: Step, index: number): void {
    const unmodelled = statementsOf(step).find((statement) => statement.kind === 'unmodelled');
    this.addRefusal(step);
    if (step.kind === 'cypher' && isSchemaCommand(step.statement)) {
      this.addSchemaCommand(step, step.statement);
    } else if (unmodelled) {
      this.giveUp(step, unmodelled.what, unmodelled.fault);
    } else if (step.kind === 'if' && standsAlone(step)) {
      this.timeline.schemaAfter = possiblyChanged(this.timeline.schemaAfter, step);
      this.giveUp(step, 'a schema command or IN TRANSACTIONS inside `if`');
    } else if (isBatched(step) && this.hasOtherWork(step, index)) {
      this.giveUp(step, 'batches that commit by themselves, inside a transaction that has other work');
    } else if (changesData(step)) {
      this.meetConstraints(step, 'write');
    }
  }

  private addRefusal(step: Step): void {
    for (const leaf of leafSteps([step])) {
      if (leaf.kind !== 'cypher' || leaf.refusal === undefined) continue;
      if (leaf === step) this.refuse(step, 'refused', leaf.refusal);
      else this.giveUp(step, `a statement inside \`if\` that the server refuses (${leaf.refusal})`);
    }
  }

  private hasOtherWork(batched: Step, index: number): boolean {
    if (needsAutoCommit(batched)) return this.steps.length > 1;
    return this.steps.slice(0, index + 1).some(writesOutsideBatches);
  }

  private addSchemaCommand(step: Step, command: SchemaCommand): void {
    const { timeline, droppedKeys } = this;
    const location = step.source.locate(0);
    const change = changeSchema(timeline.schemaAfter, command, location);
    const { created = [], dropped } = change;
    timeline.schemaAfter = change.schema;
    if (change.warning) timeline.warnings.push({ kind: 'schema-command', message: change.warning, location });
    if (change.prior) timeline.priorSchema.push({ ...change.prior, step });
    if (change.conflict) this.refuse(step, 'schema-conflict', change.conflict);
    if (change.undecided) this.giveUp(step, change.undecided);
    if (dropped && demandsUniqueness(dropped)) droppedKeys.push(dropped);
    const replacesDroppedKey = (made: Constraint): boolean =>
      demandsUniqueness(made) && droppedKeys.some((each) => sameCoverage(each, made));
    if (created.some(replacesDroppedKey)) {
      const reason = 'one transaction cannot drop a uniqueness constraint and create one on the same properties';
      this.refuse(step, 'schema-conflict', reason);
    }
    for (const constraint of created) timeline.operations.push({ kind: 'constrain', step, constraint });
  }

  private meetConstraints(step: Step, kind: 'write' | 'commit'): void {
    this.timeline.operations.push({ kind, step, constraints: this.timeline.schemaAfter.constraints });
  }

  private refuse(step: Step, rule: AbortName, reason: string): void {
    this.timeline.operations.push({ kind: 'refuse', step, rule, reason });
  }

  private giveUp(step: Step, reason: string, fault?: string): void {
    this.timeline.operations.push({ kind: 'unsupported', step, reason, fault });
  }
}

/** For a file that would be refused if its runner, of which nothing is known, ran it in one transaction. */
function mixingWarnings({ format, steps }: Migration, transactions: Step[][]): Warning[] {
  const isStatementByStatement = format === 'cypher' && transactions.length === steps.length;
  const schemaStep = steps.find(changesSchema);
  if (!isStatementByStatement || !schemaStep || !steps.some(changesData)) return [];
  const message =
    'this file mixes schema commands and data writes, which Neo4j refuses in one transaction. ' +
    'It was checked statement by statement; --transaction says what your runner does';
  return [{ kind: 'mixed-transaction', message, location: schemaStep.source.locate(0) }];
}

/** What a runner does need not lie in a statement, so it gets a step of its own that does nothing. */
function runnerOperations({ runnerFault: fault, runnerDoubt: doubt }: Migration): Operation[] {
  const stepAt = (at: Location): Step => ({
    kind: 'cypher',
    source: generatedSnippet('', at),
    statement: { kind: 'readOnly' },
  });
  if (fault) return [{ kind: 'refuse', step: stepAt(fault.at), rule: 'runner', reason: fault.reason }];
  return doubt ? [{ kind: 'unsupported', step: stepAt(doubt.at), reason: doubt.what }] : [];
}

export function timelineOf(migration: Migration, schema: Schema, setting: TransactionMode | undefined): Timeline {
  const mode = migration.transaction ?? setting;
  const transactions = transactionsOf(migration, mode);
  const timeline: Timeline = { transactions, operations: [], schemaAfter: schema, warnings: [], priorSchema: [] };
  timeline.operations.push(...runnerOperations(migration));
  for (const steps of transactions) {
    new TransactionRecorder(timeline, inOrderOfEffect(steps, timeline.schemaAfter.constraints)).record();
  }
  if (mode === undefined) timeline.warnings.push(...mixingWarnings(migration, transactions));
  return timeline;
}
