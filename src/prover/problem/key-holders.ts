// Carries "no node has this key" from the start of a migration to any later statement, in constant time. Whoever has
// the key by then got it from one of the updates that can write it, and still bears the marks of that update's subject.
import { LIMITS } from '../../base/limits';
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

interface Writer {
  time: number;
  marks: Mark[];
}

/** The writers of each key, by its `groupingKey`. Of those with the same marks, only the first is kept. */
type Writers = Map<string, Map<string, Writer>>;
const ANY_KEY = '';

type Values = readonly Value[] | undefined;

/** The values that a term can have, or undefined if they are not literals. A fresh UUID is no literal. */
function literalsOf(term: Term, isUnchanged?: (term: Term) => boolean): Values {
  const { op, args } = term;
  if (op.kind === 'literal') return [op.value];
  if (op.kind === 'choice') {
    const { column, options } = op.choice;
    return column?.cells ?? (options && literalsOf(options.value));
  }
  if (op.kind === 'uuid' || isUnchanged?.(term)) return [];
  if (op.kind !== 'ite' || term.size > LIMITS.proofs.keyValueSize) return undefined;
  const [some, others] = args.slice(1).map((branch) => literalsOf(branch, isUnchanged));
  return some && others && [...some, ...others];
}

export class KeyHolders {
  private readonly writtenKeys = new Set<string>();
  private readonly removedLabels = new Set<string>();
  private writesAnyKey = false;
  private readonly writers = new Map<Constraint, Writers>();

  constructor(private readonly updates: readonly Update[]) {
    for (const update of updates) {
      if (update.kind === 'label' && !update.present) this.removedLabels.add(update.label);
      if (update.kind !== 'properties' || update.subject.sort !== 'node') continue;
      this.writesAnyKey ||= !update.properties.keys;
      for (const key of update.properties.keys ?? []) this.writtenKeys.add(key);
    }
  }

  /** Those that no update takes away. */
  private lasting(marks: Mark[]): Mark[] {
    return marks.filter((mark) =>
      'label' in mark ? !this.removedLabels.has(mark.label) : !this.writesAnyKey && !this.writtenKeys.has(mark.key),
    );
  }

  /** For each property of the constraint, the values that the update's subject can have afterwards. */
  private valuesAfter(update: Update, time: number, { keys }: Constraint, marks: Mark[]): Values[] {
    return keys.map((key) => {
      if (update.kind === 'create') return literalsOf(update.site.properties.valueOf(key) ?? literal(null));
      const written = update.kind === 'properties' ? update.properties.valueOf(key) : undefined;
      const isUnchanged = ({ op, args }: Term): boolean =>
        op.kind === 'property' && op.key === key && op.time === time && args[0] === update.subject;
      // A node whose only key stays as it was does not become a holder.
      if (written) return literalsOf(written, keys.length === 1 ? isUnchanged : undefined);
      const mark = marks.find((each) => 'key' in each && each.key === key);
      return mark && 'value' in mark ? [mark.value] : undefined;
    });
  }

  private writersFor(constraint: Constraint): Writers {
    const writers: Writers = new Map();
    this.updates.forEach((update, time) => {
      if (!canGiveKey(update, constraint)) return;
      const all = update.kind === 'create' ? marksOfSite(update.site) : marksOf(update.subject, update.when);
      const marks = this.lasting(all);
      const signature = marks.map(({ id }) => id).join();
      for (const key of keysAmong(this.valuesAfter(update, time, constraint, marks)) ?? [ANY_KEY]) {
        const known = writers.get(key) ?? new Map<string, Writer>();
        if (!known.has(signature) && known.size <= LIMITS.proofs.keyWriters) known.set(signature, { time, marks });
        writers.set(key, known);
      }
    });
    return writers;
  }

  /** What holds after `time` updates if no node had one of the keys at the start. Undefined if nothing simple does. */
  factAbout(constraint: Constraint, written: LiteralKeys, time: number): Term | undefined {
    if (constraint.entity !== 'node') return undefined;
    const all = this.writers.get(constraint) ?? this.writersFor(constraint);
    this.writers.set(constraint, all);
    const ofEachKey = [ANY_KEY, ...written.keys.map(groupingKey)].map(
      (key) => all.get(key) ?? new Map<string, Writer>(),
    );
    const earlier = ofEachKey.map((own) => [...own].filter(([, writer]) => writer.time < time));
    const writers = [...new Map(earlier.flat()).values()];
    if (writers.length > LIMITS.proofs.keyWriters) return undefined;
    const node = freshVariable('node');
    const bears = (mark: Mark): Term =>
      'label' in mark ? label(mark.label, node, NOW) : equal(property(mark.key, node, NOW), literal(mark.value));
    const values = constraint.keys.map((key) => property(key, node, NOW));
    const isHolder = and(label(constraint.label, node, NOW), isAmongKeys(values, written));
    return forall([node], implies(isHolder, anyOf(writers.map(({ marks }) => allOf(marks.map(bears))))));
  }
}

function canGiveKey(update: Update, { label: covered, keys }: Constraint): boolean {
  if (update.kind === 'create') return update.site.sort === 'node' && update.site.labels.includes(covered);
  if (update.kind === 'label') return update.present && update.label === covered;
  if (update.kind !== 'properties' || update.subject.sort !== 'node') return false;
  return update.properties.keys?.some((key) => keys.includes(key)) ?? true;
}

/** Each way to pick one value for each property. Undefined if they are not all known, or too many. */
function keysAmong(options: Values[]): string[] | undefined {
  if (options.some((values) => values?.every((value) => value === null))) return [];
  if (!options.every((values) => values !== undefined)) return undefined;
  const most = Math.max(LIMITS.proofs.keysOfWriter, ...options.map(({ length }) => length));
  return combinations(options, most)?.map(groupingKey);
}
