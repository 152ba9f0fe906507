// Lemmas about closures that hold in every finite graph. Most speak of a few witnesses only, which keeps Z3 from making
// up nodes without end.
import { same } from '../../logic/terms/atoms';
import { and, implies, not, or } from '../../logic/terms/boolean';
import { exists, forall } from '../../logic/terms/rewrite';
import { freshVariable, type Term, TRUE } from '../../logic/terms/term';

type Relation = (from: Term, to: Term) => Term;
export type NodeSet = (node: Term) => Term;

/** `reaches` holds where zero or more steps lead from one node to the other. */
export interface Closure {
  step: Relation;
  reaches: Relation;
}

export interface Destination {
  closure: Closure;
  isTarget: NodeSet;
}

export const reversed = ({ step, reaches }: Closure): Closure => ({
  step: (a, b) => step(b, a),
  reaches: (a, b) => reaches(b, a),
});
const nodes = (amount: number): Term[] => Array.from({ length: amount }, () => freshVariable('node'));

/** It is reflexive and transitive, and has every step. */
export function basics({ step, reaches }: Closure): Term[] {
  const [a, b, c] = nodes(3);
  return [reaches(a, a), implies(step(a, b), reaches(a, b)), implies(and(reaches(a, b), reaches(b, c)), reaches(a, c))];
}

/** A set that no step leaves is left by no path. */
export function keeps({ step, reaches }: Closure, has: NodeSet): Term {
  const [a, b, u, v] = nodes(4);
  return or(
    exists([u, v], and(has(u), step(u, v), not(has(v)))),
    forall([a, b], implies(and(has(a), reaches(a, b)), has(b))),
  );
}

/** If `other` can follow each step, it can follow each path. */
export function includes({ step, reaches }: Closure, other: Closure): Term {
  const [a, b, u, v] = nodes(4);
  return or(
    exists([u, v], and(step(u, v), not(other.reaches(u, v)))),
    forall([a, b], implies(reaches(a, b), other.reaches(a, b))),
  );
}

/** A path to a node that `other` does not lead to has a last step out of what it does lead to. */
export function leaves({ step, reaches }: Closure, other: Relation): Term {
  const [a, b, u, v, w] = nodes(5);
  const staysOut = or(same(v, b), exists([w], and(step(v, w), reaches(w, b), not(other(a, w)))));
  return implies(
    and(reaches(a, b), not(other(a, b))),
    exists([u, v], and(reaches(a, u), other(a, u), step(u, v), not(other(a, v)), reaches(v, b), staysOut)),
  );
}

/** A path to another node has a first step. */
export function starts({ step, reaches }: Closure): Term {
  const [a, b, next] = nodes(3);
  return implies(and(reaches(a, b), not(same(a, b))), exists([next], step(a, next)));
}

/** In a finite graph, a set has a member from which every path into the set leads back. */
export function ends({ reaches }: Closure, has: NodeSet): Term {
  const [a, last, b] = nodes(3);
  return or(
    not(exists([a], has(a))),
    exists([last], and(has(last), forall([b], implies(and(has(b), reaches(last, b)), reaches(b, last))))),
  );
}

/** A cycle is one of `other` too, or has a step that `other` cannot take, from which `other` leads to the next such. */
export function closesCycle(own: Closure, other: Closure): Term {
  const [a, b, c, d] = nodes(4);
  const hasCycle = ({ step, reaches }: Closure): Term => exists([a, b], and(step(a, b), reaches(b, a)));
  const isNew = (u: Term, v: Term): Term => and(own.step(u, v), or(same(u, v), not(other.reaches(u, v))));
  return or(
    not(hasCycle(own)),
    hasCycle(other),
    exists([a, b, c, d], and(isNew(a, b), other.reaches(b, c), isNew(c, d), own.reaches(d, a))),
  );
}

/** Of the members that have a path to a target, one is nearest; and so on among those that do not lead to that one. */
export function nearest({ closure, isTarget }: Destination, has: NodeSet, rounds: number): Term {
  const { step, reaches } = closure;
  const [a, b, next, after] = nodes(4);
  /** `from` is the path's end, or it is no target and the path goes on to a node outside the set. */
  const onward = (from: Term, to: Term, more: Term): Term =>
    or(same(from, b), and(not(isTarget(from)), exists([to], and(step(from, to), reaches(to, b), not(has(to)), more))));
  const somePath = (more: Term): Term => exists([a, b], and(has(a), isTarget(b), reaches(a, b), more));
  const hasApart: NodeSet = (node) => and(has(node), not(reaches(node, a)));
  const others = rounds > 1 ? nearest({ closure, isTarget }, hasApart, rounds - 1) : TRUE;
  return implies(somePath(TRUE), somePath(and(onward(a, next, onward(next, after, TRUE)), others)));
}
