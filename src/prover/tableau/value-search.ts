// Finds real values that fit facts about values, by trying likely ones. That it finds none proves nothing.
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { paletteFor } from '../../language/values/palette';
import type { Value } from '../../language/values/value';
import { literal, tryEvaluate, valueOf } from '../../logic/terms/atoms';
import { rebuild } from '../../logic/terms/rewrite';
import { subterms, type Term, TRUE } from '../../logic/terms/term';
import { atomOf, withSignOf } from './value-facts';

/** A value for each unknown. */
export type Assignment = Map<Term, Value>;

/** The stored values, parameters and choices in a term. */
function unknownsIn(term: Term): Term[] {
  spend();
  if (term.op.kind === 'literal') return [];
  return term.sort === 'bool' || term.op.kind === 'apply' ? term.args.flatMap(unknownsIn) : [term];
}

function evaluate(term: Term, assignment: Assignment): Value | undefined {
  if (term.op.kind === 'literal') return term.op.value;
  if (term.op.kind !== 'apply') return assignment.get(term);
  spend();
  const args = term.args.map((arg) => evaluate(arg, assignment));
  return args.every((arg) => arg !== undefined) ? tryEvaluate(term.op.fn, args) : undefined;
}

function holds(fact: Term, assignment: Assignment): boolean {
  const atom = atomOf(fact);
  const args = atom.args.map((arg) => evaluate(arg, assignment));
  if (!args.every((arg) => arg !== undefined)) return false;
  return withSignOf(fact, rebuild(atom, args.map(literal))) === TRUE;
}

class ValueSearch {
  private readonly assignment: Assignment = new Map();
  private readonly factsByUnknown = new Map<Term, Term[]>();
  private triesLeft = LIMITS.tableau.valueTries;

  constructor(private readonly facts: Term[]) {
    for (const fact of facts) {
      for (const unknown of new Set(unknownsIn(fact))) {
        const own = this.factsAbout(unknown);
        own.push(fact);
        this.factsByUnknown.set(unknown, own);
      }
    }
  }

  /** Unknowns that share no fact are solved apart. */
  solve(): Assignment | undefined {
    for (const first of this.factsByUnknown.keys()) {
      if (this.assignment.has(first)) continue;
      const linked = this.linkedTo(first);
      if (linked.length > LIMITS.tableau.linkedUnknowns) return undefined;
      this.triesLeft = LIMITS.tableau.valueTries;
      if (!this.assign(linked)) return undefined;
    }
    return this.facts.every((fact) => holds(fact, this.assignment)) ? this.assignment : undefined;
  }

  private factsAbout(unknown: Term): Term[] {
    return this.factsByUnknown.get(unknown) ?? [];
  }

  private linkedTo(first: Term): Term[] {
    const linked = new Set([first]);
    for (const unknown of linked) {
      for (const other of this.factsAbout(unknown).flatMap(unknownsIn)) linked.add(other);
    }
    return [...linked];
  }

  /** Tests each fact as soon as all its unknowns have values, and goes back when one fails. */
  private assign([unknown, ...rest]: Term[]): boolean {
    if (!unknown) return true;
    const isDue = (fact: Term): boolean => unknownsIn(fact).every((each) => !rest.includes(each));
    const due = this.factsAbout(unknown).filter(isDue);
    for (const value of this.candidatesFor(unknown)) {
      this.triesLeft--;
      if (this.triesLeft < 0) break;
      spend(due.length);
      // Neo4j cannot store a map.
      if (value instanceof Map && unknown.op.kind === 'property') continue;
      this.assignment.set(unknown, value);
      if (due.every((fact) => holds(fact, this.assignment)) && this.assign(rest)) return true;
      this.assignment.delete(unknown);
    }
    this.assignment.delete(unknown);
    return false;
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
    const parts = subterms(this.factsAbout(unknown));
    const named = parts.map(valueOf).filter((value) => value !== undefined);
    for (const value of named) {
      yield value;
      if (typeof value === 'bigint') yield* [value - 1n, value + 1n];
    }
    yield BigInt(serial + 1);
    yield `#${serial}`;
    for (const part of parts) yield evaluate(part, assignment) ?? null;
    yield* paletteFor(named);
  }
}

/** The facts are atoms and negated atoms. */
export const valuesSatisfying = (facts: Term[]): Assignment | undefined => new ValueSearch(facts).solve();
