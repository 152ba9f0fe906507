// Drops searches that can find a row only where another does. A login that equals another's `toLower` shows that
// the two agree in `toLower`, so the search for that is enough.
import { replace, substitute } from '../../logic/terms/rewrite';
import { conjuncts, type Term } from '../../logic/terms/term';
import type { Conjunction } from '../../logic/terms/flatten';

/** Equal strings are the same in every way, unlike 1 and 1.0. */
const isText = ({ op }: Term): boolean => op.kind === 'apply' && op.fn.returns?.join() === 'STRING';

function implies({ variables, parts }: Conjunction, other: Conjunction): boolean {
  if (![variables, other.variables].every((each) => each.map(({ sort }) => sort).join() === 'node,node')) return false;
  return parts
    .flatMap(({ op, args }) => (op.kind === 'equal' ? [args, args.toReversed()] : []))
    .filter(([stored, computed]) => stored.op.kind === 'property' && isText(computed))
    .some(([stored, computed]) => {
      const rewritten = (part: Term): readonly Term[] =>
        conjuncts(replace(part, (term) => (term === stored ? computed : undefined)));
      const known = new Set(parts.flatMap(rewritten));
      return [variables, variables.toReversed()].some((order) =>
        other.parts
          .flatMap((part) => rewritten(substitute(part, other.variables, order)))
          .every((part) => known.has(part)),
      );
    });
}

export function withoutImplied(branches: Conjunction[]): Conjunction[] {
  const kept = new Set(branches);
  for (const branch of branches) {
    if ([...kept].some((other) => other !== branch && implies(branch, other))) kept.delete(branch);
  }
  return [...kept];
}
