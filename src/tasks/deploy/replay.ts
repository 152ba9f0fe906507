// Confirms counterexamples on a scratch server, which is empty before and after.
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { Random } from '../../base/random';
import { findAll } from '../../language/cypher/walk';
import { type Constraint, demandsUniqueness } from '../../language/model/constraint';
import { leafSteps, type Step, treeOf } from '../../language/model/migration';
import { isSchemaCommand } from '../../language/model/schema';
import { printName } from '../../language/values/print';
import { commitsItself, dropSchema, Executor } from '../../neo4j/database/execute';
import { isLasting } from '../../neo4j/database/lasting';
import { NODES } from '../../neo4j/database/named-nodes';
import { schemaRows } from '../../neo4j/database/schema';
import {
  type Connection,
  type ConnectionOptions,
  type Query,
  type Row,
  withConnection,
} from '../../neo4j/driver/connection';
import { abortsFor, DatabaseError } from '../../neo4j/driver/errors';
import { type Stage, stagesOf } from '../../project/history/stages';
import { type LoadOptions, loadProject } from '../../project/load';
import type { Counterexample, Finding, VerifyResult } from '../findings/result';
import { selectStages } from '../gate/selection';
import { obstacleOf } from '../inspect/check';
import { type VerifyOptions, verifyStages } from '../verify/verify';

/** Only uniqueness is installed, which every edition has. Queries stand in for the rest. */
function uniquenessFor({ entity, label, keys, name }: Constraint): string {
  const covered = entity === 'node' ? `(x:${printName(label)})` : `()-[x:${printName(label)}]-()`;
  return `CREATE CONSTRAINT ${printName(name)} FOR ${covered} REQUIRE (${keys.map((key) => `x.${printName(key)}`).join(', ')}) IS UNIQUE`;
}

async function build(
  query: Query,
  { nodes, relationships, names, paramLiterals }: Counterexample,
  order: number,
): Promise<Row> {
  const random = new Random(order);
  const patterns = [nodes, relationships]
    .flatMap((list) => (order === 0 ? list : random.shuffled<{ pattern: string }>(list)))
    .map(({ pattern }) => pattern);
  const [ids] =
    nodes.length > 0
      ? await query(
          `CREATE ${patterns.join(', ')} RETURN ${nodes.map(({ id }) => `elementId(${id}) AS ${id}`).join(', ')}`,
        )
      : [{}];
  const values: Row = { [NODES]: Object.fromEntries(Object.entries(names).map(([name, id]) => [name, ids[id]])) };
  for (const [name, literal] of Object.entries(paramLiterals)) {
    values[name] = (await query(`RETURN ${literal} AS value`))[0].value;
  }
  return values;
}

/** The rules that Neo4j refuses it for, if it does. */
async function transact(
  steps: Step[],
  { timeline, schema }: Stage,
  executor: Executor,
  connection: Connection,
): Promise<string[] | undefined> {
  const own = timeline.operations.filter(({ step }) => steps.includes(step));
  const transaction = steps.some(commitsItself) ? undefined : await connection.begin();
  const query = transaction?.query ?? connection.autoCommit;
  try {
    for (const step of steps) {
      const created = own.flatMap((each) => (each.kind === 'constrain' && each.step === step ? each.constraint : []));
      const isRefused = own.some((each) => each.kind === 'refuse' && each.step === step);
      const isSchema = step.kind === 'cypher' && isSchemaCommand(step.statement);
      const failure = await executor.commitChecks(
        [],
        created.filter(({ requirement }) => requirement !== 'unique'),
        query,
      );
      if (failure) return [failure.rule];
      if (!isSchema || isRefused || created.length === 0) {
        await executor
          .run(step, query)
          .catch((error: DatabaseError) =>
            isSchema && !isRefused && error.isRefusal ? undefined : Promise.reject(error),
          );
      } else for (const each of created.filter(demandsUniqueness)) await query(uniquenessFor(each));
    }
    const due = own
      .flatMap((each) => (each.kind === 'commit' ? each.constraints : []))
      .filter(({ requirement }) => requirement !== 'unique');
    const failure = await executor.commitChecks([], due, query);
    return failure ? [failure.rule] : void (await transaction?.commit());
  } catch (error) {
    if (!(error instanceof DatabaseError) || !error.isRefusal) throw error;
    return [...abortsFor(error, [...schema.constraints, ...timeline.schemaAfter.constraints]), error.message];
  } finally {
    await transaction?.close();
  }
}

async function replayOnce(
  { kind, rule, counterexample }: Required<Pick<Finding, 'counterexample'>> & Finding,
  stage: Stage,
  connection: Connection,
  order: number,
): Promise<string> {
  for (const each of stage.schema.constraints.filter(demandsUniqueness)) {
    await connection.autoCommit(uniquenessFor(each));
  }
  const executor = new Executor(stage.migration, await build(connection.autoCommit, counterexample, order));
  for (const steps of stage.timeline.transactions) {
    const refused = await transact(steps, stage, executor, connection);
    if (refused && !(kind === 'violation' && counterexample.hiddenError)) {
      return refused.includes(rule ?? '') ? 'confirmed' : `it failed otherwise: ${refused.at(-1)}`;
    }
  }
  const inspector = executor.inspector(connection.read);
  const broken = stage.wanted.find(({ name }) => name === rule);
  return kind === 'violation' && broken && (await inspector.offenders(inspector.searchesFor(broken)))
    ? 'confirmed'
    : 'it did not fail';
}

async function replay(
  finding: Finding,
  stage: Stage,
  connection: Connection,
  cleaner: Connection,
): Promise<string | undefined> {
  const { counterexample } = finding;
  if (!counterexample) return undefined;
  const { steps } = stage.migration;
  if (findAll(leafSteps(steps).map(treeOf), 'loadCsv').length > 0) return 'not tried, since it reads a CSV file';
  if (
    steps.some(
      (step) =>
        isLasting(step) || (step.kind === 'cypher' && (step.statement.kind === 'readOnly' || step.statement.database)),
    )
  ) {
    return 'not tried, since a statement may reach beyond the graph';
  }
  let outcome = '';
  for (
    let order = 0;
    order < (counterexample.order ? LIMITS.live.replayOrders : 1) && outcome !== 'confirmed';
    order++
  ) {
    try {
      outcome = await replayOnce({ ...finding, counterexample }, stage, connection, order);
    } catch (error) {
      outcome = `not tried: ${obstacleOf(error) ?? (await Promise.reject(error as Error))}`;
    } finally {
      await cleaner.autoCommit('MATCH (n) DETACH DELETE n');
      await dropSchema(cleaner.autoCommit);
    }
  }
  return outcome;
}

/** `verify`, with each counterexample rebuilt and run on the database, which must be empty. */
export async function verifyAndReplay(
  path = '.',
  options: VerifyOptions & LoadOptions & ConnectionOptions = {},
): Promise<VerifyResult> {
  const project = await loadProject(path, options);
  return withConnection(options, project.connection, async (connection) => {
    const refuseData = async (): Promise<void> => {
      const { constraints, indexes } = await schemaRows(connection);
      if ((await connection.read('MATCH (n) RETURN 1 LIMIT 1')).length + constraints.length + indexes.length > 0) {
        throw new InputError(
          `--replay needs a scratch database, and ${connection.address} holds data, constraints or indexes`,
        );
      }
    };
    await refuseData();
    const all = stagesOf(project, options);
    const stages = await selectStages(all, project, options);
    const result = await verifyStages(project, stages, options, all.length - stages.length);
    // This one goes on cleaning after Ctrl-C.
    await withConnection({ ...options, signal: undefined }, project.connection, async (cleaner) => {
      for (const [index, { file, findings }] of result.migrations.entries()) {
        connection.activity = `replaying ${file}`;
        for (const finding of findings.filter(({ counterexample }) => counterexample)) {
          await refuseData();
          finding.replay = await replay(finding, stages[index], connection, cleaner);
        }
      }
    });
    return result;
  });
}
