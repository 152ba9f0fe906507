// Reorders the quantifiers of a formula so that each relationship is a role between two nodes, and leaves come last.
import { edge, same } from '../terms/atoms';
import { allOf, and, anyOf, truth } from '../terms/boolean';
import { exists, opened, replace } from '../terms/rewrite';
import { conjuncts, freshVariable, type Term } from '../terms/term';

class NotTreeShaped extends Error {}

export function notTreeShaped(): never {
  throw new NotTreeShaped();
}

/** Undefined if `roll` finds that its formula is not tree-shaped. */
export function ifTreeShaped<Result>(roll: () => Result): Result | undefined {
  try {
    return roll();
  } catch (error) {
    if (error instanceof NotTreeShaped) return undefined;
    throw error;
  }
}

const isRelationship = ({ sort }: Term): boolean => sort === 'relationship';

export const bindsRelationship = ({ op }: Term): boolean => op.kind === 'exists' && op.variables.some(isRelationship);

/** The type and ends, if the term only says that some relationship joins two nodes. */
export function roleAtom(term: Term): { type: string; from: Term; to: Term } | undefined {
  if (!bindsRelationship(term)) return undefined;
  const { op, args } = term.args[0];
  return op.kind === 'edge' && op.type !== undefined ? { type: op.type, from: args[0], to: args[1] } : undefined;
}

/** Once one atom has given a relationship its type and ends, the others only compare with those. */
function withoutRelationship(relationship: Term, atom: Term, others: Term[]): Term {
  const { op } = atom;
  if (op.kind !== 'edge' || op.type === undefined) return notTreeShaped();
  const { type } = op;
  const [from, to] = atom.args;
  const rest = replace(allOf(others), (term, rewrite) => {
    if (term.op.kind !== 'edge' || rewrite(term.args[2]) !== relationship) return undefined;
    const [start, end] = term.args.map(rewrite);
    const hasType = term.op.type === undefined || term.op.type === type;
    return and(truth(hasType), same(start, from), same(end, to));
  });
  const own = freshVariable('relationship');
  if (rest.free.includes(relationship)) return notTreeShaped();
  return and(exists([own], edge(type, from, to, own, 0)), rest);
}

/** Quantifies innermost the variable that shares conjuncts with the fewest others. */
function leavesFirst(variables: Term[], body: Term): Term {
  if (variables.length === 0) return body;
  const degree = (variable: Term): number => {
    const own = conjuncts(body).filter(({ free }) => free.includes(variable));
    return new Set(own.flatMap(({ free }) => free)).size;
  };
  const leaf = variables.reduceRight((best, each) => (degree(each) < degree(best) ? each : best));
  const others = variables.filter((each) => each !== leaf);
  return leavesFirst(others, exists([leaf], body));
}

/** Whether it speaks of a relationship other than in a role. */
const isTangled = (part: Term): boolean =>
  part.free.some(isRelationship) || (bindsRelationship(part) && !roleAtom(part));

/** Equivalent to `exists(variables, body)`. `step` is called for each piece of work. */
export function treeShaped(variables: Term[], body: Term, step: () => void): Term {
  step();
  const parts = conjuncts(body);
  const without = (part: Term): Term[] => parts.filter((each) => each !== part);

  // Quantifiers that are in the way come to the front.
  const nested = parts.find((part) => part.op.kind === 'exists' && isTangled(part));
  if (nested) {
    const [more, inner] = opened(nested);
    return treeShaped([...variables, ...more], and(...without(nested), inner), step);
  }
  // A relationship with a type becomes a role.
  const atom = parts.find(({ op, args }) => op.kind === 'edge' && op.type !== undefined && variables.includes(args[2]));
  if (atom) {
    const rest = variables.filter((each) => each !== atom.args[2]);
    return treeShaped(rest, withoutRelationship(atom.args[2], atom, without(atom)), step);
  }
  // An `or` that ties several variables together is taken case by case.
  const fork = parts.find((part) => part.op.kind === 'or' && (part.free.length > 1 || isTangled(part)));
  if (fork) return anyOf(fork.args.map((arg) => treeShaped(variables, and(...without(fork), arg), step)));

  const isRelationshipLeft = variables.some((each) => isRelationship(each) && body.free.includes(each));
  return isRelationshipLeft ? notTreeShaped() : leavesFirst(variables, body);
}
