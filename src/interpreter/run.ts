// Runs a migration on a concrete graph as Neo4j would. This reads the syntax tree and never the translation, so it
// is an independent check of every counterexample.
import { Unsupported } from '../base/errors';
import type { Query } from '../language/cypher/ast';
import type { Constraint } from '../language/model/constraint';
import type { Step } from '../language/model/migration';
import { type Operation, type Span, spanOf } from '../language/model/operations';
import { abortOf } from './cypher/abort';
import type { QueryHooks } from './cypher/phases';
import { QueryRunner } from './cypher/query';
import { countsWhileWriting, hasPhasesToStream, writeRace } from './cypher/races';
import type { Row } from './cypher/row';
import { DlEvaluator } from './dl';
import { ruleHolds } from './rules';
import { Session, withoutUuids } from './session';
import { findBreach } from './store/constraints';
import { type Outcome, PLAIN_SCHEDULE, type Schedule, type World } from './world';

/** Sees the graph after each clause. */
export type Observer = (world: World, span: Span) => void;

/** The rows of a query, which may also write. */
export function runQuery(query: Query, world: World): Row[] {
  return new QueryRunner(new Session(world).context).run(query);
}

/** Leaves `before` as it is. Throws ValueError or Unsupported when the run says nothing either way. */
export function runMigration(
  operations: Operation[],
  before: World,
  schedule: Schedule = PLAIN_SCHEDULE,
  observe?: Observer,
): Outcome {
  const session = new Session(before.graph.clone(before.bindings), schedule);
  for (const operation of operations) {
    runOperation(operation, session, observe);
    if (session.hasFailed) break;
    session.operation++;
  }
  return { world: session.worldAtFailure ?? session.world, failures: session.failures };
}

function runOperation(operation: Operation, session: Session, observe?: Observer): void {
  session.span = spanOf(operation.step);
  session.constraints = 'constraints' in operation ? operation.constraints : [];
  switch (operation.kind) {
    case 'write':
      return runStep(operation.step, session, observe);
    case 'commit':
      return session.commit();
    case 'constrain':
      return checkNewConstraint(operation.constraint, session);
    case 'refuse':
      return session.fail(operation.rule, operation.reason);
    case 'unsupported':
      throw new Unsupported(operation.reason);
  }
}

function checkNewConstraint(constraint: Constraint, session: Session): void {
  const breach = findBreach(constraint, session.world.graph);
  if (breach !== undefined) session.fail(constraint.name, breach);
}

function runStep(step: Step, session: Session, observe?: Observer): void {
  if (session.hasFailed) return;
  session.span = spanOf(step);
  switch (step.kind) {
    case 'if': {
      const holds = step.conditions.every(({ body }) => ruleHolds(body, session.world));
      for (const inner of holds ? step.then : step.otherwise) runStep(inner, session, observe);
      return;
    }
    case 'dl':
      new DlEvaluator(session.context).apply(step.action);
      observe?.(session.world, session.span);
      return;
    case 'cypher':
      if (step.statement.kind === 'query') runAsScheduled(step.statement, session, observe);
      return;
  }
}

function runAsScheduled(query: Query, session: Session, observe?: Observer): void {
  const { schedule } = session;
  if (countsWhileWriting(query) && !streamsAlike(query, session, { ...schedule, waits: 'nowhere' })) {
    throw new Unsupported('a write that counts relationships which the statement changes');
  }
  const streams = schedule.waits !== 'everywhere' && mayStream(query, session);
  runStatement(query, streams, session, observe);
}

/** Neo4j lets rows overtake each other only where that cannot change what they read. */
function mayStream(query: Query, session: Session): boolean {
  if (!hasPhasesToStream(query)) return false;
  const race = writeRace(query);
  if (race === 'certain' || streamsAlike(query, session, session.schedule)) return true;
  if (race === 'possible') throw new Unsupported('two clauses that write the same property or label');
  return false;
}

/** Whether it gives the same result row by row as clause by clause. */
function streamsAlike(query: Query, session: Session, schedule: Schedule): boolean {
  const resultOf = (streams: boolean): string => {
    const fork = session.fork(schedule);
    runStatement(query, streams, fork);
    return fork.failures[0]?.rule ?? fork.world.graph.fingerprint(withoutUuids);
  };
  return resultOf(false) === resultOf(true);
}

function runStatement(query: Query, streams: boolean, session: Session, observe?: Observer): void {
  const { source } = session.span;
  const hooks: QueryHooks = {
    waitsAt: (index) => !streams || index === session.schedule.waits,
    beforeClause: ({ at, end }) => {
      session.span = { source, at, end };
    },
    afterClause: () => observe?.(session.world, session.span),
  };
  session.context.streams = streams;
  session.context.looksUpNodes = true;
  try {
    new QueryRunner(session.context, hooks).run(query);
  } catch (error) {
    const abort = abortOf(error);
    if (abort) session.fail(abort.rule, abort.message, abort.read);
    // Neo4j would have stopped at the failure, so what goes wrong after it does not count.
    else if (!session.hasFailed) throw error;
  }
}
