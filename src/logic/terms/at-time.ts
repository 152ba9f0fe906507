// Fixes the time at which a formula is read.
import { replace } from './rewrite';
import { NOW, type Term } from './term';
import { make } from './term-table';

export const atTime = (formula: Term, time: number): Term =>
  replace(formula, ({ op, sort, args }, rewrite) =>
    'time' in op && op.time === NOW
      ? make(
          { ...op, time },
          sort,
          args.map((arg) => rewrite(arg)),
        )
      : undefined,
  );
