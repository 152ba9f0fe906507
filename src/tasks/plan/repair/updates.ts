// What one update does: which rows it applies to, and what it makes of their atoms and properties.
import { byObject, memoized } from '../../../base/remembering';
import type { Update } from '../../../logic/terms/action';
import { edge } from '../../../logic/terms/atoms';
import { allOf } from '../../../logic/terms/boolean';
import type { PropertyWrites, Site, StateOp, Term } from '../../../logic/terms/term';

/** The rows of `variables` that satisfy the formula. */
export interface RowSet {
  variables: readonly Term[];
  formula: Term;
}

/** Unless the update creates something, a row starts with its subject. */
export function rowsUpdatedBy(update: Update, time: number): RowSet {
  if (update.kind === 'create') return { variables: update.site.parameters, formula: update.site.when };
  const { subject, when } = update;
  if (update.kind !== 'deleteRelationships') return { variables: [subject], formula: when };
  const type = update.types?.length === 1 ? update.types[0] : undefined;
  return { variables: [subject, ...update.ends], formula: allOf([when, edge(type, ...update.ends, subject, time)]) };
}

function holdsOfNew({ sort, labels }: Site, op: StateOp): boolean {
  switch (op.kind) {
    case 'edge':
      return sort === 'relationship' && (op.type ?? labels[0]) === labels[0];
    case 'alive':
      return sort === 'node';
    case 'label':
      return sort === 'node' && labels.includes(op.label);
    case 'property':
      return false;
  }
}

export const deletesType = ({ types, except }: Update & { kind: 'deleteRelationships' }, type: string): boolean =>
  types ? types.includes(type) : !except?.includes(type);

/**
 * What an atom is after the update has applied to its subject; undefined if the update has no say in it. `type` is
 * that of the subject, if it is a relationship and the update may pass it over.
 */
export function truthAfter(update: Update, op: StateOp, type?: string): boolean | undefined {
  switch (update.kind) {
    case 'create':
      return holdsOfNew(update.site, op) ? true : undefined;
    case 'label':
      return op.kind === 'label' && op.label === update.label ? update.present : undefined;
    case 'deleteNodes':
      return op.kind === 'alive' || op.kind === 'label' ? false : undefined;
    case 'deleteRelationships':
      return op.kind === 'edge' && (type === undefined || deletesType(update, type)) ? false : undefined;
    case 'properties':
      return undefined;
  }
}

const valuesIn = byObject((writes: PropertyWrites) => memoized((key: string) => writes.valueOf(key)));

/** What the update writes to a key of something of this sort. */
export function valueWritten(update: Update, sort: string, key: string): Term | undefined {
  if (update.kind === 'create' && update.site.sort === sort) return valuesIn(update.site.properties)(key);
  if (update.kind === 'properties' && update.subject.sort === sort) return valuesIn(update.properties)(key);
  return undefined;
}
