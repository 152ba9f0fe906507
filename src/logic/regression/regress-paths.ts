// A path after the updates may pass through created nodes. Each stretch of them becomes part of one step between old
// nodes, so that the closure is over old nodes alone.
import { and, anyOf, or } from '../terms/boolean';
import { copyVariables, exists, reach, stepOf, substitute } from '../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../terms/term';
import { isCreated, sameElement } from './shapes';

export interface PathState {
  /** The regressed step, between old or created nodes. */
  hop(from: Term, to: Term): Term;
  /** The created nodes that one step may lead to from this node, as terms over variables. */
  createdAfter(from: Term): Term[];
}

/** Created nodes of one kind follow each other, so a stretch has no greatest length. */
export class EndlessStretch extends Error {}

/** One or more steps lead from `from` to `to`, with only created nodes between. `passed` has the shapes on the way. */
function stretch(from: Term, to: Term, state: PathState, passed: Term[] = []): Term {
  const onward = state.createdAfter(from).map((shape) => {
    const row = copyVariables(shape.free);
    const next = substitute(shape, shape.free, row);
    const first = state.hop(from, next);
    if (first === FALSE) return FALSE;
    if (passed.includes(shape)) throw new EndlessStretch();
    return exists(row, and(first, stretch(next, to, state, [...passed, shape])));
  });
  return anyOf([state.hop(from, to), ...onward]);
}

/** A path that has an old node: a stretch to its first old node, stretches on to its last, and one to the end. */
function throughOldNodes(from: Term, to: Term, state: PathState): Term {
  const u = freshVariable('node');
  const v = freshVariable('node');
  const enters = isCreated(from) ? stretch(from, u, state) : TRUE;
  if (enters === FALSE) return FALSE;
  const leaves = isCreated(to) ? stretch(v, to, state) : TRUE;
  if (leaves === FALSE) return FALSE;
  const firstOld = isCreated(from) ? u : from;
  const lastOld = isCreated(to) ? v : to;
  const step = stepOf([u, v], stretch(u, v, state));
  return exists([u, v], and(enters, reach(step, firstOld, lastOld), leaves));
}

/** Throws EndlessStretch. */
export function regressedReach(from: Term, to: Term, state: PathState): Term {
  const viaOld = throughOldNodes(from, to, state);
  if (!isCreated(from) || !isCreated(to)) return viaOld;
  return or(sameElement(from, to), stretch(from, to, state), viaOld);
}
