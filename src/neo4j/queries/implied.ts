// Drops searches that can find a row only where another does. A login that equals another's `toLower` shows that
// the two agree in `toLower`, so the search for that is enough.
import type { Conjunction } from '../../logic/terms/flatten';
import { replace, substitute } from '../../logic/terms/rewrite';
import { conjuncts, type Term } from '../../logic/terms/term';

/** A property that is said to equal a computed string. */
interface TextEquation {
  stored: Term;
  computed: Term;
}

/** Equal strings are the same in every way, unlike 1 and 1.0. */
const isText = ({ op }: Term): boolean => op.kind === 'apply' && op.fn.returns?.join() === 'STRING';

export const isAboutTwoNodes = ({ variables }: Conjunction): boolean =>
  variables.length === 2 && variables.every(({ sort }) => sort === 'node');

function textEquationsIn({ op, args }: Term): TextEquation[] {
  if (op.kind !== 'equal') return [];
  const readings = [
    { stored: args[0], computed: args[1] },
    { stored: args[1], computed: args[0] },
  ];
  return readings.filter(({ stored, computed }) => stored.op.kind === 'property' && isText(computed));
}

/** Whether the branch, given its equation, has every part of the other, with the two nodes in either order. */
function impliesBy({ stored, computed }: TextEquation, { variables, parts }: Conjunction, other: Conjunction): boolean {
  const rewritten = (part: Term): readonly Term[] =>
    conjuncts(replace(part, (term) => (term === stored ? computed : undefined)));
  const known = new Set(parts.flatMap(rewritten));
  return [variables, variables.toReversed()].some((order) => {
    const wanted = other.parts.flatMap((part) => rewritten(substitute(part, other.variables, order)));
    return wanted.every((part) => known.has(part));
  });
}

function impliesBranch(branch: Conjunction, other: Conjunction): boolean {
  if (!isAboutTwoNodes(branch) || !isAboutTwoNodes(other)) return false;
  return branch.parts.flatMap(textEquationsIn).some((equation) => impliesBy(equation, branch, other));
}

export function withoutImplied(branches: Conjunction[]): Conjunction[] {
  const kept = new Set(branches);
  for (const branch of branches) {
    if ([...kept].some((other) => other !== branch && impliesBranch(branch, other))) kept.delete(branch);
  }
  return [...kept];
}
