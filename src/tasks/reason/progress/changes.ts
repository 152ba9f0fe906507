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

const concatenated = <Item>(a?: Item[], b?: Item[]): Item[] | undefined => a && b && [...a, ...b];

/** Names among which every member is; undefined if it may have others. */
function namesIn(concept: Concept): Individual[] | undefined {
  if (concept.kind === 'nominal') return [concept.individual];
  if (concept.kind === 'union') return concatenated(namesIn(concept.left), namesIn(concept.right));
  if (concept.kind === 'intersection') return namesIn(concept.left) ?? namesIn(concept.right);
  return concept.kind === 'bottom' ? [] : undefined;
}

/** The same for one end of a role. */
function namesAt(role: Role, end: 'from' | 'to'): Individual[] | undefined {
  switch (role.kind) {
    case 'pair':
      return [role[end]];
    case 'identity':
      return namesIn(role.concept);
    case 'inverse':
      return namesAt(role.role, end === 'from' ? 'to' : 'from');
    case 'domain':
    case 'range': {
      const restrictedEnd = role.kind === 'domain' ? 'from' : 'to';
      const names = end === restrictedEnd ? namesIn(role.concept) : undefined;
      return names ?? namesAt(role.role, end);
    }
    case 'either':
      return concatenated(namesAt(role.left, end), namesAt(role.right, end));
    case 'both':
      return namesAt(role.left, end) ?? namesAt(role.right, end);
    case 'except':
      return namesAt(role.left, end);
    case 'sequence':
      return namesAt(end === 'from' ? role.left : role.right, end);
    case 'type':
    case 'star':
      return undefined;
  }
}

function pairsIn(role: Role): Pair[] | undefined {
  if (role.kind === 'either') return concatenated(pairsIn(role.left), pairsIn(role.right));
  const starts = namesAt(role, 'from');
  const ends = namesAt(role, 'to');
  return starts && ends && starts.flatMap((from) => ends.map((to): Pair => [from, to]));
}

function labelChanges({ label, add, concept }: DlAction & { kind: 'updateLabel' }, facts: Facts): Change[] | undefined {
  return namesIn(concept)?.map((node) => ({ name: label, nodes: [node], add, when: facts.member(concept, node) }));
}

function typeChanges({ type, add, role }: DlAction & { kind: 'updateType' }, facts: Facts): Change[] | undefined {
  return pairsIn(role)?.map((nodes) => ({ name: type, nodes, add, when: facts.related(role, ...nodes) }));
}

/** One for each node or pair. Undefined if it can touch a node that has no name. */
export function changesOf(action: DlAction, facts: Facts): Change[] | undefined {
  const changes = action.kind === 'updateLabel' ? labelChanges(action, facts) : typeChanges(action, facts);
  if (!changes) return undefined;
  const byNodes = new Map(changes.map((change) => [JSON.stringify(change.nodes.map(bindingName)), change]));
  return [...byNodes.values()];
}
