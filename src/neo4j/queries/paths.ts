// Parts the step of a path into what a pattern can follow, and what it cannot.
import { LIMITS } from '../../base/limits';
import { allOf, anyOf } from '../../logic/terms/boolean';
import { exists, opened, substitute } from '../../logic/terms/rewrite';
import { conjuncts, freshVariable, type Term } from '../../logic/terms/term';

/** The ways to make a step, each as variables and conjuncts. */
function waysOf(
  formula: Term,
  variables: Term[],
  isHop: (part: Term) => boolean,
): { variables: Term[]; parts: readonly Term[] }[] {
  const parts = conjuncts(formula);
  const others = (part: Term): Term[] => parts.filter((each) => each !== part);
  const [inner, fork] = (['exists', 'or'] as const).map((kind) =>
    parts.find(({ op, free }) => op.kind === kind && free.length > 1),
  );
  if (parts.some(isHop) || !(inner ?? fork) || variables.length > LIMITS.queries.pathVariables) {
    return [{ variables, parts }];
  }
  if (!inner) {
    return (fork as Term).args.flatMap((each) => waysOf(allOf([...others(fork as Term), each]), variables, isHop));
  }
  const [more, body] = opened(inner);
  return waysOf(allOf([...others(inner), body]), [...variables, ...more], isHop);
}

export interface SplitStep {
  from: Term;
  to: Term;
  /** `along` says when this relationship, in either direction, is a step. */
  relationship: Term;
  along: Term;
  /** The atoms of which one says that it joins the two. */
  hops: Term[];
  /** The steps that follow no stored relationship, such as those that a migration creates. */
  across: Term;
}

export function splitStep(step: Term): SplitStep {
  const [[from, to], body] = opened(step);
  const isHop = ({ op, args }: Term): boolean =>
    op.kind === 'edge' && [from, to].every((end) => args.includes(end)) && !step.free.includes(args[2]);
  const relationship = freshVariable('relationship');
  const [along, across, hops]: Term[][] = [[], [], []];
  for (const { variables, parts } of waysOf(body, [], isHop)) {
    const hop = parts.find(isHop);
    if (!hop) across.push(exists(variables, allOf(parts)));
    else {
      hops.push(hop);
      along.push(
        substitute(
          exists(
            variables.filter((each) => each !== hop.args[2]),
            allOf(parts),
          ),
          [hop.args[2]],
          [relationship],
        ),
      );
    }
  }
  return { from, to, relationship, along: anyOf(along), hops, across: anyOf(across) };
}
