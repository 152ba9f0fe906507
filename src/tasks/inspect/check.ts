// Tests the rules on one graph.
import { InputError, Unsupported } from '../../base/errors';
import { breachesIn } from '../../interpreter/breaches';
import { loadGraph, nodeNamed } from '../../interpreter/graph-file';
import { type Constraint, describeConstraint } from '../../language/model/constraint';
import type { Migration, Project, Rule } from '../../language/model/migration';
import { namesIn } from '../../language/model/node-names';
import { ValueError } from '../../language/values/value';
import { Inspector } from '../../neo4j/database/inspector';
import { withNodes } from '../../neo4j/database/named-nodes';
import { twinIn } from '../../neo4j/database/schema';
import { type Connection, type ConnectionOptions, withConnection } from '../../neo4j/driver/connection';
import { DatabaseError } from '../../neo4j/driver/errors';
import { positionOf, type PositionOptions } from '../../neo4j/history/position';
import { checkVersions, expectedSchema, isUpTo } from '../../project/history/in-force';
import { invariantsAfter } from '../../project/history/stages';
import { type LoadOptions, loadProject } from '../../project/load';
import type { CheckResult, RuleResult } from './result';

export type CheckOptions = LoadOptions & ConnectionOptions & Pick<PositionOptions, 'since'>;

type Breaches = Pick<RuleResult, 'count' | 'offenders'>;

/** Why a question about a graph has no answer; undefined for an error that should end the run. */
export function obstacleOf(error: unknown): string | undefined {
  if (error instanceof Unsupported) return `graphmig cannot evaluate ${error.message}`;
  const isOwn = error instanceof ValueError || (error instanceof DatabaseError && (error.isRefusal || error.isTimeout));
  return isOwn ? error.message : undefined;
}

async function checkAll(
  project: Project,
  invariants: Rule[],
  constraints: Constraint[],
  find: (rule: Rule | Constraint) => Promise<Breaches> | Breaches,
): Promise<CheckResult> {
  const rules: RuleResult[] = [];
  for (const rule of [...constraints, ...invariants]) {
    const own = {
      name: rule.name,
      text: 'body' in rule ? rule.text : describeConstraint(rule),
      location: rule.location,
    };
    try {
      const breaches = await find(rule);
      rules.push({ ...own, verdict: breaches.count > 0 ? 'violated' : 'holds', ...breaches });
    } catch (error) {
      const message = obstacleOf(error);
      if (message === undefined) throw error;
      rules.push({ ...own, verdict: 'unknown', count: 0, offenders: [], message });
    }
  }
  const verdict =
    (['violated', 'unknown'] as const).find((each) => rules.some((rule) => rule.verdict === each)) ?? 'holds';
  return {
    formatVersion: 1,
    verdict,
    rules,
    notInForce: project.invariants.filter((each) => !invariants.includes(each)).map(({ name }) => name),
  };
}

async function checkLive(project: Project, connection: Connection, options: CheckOptions): Promise<CheckResult> {
  const { entries, schema, expected } = await positionOf(project, connection, options);
  const invariants = invariantsAfter(project, (migration) =>
    entries.some((each) => each.migration === migration && each.state === 'applied'),
  );
  const inspector = new Inspector(
    connection.read,
    await withNodes({}, namesIn(invariants), project.nameKey, connection.read),
  );
  return checkAll(
    project,
    invariants,
    expected.constraints.filter(({ uncertain }) => !uncertain),
    async (rule) => {
      connection.activity = `checking ${rule.name}`;
      // What Neo4j enforces needs no query.
      const searches = 'body' in rule || !twinIn(schema, rule) ? inspector.searchesFor(rule) : [];
      const count = await inspector.count(searches);
      return { count, offenders: (count > 0 && (await inspector.offenders(searches))) || [] };
    },
  );
}

/** Checks the graph that `graph` builds, or else the live database. */
export async function check(path = '.', options: CheckOptions = {}): Promise<CheckResult> {
  const project = await loadProject(path, { ...options, mayBeEmpty: true });
  if (options.graph === undefined) {
    return requireRules(
      await withConnection(options, project.connection, (connection) => checkLive(project, connection, options)),
    );
  }
  checkVersions(options, project);
  const isApplied = (migration: Migration): boolean => isUpTo(options.since, migration);
  const graph = loadGraph(options.graph, project.cwd);
  const invariants = invariantsAfter(project, isApplied);
  const world = {
    graph,
    bindings: new Map(namesIn(invariants).map((name) => [name, nodeNamed(graph, project.nameKey, name)])),
  };
  const { constraints } = expectedSchema(project, {}, isApplied);
  return requireRules(
    await checkAll(
      project,
      invariants,
      constraints.filter(({ uncertain }) => !uncertain),
      (rule) => breachesIn(world, rule),
    ),
  );
}

function requireRules(result: CheckResult): CheckResult {
  if (result.rules.length + result.notInForce.length > 0) return result;
  throw new InputError('there are no rules to check. `graphmig schema infer` proposes some');
}
