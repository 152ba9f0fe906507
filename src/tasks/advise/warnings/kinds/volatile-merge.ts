// Warns of a MERGE that looks for a value which is new each time, and so is a CREATE.
import type { Call, ClauseOf, Expression } from '../../../../language/cypher/ast';
import { elementsOf } from '../../../../language/cypher/walk';
import { clockType, UUID_FUNCTIONS } from '../../../../language/values/functions';
import type { StatementView } from '../statement-view';
import type { Remark, WarningCheck } from '../warning-check';

export const volatileMerge: WarningCheck = {
  kind: 'volatile-merge',
  warnsOf: 'A MERGE key holds a clock or a random value, so it never matches.',
  start: () => ({ inStatement: volatileKeys }),
};

/** `date()` is the same all day, so a MERGE on it makes one node a day, as is meant. */
function isVolatileCall({ name, args }: Call): boolean {
  if (name === 'rand' || UUID_FUNCTIONS.has(name)) return true;
  const clock = clockType(name.replace(/\.realtime$/, ''), args.length);
  return clock !== undefined && clock !== 'DATE';
}

/** Only through what keeps values apart. Anything else may make a bucket, as `datetime().year` does, or a default. */
function isVolatile(value: Expression): boolean {
  if (value.kind === 'call') return value.name === 'tostring' ? value.args.some(isVolatile) : isVolatileCall(value);
  if (value.kind === 'property') return value.key.toLowerCase() === 'epochmillis' && isVolatile(value.subject);
  if (value.kind !== 'operator' || (value.operator !== '+' && value.operator !== '||')) return false;
  return isVolatile(value.left) || isVolatile(value.right);
}

function volatileKeyOf({ pattern }: ClauseOf<'merge'>): string | undefined {
  const entries = elementsOf(pattern).flatMap(({ properties }) =>
    properties?.kind === 'map' ? properties.entries : [],
  );
  return entries.find(({ value }) => isVolatile(value))?.key;
}

function volatileKeys(statement: StatementView): Remark[] {
  return statement.clausesOf('merge').flatMap((merge) => {
    const key = volatileKeyOf(merge);
    if (key === undefined) return [];
    const message = `${key} holds a clock or a random value, so this MERGE never matches existing data. Move ${key} to ON CREATE SET, or use CREATE`;
    return [{ message, location: statement.locate(merge) }];
  });
}
