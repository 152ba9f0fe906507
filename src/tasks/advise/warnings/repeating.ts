// Warnings about a repeatable migration that does something more each time it runs.
import type { Clause } from '../../../language/cypher/ast';
import { findAll, shapeOf } from '../../../language/cypher/walk';
import { leafSteps, type Migration, type Warning } from '../../../language/model/migration';
import { UUID_FUNCTIONS } from '../../../language/values/functions';
import { statementsOf, type StatementView } from './statement-view';

/** A statement that tests for absence, or removes what it matched, may well find nothing the second time. */
function isGuarded({ query, clauses }: StatementView): boolean {
  const tests = [...findAll(query, 'not'), ...findAll(query, 'isNull'), ...findAll(query, 'subquery')];
  return tests.length > 0 || clauses.some(({ kind }) => kind === 'delete' || kind === 'remove');
}

function effectOf(clause: Clause): string | undefined {
  if (clause.kind === 'create') return 'creates this again';
  const items = clause.kind === 'set' ? clause.items : clause.kind === 'merge' ? clause.onMatch.flat() : [];
  for (const item of findAll(items, 'setProperty')) {
    const own = shapeOf({ kind: 'property', subject: item.target, key: item.key });
    const isOwn = (tree: unknown): boolean =>
      findAll(tree, 'property').some(({ subject, key }) => shapeOf({ kind: 'property', subject, key }) === own);
    if (findAll(item.value, 'operator').some((node) => /^([-+*/^]|\|\|)$/.test(node.operator) && isOwn(node))) {
      return `changes ${item.key} again`;
    }
    if (!isOwn(item.value) && findAll(item.value, 'call').some(({ name }) => UUID_FUNCTIONS.has(name))) {
      return `gives ${item.key} a new value`;
    }
  }
  const isFresh =
    clause.kind === 'merge' && findAll(clause.pattern, 'call').some(({ name }) => UUID_FUNCTIONS.has(name));
  return isFresh ? 'creates this again' : undefined;
}

export function repeating(migration: Migration): Warning[] {
  if (!migration.isRepeatable) return [];
  const warning = (effect: string, location: Warning['location']): Warning => ({
    kind: 'not-idempotent',
    message: `this migration is repeatable, but a second run ${effect}`,
    location,
  });
  const statements = statementsOf(migration);
  const cleared = statements.findIndex(({ clauses }) => clauses.some(({ kind }) => kind === 'delete'));
  const data = statements.flatMap((statement, index) =>
    statement.clauses.flatMap((clause) => {
      const isRebuilt = clause.kind === 'create' && cleared >= 0 && cleared < index;
      const effect = isGuarded(statement) || isRebuilt ? undefined : effectOf(clause);
      return effect ? [warning(effect, statement.locate(clause))] : [];
    }),
  );
  const commands = leafSteps(migration.steps).filter((step) => step.kind === 'cypher');
  const dropped = new Set(commands.flatMap(({ statement }) => ('ifExists' in statement ? (statement.name ?? []) : [])));
  const unguarded = commands.filter(
    ({ statement }) => 'ifNotExists' in statement && !statement.ifNotExists && !dropped.has(statement.name ?? ''),
  );
  return [...data, ...unguarded.map(({ source }) => warning('fails here. Add IF NOT EXISTS', source.locate(0)))];
}
