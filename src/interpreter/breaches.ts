// Finds what breaks a rule or a constraint on a graph in memory.
import { LIMITS } from '../base/limits';
import { type Constraint, demandsUniqueness } from '../language/model/constraint';
import type { NodeData, Offenders } from '../language/model/graph-data';
import type { Rule } from '../language/model/migration';
import { nodeData } from '../language/model/node-data';
import { groupingKey } from '../language/values/compare';
import { Structured, type Value } from '../language/values/value';
import { dlEvaluator, ruleHolds, ruleMatches } from './rules';
import { breachBy, coveredBy } from './store/constraints';
import { type Entity, GraphNode, Relationship } from './store/graph';
import type { World } from './world';

/** The nodes among the values, and the ends of the relationships. */
export function nodesIn(values: Iterable<Value>): GraphNode[] {
  return [...values].flatMap((value) => {
    if (value instanceof Relationship) return [value.start, value.end];
    return value instanceof GraphNode ? [value] : [];
  });
}

/** As the driver would give it, so that a file and a database are reported alike. */
function asStored(value: Value): unknown {
  if (Array.isArray(value)) return value.map(asStored);
  return value instanceof Structured ? { toString: () => value.text } : value;
}

function dataOf({ id, labels, properties }: GraphNode): NodeData {
  return nodeData({
    elementId: `n${id}`,
    labels: [...labels],
    properties: Object.fromEntries([...properties].map(([key, value]) => [key, asStored(value)])),
  });
}

/** The first few rows, as results hold them. */
export function asOffenders(rows: GraphNode[][]): Offenders {
  const shown = rows.slice(0, LIMITS.shown.offenders).filter(({ length }) => length > 0);
  return shown.map((nodes) => [...new Set(nodes)].map(dataOf));
}

/** A rule that fails through no node in particular has one empty row. */
function rowsBreakingRule({ body }: Rule, world: World): GraphNode[][] {
  if (body.kind === 'pattern' && !body.mustMatch) return ruleMatches(body, world).map((row) => nodesIn(row.values()));
  if (ruleHolds(body, world)) return [];
  if (body.kind !== 'dl' || body.formula.kind !== 'subsumed') return [[]];
  const { left, right } = body.formula;
  return dlEvaluator(world)
    .concept({ kind: 'intersection', left, right: { kind: 'complement', concept: right } })
    .map((node) => [node]);
}

/** Two holders of each key that is repeated. Its start node stands for a relationship. */
function rowsSharingKeys(keys: string[], covered: Entity[]): GraphNode[][] {
  const holdersOf = new Map<string, GraphNode[]>();
  for (const entity of covered) {
    const values = keys.map((name) => entity.properties.get(name) ?? null);
    if (values.includes(null)) continue;
    const key = groupingKey(values);
    const holders = holdersOf.get(key) ?? [];
    holders.push(nodesIn([entity])[0]);
    holdersOf.set(key, holders);
  }
  return [...holdersOf.values()].filter(({ length }) => length > 1).map((holders) => holders.slice(0, 2));
}

function rowsBreakingConstraint(constraint: Constraint, { graph }: World): GraphNode[][] {
  const covered = coveredBy(constraint, graph);
  const repeated = demandsUniqueness(constraint) ? rowsSharingKeys(constraint.keys, covered) : [];
  const faulty = covered.filter((each) => breachBy(constraint, each));
  return [...repeated, ...faulty.map((each) => nodesIn([each]))];
}

/** Throws Unsupported or ValueError where the interpreter cannot tell. */
export function breachesIn(world: World, rule: Rule | Constraint): { count: number; offenders: Offenders } {
  const rows = 'body' in rule ? rowsBreakingRule(rule, world) : rowsBreakingConstraint(rule, world);
  return { count: rows.length, offenders: asOffenders(rows) };
}
