// The labels and literal values that a formula shows a node to have had at some time.
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { literal, valueOf } from './atoms';
import type { Site, Term } from './term';

/** Equal marks have the same `id`. */
export type Mark = { id: string } & ({ label: string } | { key: string; value: Value });

const labelMark = (name: string): Mark => ({ id: `:${name}`, label: name });
export const propertyMark = (key: string, value: Value): Mark => ({
  id: JSON.stringify([key, groupingKey(value)]),
  key,
  value,
});

/** Those that the site gives to all that it creates. */
export function marksOfSite({ labels, properties }: Site): Mark[] {
  const values = (properties.keys ?? []).flatMap((key) => {
    const value = valueOf(properties.valueOf(key) ?? literal(null)) ?? null;
    return value === null ? [] : [propertyMark(key, value)];
  });
  return [...labels.map(labelMark), ...values];
}

/** What `condition` says of the subject, in whichever way it holds. */
export function marksOf(subject: Term, condition: Term): Mark[] {
  const { op, args } = condition;
  if (!condition.free.includes(subject)) return [];
  spend();
  switch (op.kind) {
    case 'and':
    case 'exists':
      return args.flatMap((arg) => marksOf(subject, arg));
    case 'or':
      if (condition.size > LIMITS.regression.markedSize) return [];
      return commonMarks(args.map((arg) => marksOf(subject, arg)));
    case 'label':
      return args[0] === subject ? [labelMark(op.label)] : [];
    case 'same':
      if (!args.includes(subject)) return [];
      return args.flatMap((arg) => (arg.op.kind === 'created' ? marksOfSite(arg.op.site) : []));
    case 'equal':
      return marksOfEquality(subject, args[0], args[1]);
    default:
      // It is sound to know nothing.
      return [];
  }
}

function commonMarks([first, ...others]: Mark[][]): Mark[] {
  return first.filter(({ id }) => others.every((marks) => marks.some((each) => each.id === id)));
}

/** `equal` puts a literal on the right. */
function marksOfEquality(subject: Term, left: Term, right: Term): Mark[] {
  if (left.op.kind !== 'property' || left.args[0] !== subject || right.op.kind !== 'literal') return [];
  return [propertyMark(left.op.key, right.op.value)];
}
