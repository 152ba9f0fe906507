// Reads a graph off a branch on which nothing is left to do, by finding real values that fit its facts.
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { paletteFor } from '../../language/values/palette';
import type { Value, ValueMap } from '../../language/values/value';
import { nameIn } from '../../logic/terms/action';
import { literal, tryEvaluate, valueOf } from '../../logic/terms/atoms';
import { rebuild } from '../../logic/terms/rewrite';
import { FALSE, subterms, type Term, TRUE } from '../../logic/terms/term';
import type { Branch } from './branch';
import { atomOf, withSignOf } from './value-facts';

export interface Model {
  nodes: { labels: string[]; properties: ValueMap }[];
  /** Without a type, any will do that the formulas do not name. */
  relationships: { type?: string; from: number; to: number; properties: ValueMap }[];
  /** The value of each parameter, and the number of the node that each name stands for. */
  values: ValueMap;
  names: Map<string, number>;
  /** False if it may give one partly known function two results for equal values. */
  isSure: boolean;
}

type Assignment = Map<Term, Value>;

/** The stored values, parameters and choices in a term. */
function unknownsIn(term: Term): Term[] {
  spend();
  if (term.op.kind === 'literal') return [];
  return term.sort === 'bool' || term.op.kind === 'apply' ? term.args.flatMap(unknownsIn) : [term];
}

function evaluate(term: Term, assignment: Assignment): Value | undefined {
  if (term.op.kind !== 'apply') return term.op.kind === 'literal' ? term.op.value : assignment.get(term);
  spend();
  const args = term.args.map((arg) => evaluate(arg, assignment));
  return args.every((arg) => arg !== undefined) ? tryEvaluate(term.op.fn, args) : undefined;
}

function holds(fact: Term, assignment: Assignment): boolean {
  const atom = atomOf(fact);
  const args = atom.args.map((arg) => evaluate(arg, assignment));
  const truth = args.every((arg) => arg !== undefined) ? withSignOf(fact, rebuild(atom, args.map(literal))) : FALSE;
  return truth === TRUE;
}

class ValueSearch {
  readonly assignment: Assignment = new Map();
  private readonly factsAbout = new Map<Term, Term[]>();
  private triesLeft = LIMITS.tableau.valueTries;

  constructor(private readonly facts: Term[]) {
    for (const fact of facts) {
      for (const unknown of new Set(unknownsIn(fact))) {
        if (!this.factsAbout.get(unknown)?.push(fact)) this.factsAbout.set(unknown, [fact]);
      }
    }
  }

  /** The likeliest first. The palette is only made if those fail. */
  private *candidatesFor(unknown: Term): Generator<Value> {
    const { assignment } = this;
    const serial = assignment.size;
    if (unknown.op.kind === 'uuid') {
      yield `uuid ${serial}`;
      return;
    }
    yield null;
    const parts = subterms(this.factsAbout.get(unknown) as Term[]);
    const named = parts.map(valueOf).filter((value) => value !== undefined);
    for (const value of named) yield* typeof value === 'bigint' ? [value, value - 1n, value + 1n] : [value];
    yield BigInt(serial + 1);
    yield `#${serial}`;
    for (const part of parts) yield evaluate(part, assignment) ?? null;
    yield* paletteFor(named);
  }

  private assign([unknown, ...rest]: Term[]): boolean {
    if (!unknown) return true;
    const isDue = (fact: Term): boolean => unknownsIn(fact).every((each) => !rest.includes(each));
    const due = (this.factsAbout.get(unknown) as Term[]).filter(isDue);
    for (const value of this.candidatesFor(unknown)) {
      if (--this.triesLeft < 0) break;
      spend(due.length);
      if (value instanceof Map && unknown.op.kind === 'property') continue;
      this.assignment.set(unknown, value);
      if (due.every((fact) => holds(fact, this.assignment)) && this.assign(rest)) return true;
      this.assignment.delete(unknown);
    }
    this.assignment.delete(unknown);
    return false;
  }

  /** Unknowns that share no fact are solved apart. */
  solve(): boolean {
    for (const first of this.factsAbout.keys()) {
      if (this.assignment.has(first)) continue;
      const linked = new Set([first]);
      for (const unknown of linked) {
        for (const other of (this.factsAbout.get(unknown) as Term[]).flatMap(unknownsIn)) linked.add(other);
      }
      this.triesLeft = LIMITS.tableau.valueTries;
      if (linked.size > LIMITS.tableau.linkedUnknowns || !this.assign([...linked])) return false;
    }
    return this.facts.every((fact) => holds(fact, this.assignment));
  }
}

/** Undefined if no values were found, or if the branch rests on paths or large counts, which it cannot look into. */
export function modelOf(branch: Branch, named: Map<string, Term>): Model | undefined {
  const parts = subterms(branch.values);
  if (parts.some(({ op }) => 'variables' in op || op.kind === 'sum')) return undefined;
  const search = new ValueSearch(branch.values.filter((fact) => atomOf(fact).op.kind !== 'choice'));
  if (!search.solve()) return undefined;
  const assigned = [...search.assignment];
  const propertiesOf = (element: Term): ValueMap =>
    new Map(
      assigned.flatMap(([{ op, args }, value]) =>
        op.kind === 'property' && args[0] === element && value !== null ? [[op.key, value]] : [],
      ),
    );
  const nodes = branch.elements.filter(({ sort }) => sort === 'node');
  const relationships = branch.elements.flatMap((element) => {
    const edges = branch.edges.filter(({ args }) => args[2] === element);
    if (edges.length === 0) return [];
    const [from, to] = edges[0].args.map((end) => nodes.indexOf(end));
    return { type: edges.map(nameIn).find((type) => type !== undefined), from, to, properties: propertiesOf(element) };
  });
  const names = new Map([...named].map(([name, witness]) => [name, nodes.indexOf(branch.resolved(witness))]));
  if ([...names.values(), ...relationships.flatMap(({ from, to }) => [from, to])].includes(-1)) return undefined;
  return {
    nodes: nodes.map((node) => ({
      labels: branch.labels.flatMap((fact) => (fact.args[0] === node ? (nameIn(fact) ?? []) : [])),
      properties: propertiesOf(node),
    })),
    relationships,
    values: new Map(assigned.flatMap(([{ op }, value]) => (op.kind === 'constant' ? [[op.name, value]] : []))),
    names,
    isSure: !parts.some(({ op, args }) => op.kind === 'choice' && args.some(({ sort }) => sort === 'value')),
  };
}
