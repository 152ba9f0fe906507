// Translates a migration's operations into one action, and the checks that Neo4j makes along the way.
// Each run that Neo4j can make is a run of the action, unless the condition of a doubt holds.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { memoized } from '../../base/remembering';
import type { Statement } from '../../language/cypher/ast';
import { batchingsIn, writesData } from '../../language/cypher/walk';
import { type Constraint, demandsUniqueness } from '../../language/model/constraint';
import { type ParameterType, type Step, treeOf } from '../../language/model/migration';
import { type Operation, spanOf } from '../../language/model/operations';
import { anyMeet, symbolsIn, type Update } from '../terms/action';
import { allOf, and, not } from '../terms/boolean';
import { type Term, TRUE } from '../terms/term';
import { forgettingTerms } from '../terms/term-table';
import { translateDlAction } from './dl';
import { knownNames } from './known-names';
import { factsAbout } from './property-facts';
import { holdsAtCommit, translateConstraint, translateRule } from './rule';
import { translateStatement } from './statement';
import { filtered, ONE_ROW } from './symbolic/rows';
import { checkUniqueness, type LabelKnowledge } from './writes/uniqueness';
import { unstableScan } from './writes/unstable-scans';
import { type Check, type ReachedWrite, Writer } from './writes/writer';

export interface Translation {
  updates: Update[];
  checks: Check[];
  reaches: ReachedWrite[];
  /** For each operation that was translated, and for the end: the number of updates before it. */
  times: number[];
  /** The positions in `times` at which no deleted node can still have a relationship. */
  settled: Set<number>;
  /** Whether it reaches the end of the migration. If not, the last check says why. */
  isComplete: boolean;
}

/** A check with `otherLabels` is not read, since that would build it. */
const alwaysFails = (check: Check): boolean => !check.otherLabels && check.fails === TRUE;

/**
 * `rules` gives all that will be asked about the result. With `knowledge`, the checks that cannot fail by it are left
 * out.
 */
export function translateMigration(
  operations: Operation[],
  parameters: ReadonlyMap<string, ParameterType>,
  rules: () => Term[] = () => [],
  knowledge?: LabelKnowledge,
): Translation {
  const facts = memoized((symbol: string) => factsAbout(symbol, rules()));
  const vocabulary = memoized(() => knownNames(operations, rules()));
  const writer = new Writer(parameters, facts, vocabulary);
  const translator = new OperationTranslator(writer, parameters, knowledge);
  const isLong = operations.length > LIMITS.caches.operationsWithTerms;
  const times = [0];
  const settled = new Set([0]);
  for (const operation of operations) {
    const firstCheck = writer.checks.length;
    doubtIfUnsupported(writer, () => {
      if (isLong) forgettingTerms(() => translator.operation(operation));
      else translator.operation(operation);
    });
    times.push(writer.time);
    writer.operation++;
    if (!writer.hasPlainDeletes) settled.add(writer.operation);
    if (writer.checks.slice(firstCheck).some(alwaysFails)) break;
  }
  const { updates, checks, reaches } = writer;
  return { updates, checks, reaches, times, settled, isComplete: !checks.some(alwaysFails) };
}

/** If an operation turns out to have no model, a doubt that always holds takes the place of all that it has added. */
function doubtIfUnsupported(writer: Writer, translate: () => void): void {
  const start = writer.time;
  const firstCheck = writer.checks.length;
  try {
    translate();
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    writer.updates.length = start;
    writer.checks.length = firstCheck;
    if (writer.reaches.at(-1)?.operation === writer.operation) writer.reaches.pop();
    writer.doubtIf(error.message, TRUE);
  }
}

const toleratesErrors = (step: Step & { kind: 'cypher' | 'dl' }): boolean =>
  batchingsIn(treeOf(step)).some(({ onError }) => onError === 'CONTINUE' || onError === 'BREAK');

/** Where the author has allowed a batch to fail, that is no abort. But what is left then has no model. */
function turnAbortsIntoDoubts(checks: Check[]): void {
  for (const check of checks.filter(({ kind }) => kind === 'abort')) {
    check.kind = 'doubt';
    check.rule = `what is left when a batch fails on ${check.rule} and ON ERROR goes on`;
  }
}

class OperationTranslator {
  private transactionStart = 0;

  constructor(
    private readonly writer: Writer,
    private readonly parameters: ReadonlyMap<string, ParameterType>,
    private readonly knowledge?: LabelKnowledge,
  ) {}

  operation(operation: Operation): void {
    const { writer } = this;
    writer.span = spanOf(operation.step);
    switch (operation.kind) {
      case 'write':
        return this.step(operation.step, TRUE, operation.constraints);
      case 'commit':
        this.checkCommit(operation.constraints);
        this.transactionStart = writer.time;
        writer.hasPlainDeletes = false;
        return;
      case 'constrain': {
        const { constraint } = operation;
        return writer.abortIf(constraint.name, not(translateConstraint(constraint, writer.time)), { constraint });
      }
      case 'refuse':
        return writer.abortIf(operation.rule, TRUE);
      case 'unsupported':
        return writer.doubtIf(operation.reason, TRUE);
    }
  }

  private checkCommit(constraints: Constraint[]): void {
    const { writer } = this;
    const written = new Set(writer.written(this.transactionStart));
    writer.abortIf('delete-connected', writer.dangling);
    for (const constraint of constraints.filter(({ requirement }) => requirement !== 'unique')) {
      const holds = holdsAtCommit(constraint, writer.time);
      if (anyMeet(symbolsIn([holds]), written)) writer.abortIf(constraint.name, not(holds), { constraint });
    }
  }

  /** A step inside `if` runs only when `condition` holds, which keeps branching from copying what follows. */
  private step(step: Step, condition: Term, constraints: Constraint[]): void {
    const { writer, knowledge } = this;
    writer.span = spanOf(step);
    writer.startStatement();
    writer.constraints = constraints;
    const firstCheck = writer.checks.length;
    switch (step.kind) {
      case 'if':
        writer.doubtIfDangling();
        return this.branches(step, condition, constraints);
      case 'dl':
        writer.doubtIfDangling();
        translateDlAction(step.action, condition, writer);
        break;
      case 'cypher':
        this.statement(step.statement, condition, constraints);
        break;
    }
    knowledge?.learn(writer.updates);
    for (const constraint of constraints.filter(demandsUniqueness)) checkUniqueness(constraint, writer, knowledge);
    if (toleratesErrors(step)) turnAbortsIntoDoubts(writer.checks.slice(firstCheck));
  }

  private branches(step: Step & { kind: 'if' }, condition: Term, constraints: Constraint[]): void {
    const holds = allOf(step.conditions.map(({ body }) => translateRule(body, this.parameters, this.writer.time)));
    for (const inner of step.then) this.step(inner, and(condition, holds), constraints);
    for (const inner of step.otherwise) this.step(inner, and(condition, not(holds)), constraints);
  }

  private statement(statement: Statement, condition: Term, constraints: Constraint[]): void {
    if (statement.kind !== 'query' || !writesData(statement)) return;
    const { writer } = this;
    const start = writer.time;
    translateStatement(statement, filtered(ONE_ROW, condition), writer, () => this.checkCommit(constraints));
    const before = writer.updates.slice(this.transactionStart, start);
    const fault = unstableScan(statement, before, writer.updates.slice(start));
    if (fault) writer.doubtIf(fault, condition);
  }
}
