// Reorders the quantifiers of a formula so that each relationship is a role between two nodes, and leaves come last.
import { edge, same } from '../terms/atoms';
import { allOf, and, anyOf, truth } from '../terms/boolean';
import { exists, opened, replace } from '../terms/rewrite';
import { conjuncts, freshVariable, type Term } from '../terms/term';

export class NotTreeShaped extends Error {}

export function beyond(): never {
  throw new NotTreeShaped();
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
  const [from, to] = atom.args;
  const type = (op.kind === 'edge' ? op.type : undefined) ?? beyond();
  const rest = replace(allOf(others), (term, rewrite) => {
    if (term.op.kind !== 'edge' || rewrite(term.args[2]) !== relationship) return undefined;
    const [start, end] = term.args.map(rewrite);
    return and(truth((term.op.type ?? type) === type), same(start, from), same(end, to));
  });
  const own = freshVariable('relationship');
  return rest.free.includes(relationship) ? beyond() : and(exists([own], edge(type, from, to, own, 0)), rest);
}

function leavesFirst(variables: Term[], body: Term): Term {
  if (variables.length === 0) return body;
  const degree = (variable: Term): number =>
    new Set(conjuncts(body).flatMap(({ free }) => (free.includes(variable) ? free : []))).size;
  const leaf = variables.toReversed().reduce((best, each) => (degree(each) < degree(best) ? each : best));
  return leavesFirst(
    variables.filter((each) => each !== leaf),
    exists([leaf], body),
  );
}

/** Equivalent to `exists(variables, body)`. `step` is called for each piece of work. */
export function treeShaped(variables: Term[], body: Term, step: () => void): Term {
  step();
  const parts = conjuncts(body);
  const without = (part: Term): Term[] => parts.filter((each) => each !== part);
  const isTangled = (part: Term): boolean =>
    part.free.some(isRelationship) || (bindsRelationship(part) && !roleAtom(part));
  const nested = parts.find((part) => part.op.kind === 'exists' && isTangled(part));
  if (nested) {
    const [more, inner] = opened(nested);
    return treeShaped([...variables, ...more], and(...without(nested), inner), step);
  }
  const atom = parts.find(({ op, args }) => op.kind === 'edge' && op.type !== undefined && variables.includes(args[2]));
  if (atom) {
    const rest = variables.filter((each) => each !== atom.args[2]);
    return treeShaped(rest, withoutRelationship(atom.args[2], atom, without(atom)), step);
  }
  const fork = parts.find((part) => part.op.kind === 'or' && (part.free.length > 1 || isTangled(part)));
  if (fork) return anyOf(fork.args.map((arg) => treeShaped(variables, and(...without(fork), arg), step)));
  return variables.some((each) => isRelationship(each) && body.free.includes(each))
    ? beyond()
    : leavesFirst(variables, body);
}
