// The clauses that run each of some texts if its condition holds, as apoc.do.when does.
import type { Snippet } from '../../base/source';
import type { Clause, Expression } from '../cypher/ast';
import { hiddenName } from '../cypher/own-names';
import { withParameters } from '../cypher/parameters';
import { keepingAll } from '../cypher/query-forms';
import { projecting, subquery, variable } from './generated';
import { entriesOf, outlivesVariable, parseInnerQuery, withoutResult } from './inner-queries';
import type { ProcedureCall } from './model';

export interface Branch {
  condition: Expression;
  /** A branch without one does nothing. */
  text: Expression | undefined;
}

function bodyOf({ text }: Branch, names: string[], call: ProcedureCall, source: Snippet): Clause[] | undefined {
  if (!text) return [];
  const query = parseInnerQuery(text, names, call, source);
  if (query?.branches.length !== 1 || outlivesVariable(query.branches[0], names)) return undefined;
  return withoutResult(query.branches[0]);
}

/** A subquery that runs the body if the variable `condition` is true, with the parameters under their own names. */
function guarded(body: Clause[], condition: string, names: string[], call: ProcedureCall): Clause {
  const guard = { ...keepingAll(call), where: variable(condition, call) };
  const unhidden = names.map((key) => ({ key, value: variable(hiddenName(key), call) }));
  const clauses = withParameters(body, (name) => (names.includes(name) ? variable(name, call) : undefined));
  return subquery([guard, projecting(unhidden, call), ...clauses], call);
}

/** The texts have the entries of `parameterMap` as parameters and as variables. Undefined where there is no model. */
export function runBranches(
  branches: Branch[],
  parameterMap: Expression | undefined,
  call: ProcedureCall,
  source: Snippet,
): Clause[] | undefined {
  const parameters = entriesOf(parameterMap);
  if (!parameters) return undefined;
  const names = parameters.map(({ key }) => key);
  const bodies = branches.map((branch) => bodyOf(branch, names, call, source));
  if (!bodies.every((body) => body !== undefined)) return undefined;

  // All conditions and parameters are computed before any branch writes.
  const conditions = branches.map(({ condition }, index) => ({ key: hiddenName(String(index)), value: condition }));
  const given = parameters.map(({ key, value }) => ({ key: hiddenName(key), value }));
  const runs = bodies.map((body, index) => guarded(body, conditions[index].key, names, call));
  return [subquery([projecting([...conditions, ...given], call), ...runs], call, { imports: '*' })];
}
