// Finds the rows of a formula on a graph, each with the condition under which it is one. It finds every row, as long
// as the graph's scans leave out nothing that fits. The interpreter matches Cypher's patterns by itself, so that it
// stays an independent check.
import { type GraphNode, Relationship } from '../../interpreter/store/graph';
import type { Value } from '../../language/values/value';
import { and } from '../../logic/terms/boolean';
import { FALSE, type Term, TRUE } from '../../logic/terms/term';
import { type Join, type JoinCosts, JoinPlanner } from './join';
import type { EdgeOp, EdgeSource, Scan, Source } from './sources';

/** The values of variables, and whatever else a graph needs to read a term. */
export interface MatchScope {
  values: Map<Term, Value>;
}

/** A graph, and what a test means on it. */
export interface MatchedGraph<Scope extends MatchScope> {
  value(term: Term, scope: Scope): Value;
  /** When the test holds: TRUE, FALSE, or a condition on what is not known of the graph. */
  condition(test: Term, scope: Scope): Term;
  /** At least all that fit, and for a path no others. It is asked about an edge only if no argument is known. */
  scan(source: Scan, scope: Scope): Iterable<Value>;
  relationshipsAt(node: GraphNode, source: EdgeSource, scope: Scope): Iterable<Relationship>;
}

export interface Visitor {
  /** While it runs, the scope holds the row. Returns true to end the search, which leaves the row there. */
  found(when: Term): boolean;
  failed?(test: Term): void;
  /** `pending` are the parts that the source's candidates have yet to satisfy. */
  scanned?(source: Source, pending: readonly Term[]): void;
}

/** The values of an edge's arguments. Those that the search has yet to find are undefined. */
export interface EdgeArguments {
  from?: GraphNode | null;
  to?: GraphNode | null;
  relationship?: Relationship | null;
}

/** Whether a relationship has the atom's type and these ends. An end that is undefined may be any. */
export const fitsEdge = ({ type }: EdgeOp, from: Value | undefined, to: Value | undefined, own: Value): boolean =>
  own instanceof Relationship &&
  (from === undefined || own.start === from) &&
  (to === undefined || own.end === to) &&
  (type === undefined || own.type === type);

function endWithFewer(from?: GraphNode, to?: GraphNode): GraphNode | undefined {
  if (!from || !to) return from ?? to;
  return to.relationships.size < from.relationships.size ? to : from;
}

export class Matcher<Scope extends MatchScope> {
  private readonly planner: JoinPlanner;

  constructor(
    private readonly graph: MatchedGraph<Scope>,
    costs: JoinCosts,
  ) {
    this.planner = new JoinPlanner(costs);
  }

  /**
   * Writes `variables` into the scope, which has the formula's other variables. A row may come more than once.
   * Says whether the visitor ended the search. Throws Unsupported.
   */
  search(variables: readonly Term[], formula: Term, scope: Scope, visitor: Visitor): boolean {
    return this.run(this.planner.joinFor(variables, formula), TRUE, scope, visitor);
  }

  knownArguments({ atom, open }: EdgeSource, scope: Scope): EdgeArguments {
    const [from, to, relationship] = atom.args.map((arg) =>
      open.includes(arg) ? undefined : this.graph.value(arg, scope),
    );
    return { from, to, relationship } as EdgeArguments;
  }

  private run(join: Join, before: Term, scope: Scope, visitor: Visitor): boolean {
    let when = before;
    for (const test of join.tests) {
      const own = this.graph.condition(test, scope);
      if (own === TRUE) continue;
      when = own === FALSE ? FALSE : and(when, own);
      if (when === FALSE) {
        visitor.failed?.(test);
        return false;
      }
    }
    switch (join.kind) {
      case 'row':
        return visitor.found(when);
      case 'split':
        return join.branches.some((branch) => this.run(branch, when, scope, visitor));
      case 'bind':
        visitor.scanned?.(join.source, join.pending);
        return this.tryCandidates(join.source, join.then, when, scope, visitor);
    }
  }

  private tryCandidates(source: Source, then: Join, when: Term, scope: Scope, visitor: Visitor): boolean {
    if (source.kind === 'edge') return this.tryRelationships(source, then, when, scope, visitor);
    const candidates =
      source.kind === 'same' ? [this.graph.value(source.other, scope)] : this.graph.scan(source, scope);
    for (const candidate of candidates) {
      scope.values.set(source.variable, candidate);
      if (this.run(then, when, scope, visitor)) return true;
    }
    return false;
  }

  private tryRelationships(source: EdgeSource, then: Join, when: Term, scope: Scope, visitor: Visitor): boolean {
    const { from, to, relationship } = this.knownArguments(source, scope);
    if (from === null || to === null || relationship === null) return false;
    const { args } = source.atom;
    const tryOne = (candidate: Relationship): boolean => {
      if (!from) scope.values.set(args[0], candidate.start);
      if (!to) scope.values.set(args[1], candidate.end);
      if (!relationship) scope.values.set(args[2], candidate);
      return this.run(then, when, scope, visitor);
    };
    if (relationship) return tryOne(relationship);
    const end = endWithFewer(from, to);
    const candidates = end ? this.graph.relationshipsAt(end, source, scope) : this.graph.scan(source, scope);
    for (const candidate of candidates) {
      if (end && !fitsEdge(source.op, from, to, candidate)) continue;
      if (tryOne(candidate as Relationship)) return true;
    }
    return false;
  }
}
