// Translates a migration's operations into one action, and the checks that Neo4j makes along the way.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { memoized } from '../../base/remembering';
import { batchingsIn, writesData } from '../../language/cypher/walk';
import { type Constraint, demandsUniqueness } from '../../language/model/constraint';
import { type ParameterType, type Step, treeOf } from '../../language/model/migration';
import { type Operation, spanOf } from '../../language/model/operations';
import { anyMeet, symbolsIn, symbolsWritten, type Update } from '../terms/action';
import { allOf, and, not } from '../terms/boolean';
import { type Term, TRUE } from '../terms/term';
import { forgettingTerms } from '../terms/term-table';
import { translateDlAction } from './dl';
import { factsAbout, holdsAtCommit, translateConstraint, translateRule } from './rule';
import { StatementTranslator } from './statement';
import { filtered, ONE_ROW } from './symbolic/symbolic';
import { namesIn } from './vocabulary';
import { checkUniqueness, type Types } from './writes/uniqueness';
import { unstableScan } from './writes/unstable-scans';
import { type Check, Writer } from './writes/writer';

export interface Translation {
  updates: Update[];
  checks: Check[];
  reaches: Writer['reaches'];
  /** For each operation that was translated, and for the end: the number of updates before it. */
  times: number[];
  /** The positions in `times` at which no deleted node can still have a relationship. */
  settled: Set<number>;
  /** Whether it reaches the end of the migration. If not, the last check says why. */
  isComplete: boolean;
}

class MigrationTranslator {
  readonly writer: Writer;
  private transactionStart = 0;

  constructor(
    private readonly parameters: ReadonlyMap<string, ParameterType>,
    rules: () => Term[],
    operations: Operation[],
    private readonly types?: Types,
  ) {
    const facts = memoized((symbol: string) => factsAbout(symbol, rules()));
    this.writer = new Writer(
      parameters,
      facts,
      memoized(() => namesIn(operations, rules())),
    );
  }

  private commit(constraints: Constraint[]): void {
    const { writer } = this;
    const written = new Set(writer.updates.slice(this.transactionStart).flatMap(symbolsWritten));
    writer.abortIf('delete-connected', writer.dangling);
    for (const constraint of constraints.filter(({ requirement }) => requirement !== 'unique')) {
      const holds = holdsAtCommit(constraint, writer.time);
      if (anyMeet(symbolsIn([holds]), written)) writer.abortIf(constraint.name, not(holds), { constraint });
    }
  }

  /** A step inside `if` runs only when `condition` holds, which keeps branching from copying what follows. */
  private step(step: Step, condition: Term, constraints: Constraint[]): void {
    const { writer } = this;
    writer.span = spanOf(step);
    writer.startStatement();
    writer.constraints = constraints;
    const firstCheck = writer.checks.length;
    if (step.kind !== 'cypher') writer.doubtIf('matching the relationships of a deleted node', writer.dangling);
    if (step.kind === 'if') {
      const holds = allOf(step.conditions.map(({ body }) => translateRule(body, this.parameters, writer.time)));
      for (const inner of step.then) this.step(inner, and(condition, holds), constraints);
      for (const inner of step.otherwise) this.step(inner, and(condition, not(holds)), constraints);
      return;
    }
    if (step.kind === 'dl') translateDlAction(step.action, condition, writer);
    else if (step.statement.kind === 'query' && writesData(step.statement)) {
      const start = writer.time;
      new StatementTranslator(writer, () => this.commit(constraints)).translate(
        step.statement,
        filtered(ONE_ROW, condition),
      );
      const before = writer.updates.slice(this.transactionStart, start);
      const own = writer.updates.slice(start);
      const fault = unstableScan(step.statement, before, own);
      if (fault) writer.doubtIf(fault, condition);
    }
    this.types?.learn(writer.updates);
    for (const constraint of constraints.filter(demandsUniqueness)) checkUniqueness(constraint, writer, this.types);
    // Where the author has allowed a batch to fail, that is no abort. But what is left then has no model.
    const toleratesErrors = batchingsIn(treeOf(step)).some(
      ({ onError }) => onError === 'CONTINUE' || onError === 'BREAK',
    );
    for (const check of toleratesErrors ? writer.checks.slice(firstCheck) : []) {
      if (check.kind === 'abort') {
        Object.assign(check, {
          kind: 'doubt',
          rule: `what is left when a batch fails on ${check.rule} and ON ERROR goes on`,
        });
      }
    }
  }

  operation(operation: Operation): void {
    const { writer } = this;
    writer.span = spanOf(operation.step);
    switch (operation.kind) {
      case 'write':
        return this.step(operation.step, TRUE, operation.constraints);
      case 'commit':
        this.commit(operation.constraints);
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
}

const alwaysFails = (check: Check): boolean => !check.otherLabels && check.fails === TRUE;

/** `rules` gives all that will be asked about the result. With `types`, the checks that cannot fail by them are left out. */
export function translateMigration(
  operations: Operation[],
  parameters: ReadonlyMap<string, ParameterType>,
  rules: () => Term[] = () => [],
  types?: Types,
): Translation {
  const translator = new MigrationTranslator(parameters, rules, operations, types);
  const { writer } = translator;
  const times = [0];
  const settled = new Set([0]);
  for (const operation of operations) {
    const checks = writer.checks.length;
    try {
      if (operations.length > LIMITS.caches.operationsWithTerms) forgettingTerms(() => translator.operation(operation));
      else translator.operation(operation);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      [writer.checks.length, writer.updates.length] = [checks, times[times.length - 1]];
      if (writer.reaches.at(-1)?.operation === writer.operation) writer.reaches.pop();
      writer.doubtIf(error.message, TRUE);
    }
    times.push(writer.time);
    writer.operation++;
    if (!writer.hasPlainDeletes) settled.add(writer.operation);
    if (writer.checks.slice(checks).some(alwaysFails)) break;
  }
  const isComplete = !writer.checks.some(alwaysFails);
  return { updates: writer.updates, checks: writer.checks, reaches: writer.reaches, times, settled, isComplete };
}
