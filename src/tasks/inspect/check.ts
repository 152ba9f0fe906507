// Tests the rules on one graph.
import { InputError } from '../../base/errors';
import { breachesIn } from '../../interpreter/breaches';
import { loadGraph, nodeNamed } from '../../interpreter/graph-file';
import { type Constraint, describeConstraint } from '../../language/model/constraint';
import type { Migration, Project, Rule } from '../../language/model/migration';
import { nodeNamesIn } from '../../language/model/node-names';
import { Inspector } from '../../neo4j/database/inspector';
import { withNodes } from '../../neo4j/database/named-nodes';
import { twinIn } from '../../neo4j/database/schema';
import { withProjectOnServer } from '../../neo4j/database/server';
import type { Connection, ConnectionOptions } from '../../neo4j/driver/connection';
import { positionOf, type PositionOptions } from '../../neo4j/history/position';
import { checkVersions, expectedSchema, type InForce, isUpTo } from '../../project/history/in-force';
import { invariantsAfter } from '../../project/history/stages';
import { type LoadOptions, loadProject } from '../../project/load';
import { obstacleOf } from './obstacles';
import type { CheckResult, RuleResult } from './result';

export type CheckOptions = LoadOptions & ConnectionOptions & Pick<PositionOptions, 'since'>;

type Breaches = Pick<RuleResult, 'count' | 'offenders'>;

type BreachFinder = (rule: Rule | Constraint) => Promise<Breaches> | Breaches;

async function checkRule(rule: Rule | Constraint, find: BreachFinder): Promise<RuleResult> {
  const own = { name: rule.name, text: 'body' in rule ? rule.text : describeConstraint(rule), location: rule.location };
  try {
    const breaches = await find(rule);
    return { ...own, verdict: breaches.count > 0 ? 'violated' : 'holds', ...breaches };
  } catch (error) {
    return { ...own, verdict: 'unknown', count: 0, offenders: [], message: obstacleOf(error) };
  }
}

function overallVerdict(rules: RuleResult[]): CheckResult['verdict'] {
  if (rules.some(({ verdict }) => verdict === 'violated')) return 'violated';
  return rules.some(({ verdict }) => verdict === 'unknown') ? 'unknown' : 'holds';
}

async function checkAll(
  project: Project,
  { constraints, invariants }: InForce,
  find: BreachFinder,
): Promise<CheckResult> {
  const certain = constraints.filter(({ uncertain }) => !uncertain);
  const rules: RuleResult[] = [];
  for (const rule of [...certain, ...invariants]) rules.push(await checkRule(rule, find));
  const notInForce = project.invariants.filter((each) => !invariants.includes(each)).map(({ name }) => name);
  if (rules.length === 0 && notInForce.length === 0) {
    throw new InputError('there are no rules to check. `graphmig schema infer` proposes some');
  }
  return { formatVersion: 1, verdict: overallVerdict(rules), rules, notInForce };
}

async function checkLive(project: Project, connection: Connection, options: CheckOptions): Promise<CheckResult> {
  const { entries, schema, expected } = await positionOf(project, connection, options);
  const invariants = invariantsAfter(project, (migration) =>
    entries.some((each) => each.migration === migration && each.state === 'applied'),
  );
  const values = await withNodes({}, nodeNamesIn(invariants), project.nameKey, connection.read);
  const inspector = new Inspector(connection.read, values);
  return checkAll(project, { constraints: expected.constraints, invariants }, async (rule) => {
    connection.activity = `checking ${rule.name}`;
    // What Neo4j enforces needs no query.
    const isEnforced = !('body' in rule) && twinIn(schema, rule) !== undefined;
    const searches = isEnforced ? [] : inspector.searchesFor(rule);
    const count = await inspector.count(searches);
    const offenders = count > 0 ? await inspector.offenders(searches) : undefined;
    return { count, offenders: offenders ?? [] };
  });
}

function checkFile(project: Project, path: string, options: CheckOptions): Promise<CheckResult> {
  checkVersions(options, project);
  const isApplied = (migration: Migration): boolean => isUpTo(options.since, migration);
  const graph = loadGraph(path, project.cwd);
  const invariants = invariantsAfter(project, isApplied);
  const bindings = new Map(nodeNamesIn(invariants).map((name) => [name, nodeNamed(graph, project.nameKey, name)]));
  const world = { graph, bindings };
  const { constraints } = expectedSchema(project, {}, isApplied);
  return checkAll(project, { constraints, invariants }, (rule) => breachesIn(world, rule));
}

/** Checks the graph that `graph` builds, or else the live database. */
export async function check(path = '.', options: CheckOptions = {}): Promise<CheckResult> {
  const project = await loadProject(path, { ...options, mayBeEmpty: true });
  if (options.graph !== undefined) return checkFile(project, options.graph, options);
  return withProjectOnServer(options, project, (live, connection) => checkLive(live, connection, options));
}
