// The labels and literal values that a formula shows a node to have had at some time.
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { literal, valueOf } from './atoms';
import type { Site, Term } from './term';

/** Equal marks have the same `id`. */
export type Mark = { id: string } & ({ label: string } | { key: string; value: Value });

export const labelMark = (name: string): Mark => ({ id: `:${name}`, label: name });
export const propertyMark = (key: string, value: Value): Mark => ({
  id: JSON.stringify([key, groupingKey(value)]),
  key,
  value,
});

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
  if (op.kind === 'and' || op.kind === 'exists') return args.flatMap((arg) => marksOf(subject, arg));
  if (op.kind === 'or') {
    const [first, ...others] =
      condition.size > LIMITS.regression.markedSize ? [[]] : args.map((arg) => marksOf(subject, arg));
    return first.filter(({ id }) => others.every((marks) => marks.some((each) => each.id === id)));
  }
  if (op.kind === 'label') return args[0] === subject ? [labelMark(op.label)] : [];
  if (op.kind === 'same' && args.includes(subject)) {
    return args.flatMap((arg) => (arg.op.kind === 'created' ? marksOfSite(arg.op.site) : []));
  }
  const read = args.at(0);
  const value = args.length === 2 ? valueOf(args[1]) : undefined;
  const isTest = op.kind === 'equal' && read?.args[0] === subject && value !== undefined;
  return isTest && read.op.kind === 'property' ? [propertyMark(read.op.key, value)] : [];
}
