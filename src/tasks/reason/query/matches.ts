// The matches of a pattern in a filling, each with the condition on the unknowns under which it is one.
import { byObject } from '../../../base/remembering';
import type { Entity, GraphNode, Relationship } from '../../../interpreter/store/graph';
import { alive } from '../../../logic/terms/atoms';
import { allOf, truth } from '../../../logic/terms/boolean';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import type { JoinCosts } from '../../../prover/matching/join';
import { fitsEdge, type MatchedGraph, Matcher } from '../../../prover/matching/matcher';
import type { Scan, Source } from '../../../prover/matching/sources';
import type { Binding, Filling } from './filling';
import { isIdentity, type Pattern, stepPatterns } from './patterns';

interface Scope {
  values: Binding;
}

/** `binding` holds the match only while this runs. Returns true to end the search. */
type Found = (when: Term, binding: Binding) => boolean | void;

/** What a source stands for comes first, since it alone tells whether the candidate is one. */
function costOf(test: Term, source?: Source): number {
  const { kind } = test.op;
  const isOwnTest = source && 'atom' in source ? test === source.atom : source?.kind === 'all' && kind === 'alive';
  if (isOwnTest) return 0;
  if (kind === 'label' || kind === 'edge') return 1;
  return kind === 'reach' ? 3 : 2;
}

/** Nothing is looked up by value, since a missing value may turn out to be any. */
const COSTS: JoinCosts = { followsPaths: true, holdersOf: () => undefined, costOf };

/** Each node must be there, even one of which the pattern says nothing else. */
const formulaOf = byObject(({ variables, atoms, tests }: Pattern): Term => {
  const nodes = variables.filter(({ sort }) => sort === 'node');
  return allOf([...atoms, ...tests, ...nodes.map((node) => alive(node, 0))]);
});

export class Matches implements MatchedGraph<Scope> {
  private readonly matcher = new Matcher<Scope>(this, COSTS);
  private readonly stepPatterns = byObject(stepPatterns);

  constructor(private readonly filling: Filling) {}

  /** Goes through the matches that agree with `given`. Says whether `found` ended the search. */
  each(pattern: Pattern, given: Binding, found: Found): boolean {
    const formula = formulaOf(pattern);
    const variables = formula.free.filter((each) => !given.has(each));
    const values = new Map(given);
    return this.matcher.search(variables, formula, { values }, { found: (when) => found(when, values) === true });
  }

  value(term: Term, { values }: Scope): Entity {
    return values.get(term) as Entity;
  }

  condition(test: Term, scope: Scope): Term {
    const { filling } = this;
    const { op, args } = test;
    if (op.kind === 'label') return filling.hasLabel(this.value(args[0], scope), op.label);
    if (op.kind === 'alive') return filling.isThere(this.value(args[0], scope));
    if (op.kind === 'edge') {
      const relationship = this.value(args[2], scope);
      const fits = fitsEdge(op, this.value(args[0], scope), this.value(args[1], scope), relationship);
      return fits ? filling.isThere(relationship) : FALSE;
    }
    if (op.kind === 'reach') return truth(this.reachable(test, 'forwards', scope).has(this.value(args[2], scope)));
    if (isIdentity(test)) return truth(this.value(args[0], scope) === this.value(args[1], scope));
    if (op.kind === 'not' && isIdentity(args[0])) {
      const [one, other] = args[0].args;
      return filling.differ(this.value(one, scope), this.value(other, scope));
    }
    return filling.grounded(test, scope.values);
  }

  scan(source: Scan, scope: Scope): Iterable<Entity> {
    const { graph } = this.filling;
    switch (source.kind) {
      case 'label':
        return this.filling.nodesWith(source.op.label);
      case 'edge':
        return source.op.type === undefined ? graph.relationships : this.relationshipsOfType(source.op.type);
      case 'path':
        return this.reachable(source.atom, source.variable === source.atom.args[2] ? 'forwards' : 'backwards', scope);
      case 'value':
      case 'all':
        return source.variable.sort === 'node' ? graph.nodes : graph.relationships;
    }
  }

  relationshipsAt(node: GraphNode): Iterable<Relationship> {
    return node.relationships;
  }

  private *relationshipsOfType(type: string): Generator<Relationship> {
    for (const each of this.filling.graph.relationships) if (each.type === type) yield each;
  }

  /** The nodes that sure steps lead to from the path's start, or backwards from its end. */
  private reachable(
    { args: [step, start, end] }: Term,
    direction: 'forwards' | 'backwards',
    scope: Scope,
  ): Set<Entity> {
    const { from, to, patterns } = this.stepPatterns(step);
    const isForwards = direction === 'forwards';
    const near = isForwards ? from : to;
    const far = isForwards ? to : from;
    const reached = new Set([this.value(isForwards ? start : end, scope)]);
    const follow: Found = (when, binding) => {
      if (when === TRUE) reached.add(binding.get(far) as Entity);
      else this.filling.isRough = true;
    };
    const given: Binding = new Map(scope.values);
    for (const node of reached) {
      given.set(near, node);
      for (const pattern of patterns) this.each(pattern, given, follow);
    }
    return reached;
  }
}
