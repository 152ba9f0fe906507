// Whether the other writes of a block change what a MERGE of the block looks for.
import { allOf, and, anyOf, truth } from '../../terms/boolean';
import { FALSE, type Term } from '../../terms/term';
import { hasLabel } from '../symbolic/labels';
import { someRow } from '../symbolic/rows';
import { entityValue } from '../symbolic/symbolic';
import { changesProperty, type CreateEvent, type PropertiesEvent, type WriteEvent } from './events';

type MergeEvent = CreateEvent & { mergedKeys: string[] };

const isMerge = (event: WriteEvent): event is MergeEvent => event.kind === 'create' && event.mergedKeys !== undefined;

/** For each MERGE among the events of a block, and each event: whether the event disturbs it. */
export function mergeDisturbances(events: WriteEvent[]): Term[] {
  return events.filter(isMerge).flatMap((merge) => events.map((event) => disturbs(event, merge, events)));
}

function disturbs(event: WriteEvent, merge: MergeEvent, events: WriteEvent[]): Term {
  const { sort, labels } = merge.site;
  const isSameSort = event.target.sort === sort;
  switch (event.kind) {
    case 'delete': {
      const mayBeSought = isSameSort && (event.types?.includes(labels[0]) ?? true);
      return truth(mayBeSought || event.detach);
    }
    case 'label':
      return truth(sort === 'node' && labels.includes(event.label));
    case 'create':
      return truth(isSameSort && createsMatch(event, merge, events));
    case 'properties':
      return isSameSort ? changesSoughtKey(event, merge) : FALSE;
    case 'barrier':
      return FALSE;
  }
}

/** Whether another clause creates something that the MERGE may find. */
function createsMatch(creation: CreateEvent, merge: MergeEvent, events: WriteEvent[]): boolean {
  const mayGainLabels = events.some(({ kind }) => kind === 'label');
  const fits = mayGainLabels || merge.site.labels.every((label) => creation.site.labels.includes(label));
  return fits && creation.span.at !== merge.span.at && !areTwins(creation, merge, events);
}

/** Two MERGEs of the same labels and keys, with no actions, create the same things whichever comes first. */
function areTwins(a: CreateEvent, b: CreateEvent, events: WriteEvent[]): boolean {
  const signature = ({ site, mergedKeys }: CreateEvent): string =>
    JSON.stringify([site.labels.toSorted(), mergedKeys?.toSorted()]);
  const isAloneInClause = ({ span }: CreateEvent): boolean =>
    events.filter((event) => event.span.at === span.at).length === 1;
  return signature(a) === signature(b) && isAloneInClause(a) && isAloneInClause(b);
}

function changesSoughtKey(event: PropertiesEvent, { site, mergedKeys }: MergeEvent): Term {
  const changes = mergedKeys.map((key) => changesProperty(event, key) ?? FALSE);
  const hasLabels = allOf(site.labels.map((label) => hasLabel(entityValue(event.target), label, event.before)));
  return someRow(event.rows, and(hasLabels, anyOf(changes)));
}
