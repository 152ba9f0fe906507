// Describes the updates that one Cypher statement makes.
import type { DlAction } from '../../language/dl/ast';
import { printName } from '../../language/values/print';
import { anyMeet, symbolOf, symbolsWritten, type Update } from '../terms/action';
import { created, edge, same } from '../terms/atoms';
import { and } from '../terms/boolean';
import type { TermPrinter } from '../terms/print';
import { exists, replace } from '../terms/rewrite';
import { freshVariable, subterms, type Term } from '../terms/term';
import { make } from '../terms/term-table';
import { asConcept, asRole } from './roll-up';

/** Whether an atom reads a state that the updates before `position` have since changed. */
export function readsEarlierState(atom: Term, updates: Update[], position: number): boolean {
  const symbol = symbolOf(atom);
  if (symbol === undefined || !('time' in atom.op)) return false;
  return anyMeet([symbol], updates.slice(Math.max(atom.op.time, 0), position).flatMap(symbolsWritten));
}

/** Undefined for an update that description logic cannot express. */
export function asDlAction(updates: Update[], position: number): DlAction | undefined {
  const update = updates[position];
  const { when } = update.kind === 'create' ? update.site : update;
  if (subterms([when]).some((atom) => readsEarlierState(atom, updates, position))) return undefined;
  const timeless = replace(when, ({ op, sort, args }, rewrite) =>
    'time' in op ? make({ ...op, time: 0 }, sort, args.map(rewrite)) : undefined,
  );
  if (update.kind === 'label') {
    const concept = asConcept(timeless, update.subject);
    return concept && { kind: 'updateLabel', label: update.label, add: update.present, concept };
  }
  if (update.kind === 'deleteRelationships' && update.types?.length === 1) {
    const { subject, ends, types } = update;
    const role = asRole(exists([subject], and(edge(types[0], ...ends, subject, 0), timeless)), ...ends);
    return role && { kind: 'updateType', type: types[0], add: false, role };
  }
  if (update.kind !== 'create' || !update.site.ends || update.site.properties.keys?.length !== 0) return undefined;
  const { parameters, ends, labels } = update.site;
  const from = freshVariable('node');
  const to = freshVariable('node');
  const role = asRole(exists(parameters, and(timeless, same(from, ends[0]), same(to, ends[1]))), from, to);
  return role && { kind: 'updateType', type: labels[0], add: true, role };
}

/** `keys` stands in for the keys of an update that may write any. */
export function printUpdate(update: Update, keys: string[], printer: TermPrinter): string {
  const { when } = update.kind === 'create' ? update.site : update;
  const forEach = (variables: readonly Term[]): string =>
    variables.length > 0 ? `for each ${printer.list(variables)} with ${printer.print(when)}: ` : '';
  if (update.kind === 'deleteRelationships') {
    const type = update.types?.map(printName).join('|') ?? 'relationship';
    return `${forEach([...update.ends, update.subject])}delete ${type}(${printer.list([...update.ends, update.subject])})`;
  }
  if (update.kind === 'deleteNodes') return `${forEach([update.subject])}delete ${printer.print(update.subject)}`;
  if (update.kind === 'label') {
    return `${forEach([update.subject])}${printName(update.label)} ${update.present ? '+=' : '-='} ${printer.print(update.subject)}`;
  }
  const { properties } = update.kind === 'create' ? update.site : update;
  const head = forEach(update.kind === 'create' ? update.site.parameters : [update.subject]);
  const entries = (properties.keys ?? keys).flatMap((key) => {
    const value = properties.valueOf(key);
    return value ? [`${printName(key)}: ${printer.print(value)}`] : [];
  });
  const map = `{${[...entries, ...(properties.keys ? [] : ['...'])].join(', ')}}`;
  if (update.kind === 'properties') return `${head}set ${printer.print(update.subject)} += ${map}`;
  const { site } = update;
  const name = printer.print(created(site, site.parameters));
  const labels = site.labels.map((label) => `:${printName(label)}`).join('');
  const inside = `${name}${labels}${map === '{}' ? '' : ` ${map}`}`;
  const [from, to] = site.ends?.map((end) => printer.print(end)) ?? [];
  return `${head}create ${site.ends ? `(${from})-[${inside}]->(${to})` : `(${inside})`}`;
}
