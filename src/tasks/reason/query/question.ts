// Reads a query as a union of patterns, each with the terms that it returns.
import { InputError, Unsupported } from '../../../base/errors';
import type { Clause, Expression, Query } from '../../../language/cypher/ast';
import { literalIn } from '../../../language/cypher/literal';
import { withParameters } from '../../../language/cypher/parameters';
import { aggregates, findAll } from '../../../language/cypher/walk';
import { element } from '../../../logic/terms/atoms';
import { substitute } from '../../../logic/terms/rewrite';
import type { Term } from '../../../logic/terms/term';
import { evaluatorFor } from '../../../logic/translate/reads/expression';
import { translateProjection } from '../../../logic/translate/reads/projection';
import { match } from '../../../logic/translate/reads/read-clauses';
import type { Reader } from '../../../logic/translate/symbolic/reader';
import { newClocks } from '../../../logic/translate/symbolic/reader';
import { ONE_ROW, type Rows } from '../../../logic/translate/symbolic/rows';
import type { CypherStep } from '../../../project/readers/cypher-file';
import { withoutCounting } from '../../../prover/solver/counting';
import { isAboutValues, obstacleIn, obstacleTo, type Pattern, patternsOf } from './patterns';

/** A pattern, and what the query returns for each match. An output is a value, or the variable of a node. */
export type ReturningPattern = Pattern & { outputs: Term[] };

export interface Question {
  query: Query;
  columns: string[];
  branches: ReturningPattern[];
}

function afterClause(clause: Clause, rows: Rows, reader: Reader): Rows {
  if (clause.kind === 'match' && !clause.optional) return match(clause, evaluatorFor(reader, rows));
  if (clause.kind !== 'with' && clause.kind !== 'return') {
    throw new Unsupported(clause.kind === 'match' ? 'OPTIONAL MATCH' : 'this clause');
  }
  if (aggregates(clause) || clause.skip || clause.limit) throw new Unsupported('an aggregate, SKIP or LIMIT');
  return translateProjection(
    { ...clause, distinct: false, orderBy: [] },
    evaluatorFor(reader, rows),
    ONE_ROW,
    new Map(),
  );
}

function outputOf(column: string, columns: string[], rows: Rows, reader: Reader): Term {
  const value = rows.scope.get(column);
  if (!value || rows.scope.size !== columns.length) throw new Unsupported('a UNION whose parts have different columns');
  if (value.kind === 'entity' && value.term.sort === 'node' && !value.nullable) return value.term;
  const term = evaluatorFor(reader, rows).term(value);
  if (!isAboutValues(term)) throw new Unsupported(obstacleIn(term));
  return term;
}

function returningPatterns(rows: Rows, columns: string[], reader: Reader): ReturningPattern[] {
  const outputs = columns.map((column) => outputOf(column, columns, rows, reader));
  // A position tells apart the paths between two nodes, of which the first is enough.
  const positions = rows.variables.filter(({ sort }) => sort === 'position');
  const firsts = positions.map(() => element(0, 'position'));
  const guard = substitute(rows.guard, positions, firsts);
  const variables = rows.variables.filter((each) => !positions.includes(each));
  return patternsOf(withoutCounting([guard]).formulas[0], variables).map((pattern) => {
    const obstacle = obstacleTo(pattern);
    if (obstacle) throw new Unsupported(obstacle);
    return { ...pattern, outputs };
  });
}

function refusal(what: string, at: number, { source }: CypherStep): InputError {
  const message = `query takes MATCH, WHERE, WITH, RETURN and UNION, and cannot answer for ${what}`;
  return new InputError(message, source.locate(at));
}

/** The query with a literal in the place of each parameter. Throws InputError. */
function withValues(statement: Query, params: Record<string, string>, { source }: CypherStep): Query {
  const query = withParameters(statement, (name): Expression | undefined => {
    if (!Object.hasOwn(params, name)) return undefined;
    return literalIn(params[name]) ?? { kind: 'literal', value: params[name] };
  });
  const [missing] = findAll(query, 'parameter');
  if (missing) throw new InputError(`the query needs --param ${missing.name}=VALUE`, source.locate(missing.at));
  return query;
}

/** Throws InputError unless the step is a query that adding to the graph can only give more rows. */
export function questionOf(step: CypherStep, params: Record<string, string> = {}): Question {
  const { statement } = step;
  if (statement.kind !== 'query' || statement.database !== undefined) throw refusal('this statement', 0, step);
  const query = withValues(statement, params, step);
  const reader = { time: 0, parameters: new Map(), outer: [], clocks: newClocks() };
  const branches: ReturningPattern[] = [];
  let columns: string[] | undefined;
  let blamed = 0;
  try {
    for (const clauses of query.branches) {
      let rows = ONE_ROW;
      for (const clause of clauses) {
        blamed = clause.at;
        rows = afterClause(clause, rows, reader);
      }
      if (clauses.at(-1)?.kind !== 'return') throw new Unsupported('a query without RETURN');
      blamed = clauses[0].at;
      columns ??= [...rows.scope.keys()];
      branches.push(...returningPatterns(rows, columns, reader));
    }
  } catch (error) {
    throw error instanceof Unsupported ? refusal(error.message, blamed, step) : error;
  }
  return { query, columns: columns ?? [], branches };
}
