// Every check in kinds/. The warnings about one statement, or about one migration as a whole, come in this order.
import { dataLoss } from './kinds/data-loss';
import { missingWith } from './kinds/missing-with';
import { notIdempotent } from './kinds/not-idempotent';
import { oldSyntax } from './kinds/old-syntax';
import { spelling } from './kinds/spelling';
import { uncheckedExpression } from './kinds/unchecked-expression';
import { volatileMerge } from './kinds/volatile-merge';
import type { WarningCheck } from './warning-check';

export const WARNING_CHECKS: WarningCheck[] = [
  dataLoss,
  spelling,
  uncheckedExpression,
  missingWith,
  volatileMerge,
  notIdempotent,
  oldSyntax,
];
