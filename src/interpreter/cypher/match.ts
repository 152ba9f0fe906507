// Finds the matches of patterns in a concrete graph.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import { spend } from '../../base/work';
import type { ClauseOf, Expression, NodePattern, PathPattern, RelationshipPattern } from '../../language/cypher/ast';
import { constantOf, descendants, elementsOf, requiredLabels } from '../../language/cypher/walk';
import { equals } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { type Entity, type GraphNode, Path, type Relationship } from '../store/graph';
import type { RunContext } from './context';
import { expectNode, giveUpIfDeleted, propertiesOf } from './entities';
import { evaluate, isTrue, satisfiesLabels } from './evaluate';
import { extendRow, type Row, withNulls } from './row';

type ElementPattern = NodePattern | RelationshipPattern;

/** An entity that must have the labels and properties of a pattern, and satisfy its WHERE. */
interface Test {
  pattern: ElementPattern;
  entity: Entity;
}

/** A match so far. */
interface PartialMatch {
  row: Row;
  used: Relationship[];
  /** These may read variables that are bound further on, so they are made at the end. */
  deferred: Test[];
  /** For each hop of a quantified path pattern, the tests of its relationship and ends. These are deferred too. */
  hops: Test[][];
}

const ONE_HOP = { min: 1, max: 1 };

/** Whether an expression itself, apart from its operands, may read a variable of the pattern that it stands in. */
const READS_VARIABLES: Record<string, boolean | undefined> = {
  variable: true,
  subquery: true,
  literal: false,
  parameter: false,
  property: false,
  index: false,
  slice: false,
  list: false,
  map: false,
  mapProjection: false,
  not: false,
  connective: false,
  comparison: false,
  operator: false,
  isNull: false,
  isType: false,
  hasLabels: false,
  case: false,
  caseSubject: false,
  call: false,
  iteration: false,
  reduce: false,
} satisfies Record<Expression['kind'], boolean>;

const readsVariables = byObject(({ properties, where, labels }: ElementPattern) =>
  descendants([properties, where, labels]).some(({ kind }) => READS_VARIABLES[kind]),
);

/** Leaves out the nodes that plainly do not fit. */
function candidatesFor({ labels, properties }: NodePattern, { graph, keyIndex }: RunContext): GraphNode[] {
  const [label] = requiredLabels(labels);
  const entries = properties?.kind === 'map' ? properties.entries : [];
  // Any other value might throw, even for a node that does not fit.
  const areLiterals = entries.every(({ value }) => value.kind === 'literal');
  const indexed = areLiterals ? entries.at(0) : undefined;
  const nodes = [...(indexed ? keyIndex.candidates(indexed.key, constantOf(indexed.value) ?? null) : graph.nodes)];
  spend(nodes.length >> 3);
  return label === undefined ? nodes : nodes.filter((node) => node.labels.has(label));
}

/** Gives the pattern's variable its value. Undefined if it has another already. */
function bind(partial: PartialMatch, { variable }: ElementPattern, value: Value): PartialMatch | undefined {
  if (variable === undefined) return partial;
  if (!partial.row.has(variable)) return { ...partial, row: extendRow(partial.row, variable, value) };
  return equals(partial.row.get(variable) ?? null, value) ? partial : undefined;
}

/** Outside a quantified path pattern, the variables for the ends of its hops are lists. */
function bindEnds(
  partial: PartialMatch,
  [start, end]: [NodePattern, NodePattern],
  passed: GraphNode[],
): PartialMatch | undefined {
  const withStarts = bind(partial, start, passed.slice(0, -1));
  return withStarts && bind(withStarts, end, passed.slice(1));
}

function leadsAwayFrom(node: GraphNode, { start, end }: Relationship, { direction }: RelationshipPattern): boolean {
  switch (direction) {
    case 'right':
      return start === node;
    case 'left':
      return end === node;
    case 'either':
      return true;
  }
}

class Matcher {
  private steps = 0;

  constructor(private readonly context: RunContext) {}

  /** Each way to extend a match by one more path. */
  *matchPath(path: PathPattern, partial: PartialMatch): Generator<PartialMatch> {
    if (path.exotic) throw new Unsupported(path.exotic);
    for (const { variable } of elementsOf(path)) giveUpIfDeleted(partial.row.get(variable ?? '') ?? null);
    const [first] = path.nodes;
    for (const node of this.startsFor(first, partial.row)) {
      const started = this.visit(partial, first, node);
      if (started) yield* this.walk(path, 0, new Path([node], []), [], started);
    }
  }

  passesDeferred({ deferred, row }: PartialMatch): boolean {
    return deferred.every(({ pattern, entity }) => this.passes(pattern, entity, row));
  }

  passesHops({ hops, row }: PartialMatch): boolean {
    return hops.every((tests) => this.passesHop(tests, row));
  }

  /** Inside a hop, each variable stands for that hop's own entity, and not for the list. */
  private passesHop(tests: Test[], outer: Row): boolean {
    let row = outer;
    for (const { pattern, entity } of tests) row = extendRow(row, pattern.variable, entity);
    return tests.every(({ pattern, entity }) => this.passes(pattern, entity, row));
  }

  private passes({ labels, properties, where, variable }: ElementPattern, entity: Entity, row: Row): boolean {
    if (labels && !satisfiesLabels(entity, labels, row, this.context)) return false;
    if (properties) {
      for (const [key, value] of propertiesOf(evaluate(properties, row, this.context))) {
        if (!equals(entity.properties.get(key) ?? null, value)) return false;
      }
    }
    return !where || isTrue(where, extendRow(row, variable, entity), this.context);
  }

  private startsFor(pattern: NodePattern, row: Row): GraphNode[] {
    const bound = row.get(pattern.variable ?? '');
    if (bound === undefined) return candidatesFor(pattern, this.context);
    return bound === null ? [] : [expectNode(bound)];
  }

  private countStep(): void {
    spend();
    this.steps++;
    if (this.steps > LIMITS.values.matchSteps + LIMITS.values.matchStepsPerNode * this.context.graph.nodes.size) {
      throw new Unsupported('a pattern with this many matches');
    }
  }

  private testOrDefer(partial: PartialMatch, pattern: ElementPattern, entity: Entity): PartialMatch | undefined {
    this.countStep();
    giveUpIfDeleted(entity);
    if (readsVariables(pattern)) return { ...partial, deferred: [...partial.deferred, { pattern, entity }] };
    return this.passes(pattern, entity, partial.row) ? partial : undefined;
  }

  private visit(partial: PartialMatch, pattern: NodePattern, node: GraphNode): PartialMatch | undefined {
    const bound = bind(partial, pattern, node);
    return bound && this.testOrDefer(bound, pattern, node);
  }

  /** `taken` holds the relationships that the path's relationship pattern number `index` has matched so far. */
  private *walk(
    path: PathPattern,
    index: number,
    walked: Path,
    taken: Relationship[],
    partial: PartialMatch,
  ): Generator<PartialMatch> {
    const step = path.relationships.at(index);
    if (!step) {
      yield { ...partial, row: extendRow(partial.row, path.variable, walked) };
      return;
    }
    const here = walked.nodes[walked.nodes.length - 1];
    const { min, max } = step.length ?? ONE_HOP;
    if (taken.length >= min && taken.length <= max) {
      const ended = this.endStep(partial, step, walked, taken);
      const arrived = ended && this.visit(ended, path.nodes[index + 1], here);
      if (arrived) yield* this.walk(path, index + 1, walked, [], arrived);
    }
    if (taken.length >= max) return;
    for (const relationship of [...here.relationships]) {
      if (!leadsAwayFrom(here, relationship, step) || partial.used.includes(relationship)) continue;
      const crossed = this.cross(partial, step, relationship, here);
      if (!crossed) continue;
      const further = new Path([...walked.nodes, relationship.otherEnd(here)], [...walked.relationships, relationship]);
      yield* this.walk(path, index, further, [...taken, relationship], crossed);
    }
  }

  /** Binds the variables of a relationship pattern that takes no more hops. */
  private endStep(
    partial: PartialMatch,
    step: RelationshipPattern,
    walked: Path,
    taken: Relationship[],
  ): PartialMatch | undefined {
    const withEnds = step.ends ? bindEnds(partial, step.ends, walked.nodes.slice(-taken.length - 1)) : partial;
    return withEnds && bind(withEnds, step, step.length ? taken : taken[0]);
  }

  /** Takes one hop. Undefined if the relationship does not fit. */
  private cross(
    partial: PartialMatch,
    step: RelationshipPattern,
    relationship: Relationship,
    from: GraphNode,
  ): PartialMatch | undefined {
    const moved = { ...partial, used: [...partial.used, relationship] };
    if (!step.ends) return this.testOrDefer(moved, step, relationship);
    this.countStep();
    const [start, end] = step.ends;
    const tests = [
      { pattern: step, entity: relationship },
      { pattern: start, entity: from },
      { pattern: end, entity: relationship.otherEnd(from) },
    ];
    return { ...moved, hops: [...moved.hops, tests] };
  }
}

/** Each way to extend `row` so that all the patterns match, with no relationship used twice. */
export function matchPatterns(patterns: PathPattern[], row: Row, context: RunContext): Row[] {
  const matcher = new Matcher(context);
  let partials: PartialMatch[] = [{ row, used: [], deferred: [], hops: [] }];
  for (const path of patterns) partials = partials.flatMap((partial) => [...matcher.matchPath(path, partial)]);
  return partials
    .filter((each) => matcher.passesDeferred(each))
    .filter((each) => matcher.passesHops(each))
    .map((each) => each.row);
}

/** The rows that a MATCH or an OPTIONAL MATCH makes of one row. */
export function matchRows(clause: ClauseOf<'match'>, row: Row, context: RunContext): Row[] {
  const { patterns, where, optional, repeatable } = clause;
  if (repeatable) throw new Unsupported('REPEATABLE ELEMENTS');
  const rows = matchPatterns(patterns, row, context).filter((each) => isTrue(where, each, context));
  if (rows.length > 0 || !optional) return rows;
  const variables = [...patterns, ...patterns.flatMap(elementsOf)].map(({ variable }) => variable);
  return [withNulls(row, variables)];
}
