// Fixes the time at which a formula is read.
import { replace } from './rewrite';
import { NOW, type Term } from './term';
import { make } from './term-table';

/** The atoms that read NOW read `time` instead. */
export function atTime(formula: Term, time: number): Term {
  return replace(formula, ({ op, sort, args }, rewrite) => {
    const readsNow = 'time' in op && op.time === NOW;
    return readsNow ? make({ ...op, time }, sort, args.map(rewrite)) : undefined;
  });
}
