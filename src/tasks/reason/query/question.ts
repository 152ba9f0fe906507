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
import { ONE_ROW, type Rows } from '../../../logic/translate/symbolic/rows';
import type { CypherStep } from '../../../project/readers/cypher-file';
import { withoutCounting } from '../../../prover/solver/counting';
import { isAboutValues, obstacleIn, obstacleTo, type Pattern, patternsOf } from './patterns';

/** An output is a value, or the variable of a node. */
export type Branch = Pattern & { outputs: Term[] };

export interface Question {
  query: Query;
  columns: string[];
  branches: Branch[];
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

function branchesOf(rows: Rows, columns: string[], reader: Reader): Branch[] {
  const outputs = columns.map((name) => {
    const value = rows.scope.get(name);
    if (!value || rows.scope.size !== columns.length) {
      throw new Unsupported('a UNION whose parts have different columns');
    }
    if (value.kind === 'entity' && value.term.sort === 'node' && !value.nullable) return value.term;
    const term = evaluatorFor(reader, rows).term(value);
    if (!isAboutValues(term)) throw new Unsupported(obstacleIn(term));
    return term;
  });
  // A position tells apart the paths between two nodes, of which the first is enough.
  const positions = rows.variables.filter(({ sort }) => sort === 'position');
  const guard = substitute(
    rows.guard,
    positions,
    positions.map(() => element(0, 'position')),
  );
  const variables = rows.variables.filter((each) => !positions.includes(each));
  return patternsOf(withoutCounting([guard]).formulas[0], variables).map((pattern) => {
    const obstacle = obstacleTo(pattern);
    if (obstacle) throw new Unsupported(obstacle);
    return { ...pattern, outputs };
  });
}

/** Throws InputError unless the step is a query that adding to the graph can only give more rows. */
export function questionOf({ statement, source }: CypherStep, params: Record<string, string> = {}): Question {
  const refuse = (what: string, at = 0): never => {
    throw new InputError(
      `query takes MATCH, WHERE, WITH, RETURN and UNION, and cannot answer for ${what}`,
      source.locate(at),
    );
  };
  if (statement.kind !== 'query' || statement.database !== undefined) return refuse('this statement');
  const query = withParameters(statement, (name): Expression | undefined =>
    Object.hasOwn(params, name) ? (literalIn(params[name]) ?? { kind: 'literal', value: params[name] }) : undefined,
  );
  for (const { name, at } of findAll(query, 'parameter')) {
    throw new InputError(`the query needs --param ${name}=VALUE`, source.locate(at));
  }
  const reader = { time: 0, parameters: new Map(), outer: [], clocks: new Map<string, Term>() };
  let columns = undefined as string[] | undefined;
  let place = 0;
  try {
    const branches = query.branches.flatMap((clauses) => {
      const rows = clauses.reduce(
        (before, clause) => ((place = clause.at), afterClause(clause, before, reader)),
        ONE_ROW,
      );
      if (clauses.at(-1)?.kind !== 'return') throw new Unsupported('a query without RETURN');
      place = clauses[0].at;
      return branchesOf(rows, (columns ??= [...rows.scope.keys()]), reader);
    });
    return { query, columns: columns ?? [], branches };
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return refuse(error.message, place);
  }
}
