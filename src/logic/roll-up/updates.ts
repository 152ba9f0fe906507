// Rolls the updates that a Cypher statement makes up into the actions of description logic.
import type { DlAction } from '../../language/dl/ast';
import { anyMeet, conditionOf, symbolOf, symbolsWritten, type Update } from '../terms/action';
import { edge, same } from '../terms/atoms';
import { and } from '../terms/boolean';
import { exists, replace } from '../terms/rewrite';
import { freshVariable, type Site, subterms, type Term } from '../terms/term';
import { make } from '../terms/term-table';
import { asConcept, asRole } from './roll-up';

/** Whether an atom reads a state that the updates before `position` have since changed. */
export function readsEarlierState(atom: Term, updates: Update[], position: number): boolean {
  const symbol = symbolOf(atom);
  if (symbol === undefined || !('time' in atom.op)) return false;
  const since = updates.slice(Math.max(atom.op.time, 0), position);
  return anyMeet([symbol], since.flatMap(symbolsWritten));
}

const withoutTimes = (formula: Term): Term =>
  replace(formula, ({ op, sort, args }, rewrite) =>
    'time' in op ? make({ ...op, time: 0 }, sort, args.map(rewrite)) : undefined,
  );

/** Undefined for an update that description logic cannot express. */
export function asDlAction(updates: Update[], position: number): DlAction | undefined {
  const update = updates[position];
  const condition = conditionOf(update);
  // An action of description logic reads only the state just before it.
  if (subterms([condition]).some((atom) => readsEarlierState(atom, updates, position))) return undefined;
  const when = withoutTimes(condition);
  switch (update.kind) {
    case 'label': {
      const concept = asConcept(when, update.subject);
      return concept && { kind: 'updateLabel', label: update.label, add: update.present, concept };
    }
    case 'deleteRelationships':
      return asRemovalOfPairs(update, when);
    case 'create':
      return asAdditionOfPairs(update.site, when);
    case 'properties':
    case 'deleteNodes':
      return undefined;
  }
}

function asRemovalOfPairs(update: Update & { kind: 'deleteRelationships' }, when: Term): DlAction | undefined {
  const { subject, types } = update;
  if (types?.length !== 1) return undefined;
  const [type] = types;
  const [from, to] = update.ends;
  const role = asRole(exists([subject], and(edge(type, from, to, subject, 0), when)), from, to);
  return role && { kind: 'updateType', type, add: false, role };
}

/** Only for relationships without properties. */
function asAdditionOfPairs({ parameters, ends, labels, properties }: Site, when: Term): DlAction | undefined {
  if (!ends || properties.keys?.length !== 0) return undefined;
  const from = freshVariable('node');
  const to = freshVariable('node');
  const role = asRole(exists(parameters, and(when, same(from, ends[0]), same(to, ends[1]))), from, to);
  return role && { kind: 'updateType', type: labels[0], add: true, role };
}
