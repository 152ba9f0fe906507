// Parts the step of a path into what a pattern can follow, and what it cannot.
import { LIMITS } from '../../base/limits';
import { allOf, anyOf } from '../../logic/terms/boolean';
import { type Conjunction, conjunctionOf, flatten } from '../../logic/terms/flatten';
import { exists, opened, substitute } from '../../logic/terms/rewrite';
import { freshVariable, type Term } from '../../logic/terms/term';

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

/** The ways to make a step, each flattened until it shows a hop. */
function waysOf(body: Term, isHop: (part: Term) => boolean): Conjunction[] {
  return flatten(conjunctionOf([], body), {
    simplifies: true,
    choose({ variables, parts }) {
      if (parts.some(isHop) || variables.length > LIMITS.queries.pathVariables) return undefined;
      const joining = parts.filter(({ free }) => free.length > 1);
      return joining.find(({ op }) => op.kind === 'exists') ?? joining.find(({ op }) => op.kind === 'or');
    },
  });
}

export function splitStep(step: Term): SplitStep {
  const [[from, to], body] = opened(step);
  const isHop = ({ op, args }: Term): boolean =>
    op.kind === 'edge' && args.includes(from) && args.includes(to) && !step.free.includes(args[2]);
  const relationship = freshVariable('relationship');
  const along: Term[] = [];
  const across: Term[] = [];
  const hops: Term[] = [];
  for (const { variables, parts } of waysOf(body, isHop)) {
    const hop = parts.find(isHop);
    if (!hop) {
      across.push(exists(variables, allOf(parts)));
      continue;
    }
    const followed = hop.args[2];
    const others = variables.filter((each) => each !== followed);
    hops.push(hop);
    along.push(substitute(exists(others, allOf(parts)), [followed], [relationship]));
  }
  return { from, to, relationship, along: anyOf(along), hops, across: anyOf(across) };
}
