// Warns of a repeatable migration that does something more each time it runs.
import type { Location } from '../../../../base/errors';
import type { Clause, SetItem } from '../../../../language/cypher/ast';
import { findAll, shapeOf } from '../../../../language/cypher/walk';
import { leafSteps, type Migration } from '../../../../language/model/migration';
import { UUID_FUNCTIONS } from '../../../../language/values/functions';
import type { ValueOperator } from '../../../../language/values/operators';
import type { StatementView } from '../statement-view';
import type { Remark, WarningCheck } from '../warning-check';

export const notIdempotent: WarningCheck = {
  kind: 'not-idempotent',
  warnsOf: 'A repeatable migration does more on a second run.',
  start: () => ({ inMigration: effectsOfSecondRun }),
};

/** To apply one of these again gives another value. */
const ACCUMULATING = new Set<ValueOperator>(['+', '-', '*', '/', '^', '||']);

const onSecondRun = (effect: string, location: Location): Remark => ({
  message: `this migration is repeatable, but a second run ${effect}`,
  location,
});

const makesUuid = (tree: unknown): boolean => findAll(tree, 'call').some(({ name }) => UUID_FUNCTIONS.has(name));

/** A statement that tests for absence, or removes what it matched, may well find nothing the second time. */
function isGuarded(statement: StatementView): boolean {
  const { query } = statement;
  const tests = [...findAll(query, 'not'), ...findAll(query, 'isNull'), ...findAll(query, 'subquery')];
  return tests.length > 0 || statement.clausesOf('delete', 'remove').length > 0;
}

function effectOfSetting({ target, key, value }: SetItem & { kind: 'setProperty' }): string | undefined {
  const readsOldValue = (tree: unknown): boolean =>
    findAll(tree, 'property').some((read) => read.key === key && shapeOf(read.subject) === shapeOf(target));
  const accumulates = findAll(value, 'operator').some((node) => ACCUMULATING.has(node.operator) && readsOldValue(node));
  if (accumulates) return `changes ${key} again`;
  if (makesUuid(value) && !readsOldValue(value)) return `gives ${key} a new value`;
  return undefined;
}

function effectOfItems(items: SetItem[]): string | undefined {
  return findAll(items, 'setProperty')
    .map(effectOfSetting)
    .find((effect) => effect !== undefined);
}

function effectOf(clause: Clause): string | undefined {
  if (clause.kind === 'create') return 'creates this again';
  if (clause.kind === 'set') return effectOfItems(clause.items);
  if (clause.kind !== 'merge') return undefined;
  return effectOfItems(clause.onMatch.flat()) ?? (makesUuid(clause.pattern) ? 'creates this again' : undefined);
}

function repeatedWrites(statements: StatementView[]): Remark[] {
  const remarks: Remark[] = [];
  // What is created after a delete may only be rebuilt.
  let hasDeleted = false;
  for (const statement of statements) {
    if (statement.clausesOf('delete').length > 0) hasDeleted = true;
    if (isGuarded(statement)) continue;
    for (const clause of statement.clauses) {
      if (clause.kind === 'create' && hasDeleted) continue;
      const effect = effectOf(clause);
      if (effect) remarks.push(onSecondRun(effect, statement.locate(clause)));
    }
  }
  return remarks;
}

function failingSchemaCommands({ steps }: Migration): Remark[] {
  const commands = leafSteps(steps).filter((step) => step.kind === 'cypher');
  const dropped = new Set<string>();
  for (const { statement } of commands) {
    const isDrop = statement.kind === 'dropConstraint' || statement.kind === 'dropIndex';
    if (isDrop && statement.name !== undefined) dropped.add(statement.name);
  }
  const failing = commands.filter(({ statement }) => {
    const isCreate = statement.kind === 'createConstraint' || statement.kind === 'createIndex';
    return isCreate && !statement.ifNotExists && !dropped.has(statement.name ?? '');
  });
  return failing.map(({ source }) => onSecondRun('fails here. Add IF NOT EXISTS', source.locate(0)));
}

function effectsOfSecondRun(migration: Migration, statements: StatementView[]): Remark[] {
  if (!migration.isRepeatable) return [];
  return [...repeatedWrites(statements), ...failingSchemaCommands(migration)];
}
