// Confirms counterexamples on a scratch server, which is empty before and after.
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { Random } from '../../base/random';
import { type Constraint, demandsUniqueness } from '../../language/model/constraint';
import type { Step } from '../../language/model/migration';
import type { Operation } from '../../language/model/operations';
import { isSchemaCommand } from '../../language/model/schema';
import { printName } from '../../language/values/print';
import { commitsItself, dropSchema, Executor } from '../../neo4j/database/execute';
import { isLasting } from '../../neo4j/database/lasting';
import { NODES } from '../../neo4j/database/named-nodes';
import { evaluated } from '../../neo4j/database/parameters';
import { schemaRows } from '../../neo4j/database/schema';
import {
  type Connection,
  type ConnectionOptions,
  type Query,
  type Row,
  withConnection,
} from '../../neo4j/driver/connection';
import { abortsFor, isRefusal } from '../../neo4j/driver/errors';
import { type Stage, stagesOf } from '../../project/history/stages';
import { type LoadOptions, loadProject } from '../../project/load';
import type { Counterexample, Finding, VerifyResult } from '../findings/result';
import { selectStages } from '../gate/selection';
import { obstacleOf } from '../inspect/obstacles';
import { readsCsv } from '../inspect/preflight-file';
import { type VerifyOptions, verifyStages } from '../verify/verify';

const CONFIRMED = 'confirmed';

/** Only uniqueness is installed, which every edition has. Queries stand in for the rest. */
async function installUniqueness(constraints: Constraint[], query: Query): Promise<void> {
  for (const { entity, label, keys, name } of constraints.filter(demandsUniqueness)) {
    const covered = entity === 'node' ? `(x:${printName(label)})` : `()-[x:${printName(label)}]-()`;
    const key = keys.map((each) => `x.${printName(each)}`).join(', ');
    await query(`CREATE CONSTRAINT ${printName(name)} FOR ${covered} REQUIRE (${key}) IS UNIQUE`);
  }
}

/** The name of the first of the constraints that is broken, of those that are not installed whole. */
async function brokenAmong(constraints: Constraint[], executor: Executor, query: Query): Promise<string | undefined> {
  const unenforced = constraints.filter(({ requirement }) => requirement !== 'unique');
  const failure = await executor.commitChecks([], unenforced, query);
  return failure?.rule;
}

/** Returns the element id of each node. Any `order` but 0 seeds a shuffle, which changes the order of Neo4j's rows. */
async function createGraph({ nodes, relationships }: Counterexample, order: number, query: Query): Promise<Row> {
  if (nodes.length === 0) return {};
  const random = new Random(order);
  const ordered = (list: { pattern: string }[]): { pattern: string }[] => (order === 0 ? list : random.shuffled(list));
  const patterns = [...ordered(nodes), ...ordered(relationships)].map(({ pattern }) => pattern);
  const columns = nodes.map(({ id }) => `elementId(${id}) AS ${id}`);
  const [ids] = await query(`CREATE ${patterns.join(', ')} RETURN ${columns.join(', ')}`);
  return ids;
}

/** Builds the counterexample, and returns the values of the migration's parameters. */
async function build(counterexample: Counterexample, order: number, query: Query): Promise<Row> {
  const { names, paramLiterals } = counterexample;
  const ids = await createGraph(counterexample, order, query);
  const values: Row = { [NODES]: Object.fromEntries(Object.entries(names).map(([name, id]) => [name, ids[id]])) };
  for (const [name, literal] of Object.entries(paramLiterals)) values[name] = await evaluated(literal, query);
  return values;
}

/** `operations` are the step's own. Returns the name of a constraint that it creates and that the data breaks. */
async function runStep(
  step: Step,
  operations: Operation[],
  executor: Executor,
  query: Query,
): Promise<string | undefined> {
  const created = operations.flatMap((each) => (each.kind === 'constrain' ? each.constraint : []));
  const broken = await brokenAmong(created, executor, query);
  if (broken !== undefined) return broken;

  const isSchema = step.kind === 'cypher' && isSchemaCommand(step.statement);
  const shouldBeRefused = operations.some(({ kind }) => kind === 'refuse');
  if (!isSchema || shouldBeRefused) {
    await executor.run(step, query);
  } else if (created.length > 0) {
    await installUniqueness(created, query);
  } else {
    // It may drop something that was never installed here.
    await executor.run(step, query).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
    });
  }
  return undefined;
}

interface Refusal {
  /** The rules that it may stand for. */
  rules: string[];
  message: string;
}

const refusalFor = (rule: string): Refusal => ({ rules: [rule], message: rule });

/** Runs one transaction. Undefined if it commits. */
async function transact(
  steps: Step[],
  { timeline, schema }: Stage,
  executor: Executor,
  connection: Connection,
): Promise<Refusal | undefined> {
  const operations = timeline.operations.filter(({ step }) => steps.includes(step));
  const transaction = steps.some(commitsItself) ? undefined : await connection.begin();
  const query = transaction?.query ?? connection.autoCommit;
  try {
    for (const step of steps) {
      const own = operations.filter((each) => each.step === step);
      const broken = await runStep(step, own, executor, query);
      if (broken !== undefined) return refusalFor(broken);
    }
    const due = operations.flatMap((each) => (each.kind === 'commit' ? each.constraints : []));
    const broken = await brokenAmong(due, executor, query);
    if (broken !== undefined) return refusalFor(broken);
    await transaction?.commit();
    return undefined;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const rules = abortsFor(error, [...schema.constraints, ...timeline.schemaAfter.constraints]);
    return { rules, message: error.message };
  } finally {
    await transaction?.close();
  }
}

async function replayOnce(
  { kind, rule }: Finding,
  counterexample: Counterexample,
  stage: Stage,
  connection: Connection,
  order: number,
): Promise<string> {
  await installUniqueness(stage.schema.constraints, connection.autoCommit);
  const executor = new Executor(stage.migration, await build(counterexample, order, connection.autoCommit));
  const goesOnAfterErrors = kind === 'violation' && counterexample.hiddenError;
  for (const steps of stage.timeline.transactions) {
    const refusal = await transact(steps, stage, executor, connection);
    if (!refusal || goesOnAfterErrors) continue;
    return refusal.rules.includes(rule ?? '') ? CONFIRMED : `it failed otherwise: ${refusal.message}`;
  }
  const wanted = kind === 'violation' ? stage.wanted.find(({ name }) => name === rule) : undefined;
  const offenders = wanted && (await executor.inspector(connection.read).offendersAgainst(wanted));
  return offenders ? CONFIRMED : 'it did not fail';
}

function mayReachBeyondGraph(step: Step): boolean {
  if (isLasting(step)) return true;
  return step.kind === 'cypher' && (step.statement.kind === 'readOnly' || Boolean(step.statement.database));
}

/** Says in words how it went. */
async function replay(
  finding: Finding,
  counterexample: Counterexample,
  stage: Stage,
  connection: Connection,
  cleaner: Connection,
): Promise<string> {
  if (readsCsv(stage)) return 'not tried, since it reads a CSV file';
  if (stage.migration.steps.some(mayReachBeyondGraph)) return 'not tried, since a statement may reach beyond the graph';
  const orders = counterexample.order ? LIMITS.live.replayOrders : 1;
  let outcome = '';
  for (let order = 0; order < orders && outcome !== CONFIRMED; order++) {
    try {
      outcome = await replayOnce(finding, counterexample, stage, connection, order);
    } catch (error) {
      outcome = `not tried: ${obstacleOf(error)}`;
    } finally {
      await cleaner.autoCommit('MATCH (n) DETACH DELETE n');
      await dropSchema(cleaner.autoCommit);
    }
  }
  return outcome;
}

async function refuseUnlessEmpty(connection: Connection): Promise<void> {
  const { constraints, indexes } = await schemaRows(connection);
  const nodes = await connection.read('MATCH (n) RETURN 1 LIMIT 1');
  if (nodes.length === 0 && constraints.length === 0 && indexes.length === 0) return;
  throw new InputError(
    `--replay needs a scratch database, and ${connection.address} holds data, constraints or indexes`,
  );
}

/** `verify`, with each counterexample rebuilt and run on the database, which must be empty. */
export async function verifyAndReplay(
  path = '.',
  options: VerifyOptions & LoadOptions & ConnectionOptions = {},
): Promise<VerifyResult> {
  const project = await loadProject(path, options);
  return withConnection(options, project.connection, async (connection) => {
    await refuseUnlessEmpty(connection);
    const all = stagesOf(project, options);
    const stages = await selectStages(all, project, options);
    const result = await verifyStages(project, stages, options, all.length - stages.length);
    // This one goes on cleaning after Ctrl-C.
    await withConnection({ ...options, signal: undefined }, project.connection, async (cleaner) => {
      for (const [index, { file, findings }] of result.migrations.entries()) {
        connection.activity = `replaying ${file}`;
        for (const finding of findings) {
          if (!finding.counterexample) continue;
          await refuseUnlessEmpty(connection);
          finding.replay = await replay(finding, finding.counterexample, stages[index], connection, cleaner);
        }
      }
    });
    return result;
  });
}
