// Carries "no node has this key" from the start of a migration to any later statement, in constant time. Whoever has
// the key by then got it from one of the updates that can write it, and still bears the marks of that update's subject.
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import type { Constraint } from '../../language/model/constraint';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import type { Update } from '../../logic/terms/action';
import { equal, label, literal, property } from '../../logic/terms/atoms';
import { allOf, and, anyOf, implies } from '../../logic/terms/boolean';
import { combinations, type LiteralKeys } from '../../logic/terms/literal-keys';
import { type Mark, marksOf, marksOfSite } from '../../logic/terms/marks';
import { forall } from '../../logic/terms/rewrite';
import { freshVariable, NOW, type Term } from '../../logic/terms/term';
import { isAmongKeys } from '../../logic/translate/rule';
import { mayWriteKeyOf } from './covered-writes';

/** An update that can give a node a key. */
interface KeyWriter {
  time: number;
  /** Those that its subject bears for the rest of the migration. */
  marks: Mark[];
}

/** By the ids of their marks. Of those with the same marks, only the first is kept. */
type WritersOfKey = Map<string, KeyWriter>;

/** In place of a key's `groupingKey`, for the writers whose keys are not known. */
const ANY_KEY = '';

/** Undefined if they are not all literals. */
type PossibleValues = readonly Value[] | undefined;

/** The literals that a term can be. A fresh UUID is none of them. */
function literalsOf(term: Term, isUnchanged?: (term: Term) => boolean): PossibleValues {
  const { op, args } = term;
  if (op.kind === 'literal') return [op.value];
  if (op.kind === 'choice') {
    const { column, options } = op.choice;
    return column?.cells ?? (options && literalsOf(options.value));
  }
  if (op.kind === 'uuid' || isUnchanged?.(term)) return [];
  if (op.kind !== 'ite' || term.size > LIMITS.proofs.keyValueSize) return undefined;
  const ifTrue = literalsOf(args[1], isUnchanged);
  const ifFalse = literalsOf(args[2], isUnchanged);
  return ifTrue && ifFalse && [...ifTrue, ...ifFalse];
}

function canGiveKey(update: Update, constraint: Constraint): boolean {
  switch (update.kind) {
    case 'create':
      return update.site.sort === 'node' && update.site.labels.includes(constraint.label);
    case 'label':
      return update.present && update.label === constraint.label;
    case 'properties':
      return update.subject.sort === 'node' && mayWriteKeyOf(constraint, update.properties.keys);
    case 'deleteNodes':
    case 'deleteRelationships':
      return false;
  }
}

/** For each property of the constraint, the values that the update's subject can have afterwards. */
function valuesAfter(update: Update, { time, marks }: KeyWriter, { keys }: Constraint): PossibleValues[] {
  return keys.map((key) => {
    if (update.kind === 'create') return literalsOf(update.site.properties.valueOf(key) ?? literal(null));
    const written = update.kind === 'properties' ? update.properties.valueOf(key) : undefined;
    if (!written) {
      const mark = marks.find((each) => 'key' in each && each.key === key);
      return mark && 'value' in mark ? [mark.value] : undefined;
    }
    const isUnchanged = ({ op, args }: Term): boolean =>
      op.kind === 'property' && op.key === key && op.time === time && args[0] === update.subject;
    // A node whose only key stays as it was does not become a holder.
    return literalsOf(written, keys.length === 1 ? isUnchanged : undefined);
  });
}

/** Each way to pick one value for each property. Undefined if they are not all known, or too many. */
function keysAmong(options: PossibleValues[]): string[] | undefined {
  const lacksProperty = options.some((values) => values?.every((value) => value === null));
  if (lacksProperty) return [];
  if (!options.every((values) => values !== undefined)) return undefined;
  const most = Math.max(LIMITS.proofs.keysOfWriter, ...options.map(({ length }) => length));
  return combinations(options, most)?.map(groupingKey);
}

function bears(node: Term, mark: Mark): Term {
  if ('label' in mark) return label(mark.label, node, NOW);
  return equal(property(mark.key, node, NOW), literal(mark.value));
}

export class KeyHolders {
  private readonly writtenKeys = new Set<string>();
  private readonly removedLabels = new Set<string>();
  private writesAnyKey = false;
  private readonly writersByKey = byObject((constraint: Constraint) => this.indexWriters(constraint));

  constructor(private readonly updates: readonly Update[]) {
    for (const update of updates) {
      if (update.kind === 'label' && !update.present) this.removedLabels.add(update.label);
      if (update.kind !== 'properties' || update.subject.sort !== 'node') continue;
      if (!update.properties.keys) this.writesAnyKey = true;
      for (const key of update.properties.keys ?? []) this.writtenKeys.add(key);
    }
  }

  /** What holds after `time` updates if no node had one of the keys at the start. Undefined if nothing simple does. */
  factAbout(constraint: Constraint, written: LiteralKeys, time: number): Term | undefined {
    if (constraint.entity !== 'node') return undefined;
    const writers = this.writersBefore(time, constraint, written);
    if (writers.length > LIMITS.proofs.keyWriters) return undefined;
    const node = freshVariable('node');
    const values = constraint.keys.map((key) => property(key, node, NOW));
    const isHolder = and(label(constraint.label, node, NOW), isAmongKeys(values, written));
    const origins = writers.map(({ marks }) => allOf(marks.map((mark) => bears(node, mark))));
    return forall([node], implies(isHolder, anyOf(origins)));
  }

  private writersBefore(time: number, constraint: Constraint, written: LiteralKeys): KeyWriter[] {
    const index = this.writersByKey(constraint);
    const earlier: WritersOfKey = new Map();
    for (const key of [ANY_KEY, ...written.keys.map(groupingKey)]) {
      for (const [signature, writer] of index.get(key) ?? []) {
        if (writer.time < time) earlier.set(signature, writer);
      }
    }
    return [...earlier.values()];
  }

  private indexWriters(constraint: Constraint): Map<string, WritersOfKey> {
    const index = new Map<string, WritersOfKey>();
    this.updates.forEach((update, time) => {
      if (!canGiveKey(update, constraint)) return;
      const marks = update.kind === 'create' ? marksOfSite(update.site) : marksOf(update.subject, update.when);
      const writer = { time, marks: marks.filter((mark) => this.isLasting(mark)) };
      const signature = writer.marks.map(({ id }) => id).join();
      for (const key of keysAmong(valuesAfter(update, writer, constraint)) ?? [ANY_KEY]) {
        const known = index.get(key) ?? new Map<string, KeyWriter>();
        // One more than the limit is kept, so that `factAbout` can tell that there are too many.
        if (!known.has(signature) && known.size <= LIMITS.proofs.keyWriters) known.set(signature, writer);
        index.set(key, known);
      }
    });
    return index;
  }

  /** Whether no update takes it away. */
  private isLasting(mark: Mark): boolean {
    if ('label' in mark) return !this.removedLabels.has(mark.label);
    return !this.writesAnyKey && !this.writtenKeys.has(mark.key);
  }
}
