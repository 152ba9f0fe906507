// A path after the updates may pass through created nodes. Each stretch of them becomes part of one step between old
// nodes, so that the closure is over old nodes alone.
import { and, anyOf, or } from '../terms/boolean';
import { copyVariables, exists, reach, stepOf, substitute } from '../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../terms/term';

export interface PathState {
  /** The regressed step, between old or created nodes. */
  hop(from: Term, to: Term): Term;
  same(a: Term, b: Term): Term;
  /** The created nodes that one step may lead to from this node, as terms over variables. */
  createdAfter(from: Term): Term[];
}

/** Created nodes of one kind follow each other, so a stretch has no greatest length. */
export class EndlessStretch extends Error {}

const isCreated = ({ op }: Term): boolean => op.kind === 'created';

/** Throws EndlessStretch. */
export function regressedReach(from: Term, to: Term, state: PathState): Term {
  const stretch = (a: Term, b: Term, passed: Term[]): Term => {
    const onward = state.createdAfter(a).map((shape) => {
      const row = copyVariables(shape.free);
      const next = substitute(shape, shape.free, row);
      const first = state.hop(a, next);
      if (first === FALSE) return FALSE;
      if (passed.includes(shape)) throw new EndlessStretch();
      return exists(row, and(first, stretch(next, b, [...passed, shape])));
    });
    return anyOf([state.hop(a, b), ...onward]);
  };
  const u = freshVariable('node');
  const v = freshVariable('node');
  const enters = isCreated(from) ? stretch(from, u, []) : TRUE;
  const leaves = isCreated(to) && enters !== FALSE ? stretch(v, to, []) : TRUE;
  const first = isCreated(from) ? u : from;
  const last = isCreated(to) ? v : to;
  const viaOld =
    enters === FALSE || leaves === FALSE
      ? FALSE
      : exists([u, v], and(enters, reach(stepOf([u, v], stretch(u, v, [])), first, last), leaves));
  return isCreated(from) && isCreated(to) ? or(state.same(from, to), stretch(from, to, []), viaOld) : viaOld;
}
