// Reads an action as changes to named nodes, each under a condition.
import type { Concept, DlAction, Individual, Role } from '../../../language/dl/ast';
import { bindingName } from '../../../language/dl/names';
import type { Term } from '../../../logic/terms/term';
import type { Facts } from './facts';

/** Gives one node a label, or two a relationship; or takes it away. */
export interface Change {
  name: string;
  nodes: [Individual] | [Individual, Individual];
  add: boolean;
  /** About the graph before the action. */
  when: Term;
}

type Pair = [Individual, Individual];

const joined = <Item>(a?: Item[], b?: Item[]): Item[] | undefined => a && b && [...a, ...b];

/** Names among which every member is; undefined if it may have others. */
function namesIn(concept: Concept): Individual[] | undefined {
  if (concept.kind === 'nominal') return [concept.individual];
  if (concept.kind === 'union') return joined(namesIn(concept.left), namesIn(concept.right));
  if (concept.kind === 'intersection') return namesIn(concept.left) ?? namesIn(concept.right);
  return concept.kind === 'bottom' ? [] : undefined;
}

/** The same for one end of a role. */
function namesAt(role: Role, end: 0 | 1): Individual[] | undefined {
  switch (role.kind) {
    case 'pair':
      return [end === 0 ? role.from : role.to];
    case 'identity':
      return namesIn(role.concept);
    case 'inverse':
      return namesAt(role.role, end === 0 ? 1 : 0);
    case 'domain':
    case 'range':
      return ((role.kind === 'domain') === (end === 0) ? namesIn(role.concept) : undefined) ?? namesAt(role.role, end);
    case 'either':
      return joined(namesAt(role.left, end), namesAt(role.right, end));
    case 'both':
      return namesAt(role.left, end) ?? namesAt(role.right, end);
    case 'except':
    case 'sequence':
      return namesAt(role.kind === 'sequence' && end === 1 ? role.right : role.left, end);
    default:
      return undefined;
  }
}

function pairsIn(role: Role): Pair[] | undefined {
  if (role.kind === 'either') return joined(pairsIn(role.left), pairsIn(role.right));
  const starts = namesAt(role, 0);
  const ends = namesAt(role, 1);
  return starts && ends && starts.flatMap((from) => ends.map((to): Pair => [from, to]));
}

/** Undefined if it can touch a node that has no name. */
export function changesOf(action: DlAction, facts: Facts): Change[] | undefined {
  const { add } = action;
  const changes =
    action.kind === 'updateLabel'
      ? namesIn(action.concept)?.map((node): Change => ({
          name: action.label,
          nodes: [node],
          add,
          when: facts.member(action.concept, node),
        }))
      : pairsIn(action.role)?.map((nodes): Change => ({
          name: action.type,
          nodes,
          add,
          when: facts.related(action.role, ...nodes),
        }));
  return changes && [...new Map(changes.map((each) => [JSON.stringify(each.nodes.map(bindingName)), each])).values()];
}
