// Turns the query that a runner asks before a migration into a rule that the migration requires.
import type { Snippet } from '../../base/source';
import type { Clause, ClauseOf, Expression } from '../../language/cypher/ast';
import { keepingAll, single } from '../../language/cypher/query-forms';
import type { Migration, Rule } from '../../language/model/migration';
import type { Condition } from '../runners/runner';
import { givesOneBoolean } from './condition-answers';
import type { StatementReader } from './cypher-file';

const READING_CLAUSES: Clause['kind'][] = ['match', 'with', 'unwind', 'return'];

function expectedValue(text: string): bigint | boolean | string {
  if (/^-?\d+$/.test(text)) return BigInt(text);
  if (/^true$/i.test(text)) return true;
  if (/^false$/i.test(text)) return false;
  return text;
}

/** `EXISTS { … WITH column WHERE column = expected RETURN * }`, for a query that ends in `RETURN column`. */
function returnsExpected(before: Clause[], last: ClauseOf<'with' | 'return'>, expected: string): Expression {
  const where: Expression = {
    kind: 'comparison',
    operator: '=',
    left: { kind: 'variable', name: last.items[0].name, at: 0 },
    right: { kind: 'literal', value: expectedValue(expected) },
  };
  const test = { ...last, kind: 'with', where } as const;
  return { kind: 'subquery', mode: 'exists', query: single([...before, test, keepingAll(last)]) };
}

const withoutSemicolon = (query: Snippet): Snippet => ({ ...query, text: query.text.replace(/[;\s]*$/, '') });

/** About the first condition whose answer may stop its runner. */
export function doubtAbout(conditions: Condition[], statements: StatementReader): Migration['runnerDoubt'] {
  const doubtful = conditions
    .filter(({ needsOneBoolean }) => needsOneBoolean)
    .map(({ query }) => withoutSemicolon(query))
    .find((query) => !givesOneBoolean(statements.statement(query).statement, query.text));
  const what = 'a precondition that may give other than one row with true or false, which would stop the run';
  return doubtful && { what, at: doubtful.locate(0) };
}

/** Undefined for a query that cannot serve as a rule. Assuming less is sound. */
export function ruleOfCondition(
  { query, expected, isAskedAtStart }: Condition,
  index: number,
  statements: StatementReader,
): Rule | undefined {
  const { statement } = statements.statement(withoutSemicolon(query));
  if (statement.kind !== 'query' || statement.branches.length !== 1) return undefined;
  const [clauses] = statement.branches;
  const last = clauses.at(-1);
  if (last?.kind !== 'return' || last.items.length !== 1) return undefined;
  if (!clauses.every(({ kind }) => READING_CLAUSES.includes(kind))) return undefined;

  const match: ClauseOf<'match'> = {
    kind: 'match',
    optional: false,
    patterns: [],
    where: returnsExpected(clauses.slice(0, -1), last, expected),
    at: 0,
    end: query.text.length,
  };
  return {
    name: `precondition-${index + 1}`,
    body: { kind: 'pattern', source: query, match, mustMatch: true },
    text: query.text,
    complaint: '',
    isAskedAtStart,
    location: query.locate(0),
  };
}
