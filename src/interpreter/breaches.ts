// Finds what breaks a rule or a constraint on a graph in memory.
import { LIMITS } from '../base/limits';
import { type Constraint, demandsUniqueness } from '../language/model/constraint';
import type { Offenders } from '../language/model/graph-data';
import type { Rule } from '../language/model/migration';
import { nodeData } from '../language/model/node-data';
import { groupingKey } from '../language/values/compare';
import { Structured, type Value } from '../language/values/value';
import { dlEvaluator, ruleHolds, ruleMatches, type World } from './run';
import { breachBy, coveredBy } from './store/constraints';
import { GraphNode, Relationship } from './store/graph';

export const nodesIn = (values: Iterable<Value>): GraphNode[] =>
  [...values].flatMap((value) =>
    value instanceof Relationship ? [value.start, value.end] : value instanceof GraphNode ? [value] : [],
  );

export function described(rows: GraphNode[][]): Offenders {
  const plain = (value: Value): unknown =>
    Array.isArray(value) ? value.map(plain) : value instanceof Structured ? { toString: () => value.text } : value;
  return rows
    .slice(0, LIMITS.shown.offenders)
    .map((nodes) =>
      [...new Set(nodes)].map(({ id, labels, properties }) =>
        nodeData({
          elementId: `n${id}`,
          labels: [...labels],
          properties: Object.fromEntries([...properties].map(([key, value]) => [key, plain(value)])),
        }),
      ),
    )
    .filter(({ length }) => length > 0);
}

function rowsBreaking(rule: Rule | Constraint, world: World): GraphNode[][] {
  if ('body' in rule) {
    const { body } = rule;
    if (body.kind === 'pattern' && !body.mustMatch) return ruleMatches(body, world).map((row) => nodesIn(row.values()));
    if (ruleHolds(body, world)) return [];
    if (body.kind !== 'dl' || body.formula.kind !== 'subsumed') return [[]];
    const { left, right } = body.formula;
    return dlEvaluator(world)
      .concept({ kind: 'intersection', left, right: { kind: 'complement', concept: right } })
      .map((node) => [node]);
  }
  const covered = coveredBy(rule, world.graph);
  const groups = new Map<string, GraphNode[]>();
  for (const each of demandsUniqueness(rule) ? covered : []) {
    const key = rule.keys.map((name) => each.properties.get(name) ?? null);
    if (!key.includes(null) && !groups.get(groupingKey(key))?.push(nodesIn([each])[0])) {
      groups.set(groupingKey(key), nodesIn([each]).slice(0, 1));
    }
  }
  const repeated = [...groups.values()].filter(({ length }) => length > 1).map((nodes) => nodes.slice(0, 2));
  return [...repeated, ...covered.filter((each) => breachBy(rule, each)).map((each) => nodesIn([each]))];
}

/** Throws Unsupported or ValueError where the interpreter cannot tell. */
export function breachesIn(world: World, rule: Rule | Constraint): { count: number; offenders: Offenders } {
  const rows = rowsBreaking(rule, world);
  return { count: rows.length, offenders: described(rows) };
}
