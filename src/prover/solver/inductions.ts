// Lemmas about closures that hold in every finite graph. They come in kinds, since each that a proof does not need
// makes it harder to find. Most speak of a few witnesses only, which keeps Z3 from making up nodes without end.
import { same } from '../../logic/terms/atoms';
import { allOf, and, anyOf, implies, not, or } from '../../logic/terms/boolean';
import { exists, forall, opened, substitute } from '../../logic/terms/rewrite';
import {
  type Choice,
  conjuncts,
  freshVariable,
  numberedVariable,
  subterms,
  type Term,
  TRUE,
} from '../../logic/terms/term';

export type Induction =
  'none' | 'cycles' | 'nearest' | 'nearestTwice' | 'inclusion' | 'sets' | 'finite' | 'exits' | 'mirror';

type Relation = (from: Term, to: Term) => Term;
type NodeSet = (node: Term) => Term;

export interface Closure {
  step: Relation;
  reaches: Relation;
}

interface Destination {
  closure: Closure;
  isTarget: NodeSet;
}

const MOST_SETS = 10;
const MOST_COMPARED = 4;

const reversed = ({ step, reaches }: Closure): Closure => ({
  step: (a, b) => step(b, a),
  reaches: (a, b) => reaches(b, a),
});
const nodes = (amount: number): Term[] => Array.from({ length: amount }, () => freshVariable('node'));

export function basics({ step, reaches }: Closure): Term[] {
  const [a, b, c] = nodes(3);
  return [reaches(a, a), implies(step(a, b), reaches(a, b)), implies(and(reaches(a, b), reaches(b, c)), reaches(a, c))];
}

/** A set that no step leaves is left by no path. */
function keeps({ step, reaches }: Closure, has: NodeSet): Term {
  const [a, b, u, v] = nodes(4);
  return or(
    exists([u, v], and(has(u), step(u, v), not(has(v)))),
    forall([a, b], implies(and(has(a), reaches(a, b)), has(b))),
  );
}

function includes({ step, reaches }: Closure, other: Closure): Term {
  const [a, b, u, v] = nodes(4);
  return or(
    exists([u, v], and(step(u, v), not(other.reaches(u, v)))),
    forall([a, b], implies(reaches(a, b), other.reaches(a, b))),
  );
}

/** A path to a node that `other` does not lead to has a last step out of what it does lead to. */
function leaves({ step, reaches }: Closure, other: Relation): Term {
  const [a, b, u, v, w] = nodes(5);
  const staysOut = or(same(v, b), exists([w], and(step(v, w), reaches(w, b), not(other(a, w)))));
  return implies(
    and(reaches(a, b), not(other(a, b))),
    exists([u, v], and(reaches(a, u), other(a, u), step(u, v), not(other(a, v)), reaches(v, b), staysOut)),
  );
}

function starts({ step, reaches }: Closure): Term {
  const [a, b, next] = nodes(3);
  return implies(and(reaches(a, b), not(same(a, b))), exists([next], step(a, next)));
}

/** In a finite graph, a set has a member from which every path into the set leads back. */
function ends({ reaches }: Closure, has: NodeSet): Term {
  const [a, last, b] = nodes(3);
  return or(
    not(exists([a], has(a))),
    exists([last], and(has(last), forall([b], implies(and(has(b), reaches(last, b)), reaches(b, last))))),
  );
}

/** The named nodes, and what the formulas say of one node, the outermost and earliest first. */
function setsIn(formulas: Term[]): NodeSet[] {
  const terms = formulas.flatMap((formula) => subterms([formula]));
  const names = [...new Set(terms.filter(({ op, sort }) => op.kind === 'constant' && sort === 'node'))];
  const node = numberedVariable('parameter', 0, 'node');
  const claims = terms
    .filter(
      ({ op, sort, free }) =>
        sort === 'bool' && free.length === 1 && free[0].sort === 'node' && !/^(not|alive|hasType|equal)$/.test(op.kind),
    )
    .map((term) => substitute(term, term.free, [node]));
  const distinct = [
    ...new Set([...(names.length > 0 ? [anyOf(names.map((name) => same(node, name)))] : []), ...claims]),
  ];
  return distinct.slice(0, MOST_SETS).map((claim) => (own) => substitute(claim, [node], [own]));
}

/** A cycle is one of `other` too, or has a step that `other` cannot take, from which `other` leads to the next such. */
function closesCycle(own: Closure, other: Closure): Term {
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
function nearest({ closure, isTarget }: Destination, has: NodeSet, rounds: number): Term {
  const { step, reaches } = closure;
  const [a, b, next, after] = nodes(4);
  const onward = (from: Term, to: Term, more: Term): Term =>
    or(same(from, b), and(not(isTarget(from)), exists([to], and(step(from, to), reaches(to, b), not(has(to)), more))));
  const some = (more: Term): Term => exists([a, b], and(has(a), isTarget(b), reaches(a, b), more));
  const others =
    rounds > 1 ? nearest({ closure, isTarget }, (node) => and(has(node), not(reaches(node, a))), rounds - 1) : TRUE;
  return implies(some(TRUE), some(and(onward(a, next, onward(next, after, TRUE)), others)));
}

/** The formula says that one of these sets has a member. */
function witnessesOf(formula: Term): NodeSet[] {
  if (formula.op.kind === 'and' || formula.op.kind === 'or') return formula.args.flatMap(witnessesOf);
  const [[variable], body] = formula.op.kind === 'exists' ? opened(formula) : [[], TRUE];
  return variable?.sort === 'node' ? [(node) => substitute(body, [variable], [node])] : [];
}

/** Where the formulas say that a node has a path to, or from, one of some kind. */
function destinationsIn(formulas: Term[], closures: Map<Choice, Closure>): Destination[] {
  return subterms(formulas).flatMap((term) => {
    const isNamed = term.op.kind === 'choice' && term.args.some(({ op }) => op.kind === 'constant');
    if (term.free.length !== 1 || (term.op.kind !== 'exists' && !isNamed)) return [];
    const [[end], body] = isNamed ? [term.args.filter(({ op }) => op.kind === 'constant'), term] : opened(term);
    const [path, ...more] = conjuncts(body).filter(
      ({ op, free }) => op.kind !== 'alive' && free.includes(term.free[0]),
    );
    const closure =
      path?.op.kind === 'choice' && path.args.length === 2 && path.args.includes(end) && closures.get(path.op.choice);
    if (!closure || more.length > 0) return [];
    const kind = allOf(conjuncts(body).filter(({ free }) => !free.includes(term.free[0])));
    const isTarget: NodeSet = (node) => (isNamed ? same(node, end) : substitute(kind, [end], [node]));
    return [{ closure: path.args[1] === end ? closure : reversed(closure), isTarget }];
  });
}

/** The first formula is the goal, and the others are known. */
export function inductions(induction: Induction, closures: Map<Choice, Closure>, formulas: Term[]): Term[] {
  const compared = [...closures.values()].slice(0, MOST_COMPARED);
  const pairs = compared.flatMap((a) => compared.flatMap((b) => (a === b ? [] : [[a, b]])));
  const bothWays = compared.flatMap((each) => [each, reversed(each)]);
  const overSets = (lemma: typeof keeps): Term[] =>
    setsIn(formulas).flatMap((has) => bothWays.map((each) => lemma(each, has)));
  const inclusions = pairs.map(([a, b]) => includes(a, b));
  const [goal, ...known] = formulas;
  const aims = new Set(
    subterms([goal]).flatMap(({ op }) => (op.kind === 'choice' ? (closures.get(op.choice) ?? []) : [])),
  );
  switch (induction) {
    case 'none':
      return [];
    case 'cycles':
      return pairs.flatMap(([a, b]) => (aims.has(a) ? [closesCycle(a, b)] : []));
    case 'mirror':
      return pairs.flatMap(([a, b]) => (aims.has(a) ? [includes(a, reversed(b))] : []));
    case 'nearest':
    case 'nearestTwice': {
      const sets = witnessesOf(goal).slice(0, MOST_COMPARED);
      return destinationsIn(known, closures)
        .slice(0, MOST_COMPARED)
        .flatMap((each) => sets.map((has) => nearest(each, has, induction === 'nearest' ? 1 : 2)));
    }
    case 'inclusion':
      return [...inclusions, ...bothWays.map(starts)];
    case 'sets':
      return [...inclusions, ...overSets(keeps)];
    case 'finite':
      return overSets(ends);
    default:
      return [...pairs.map(([a, b]) => leaves(a, b.reaches)), ...bothWays.map((each) => leaves(each, same))];
  }
}
