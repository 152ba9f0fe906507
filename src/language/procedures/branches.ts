// The clauses that run the first of some texts whose condition holds, as apoc.do.when and its like do.
import type { Snippet } from '../../base/source';
import type { Clause, Expression } from '../cypher/ast';
import { hiddenName } from '../cypher/own-names';
import { withParameters } from '../cypher/parameters';
import { keepingAll } from '../cypher/query-forms';
import { constantOf, writesData } from '../cypher/walk';
import { projecting, subquery, throwing, variable } from './generated';
import { entriesOf, type Given, outlivesVariable, parseInnerQuery, textOf, withoutResult } from './inner-queries';
import type { ProcedureCall } from './model';

export interface Branch {
  condition: Expression;
  /** A branch without one does nothing. */
  text: Expression | undefined;
}

export interface Choice {
  branches: Branch[];
  /** Its entries are the parameters of each text. */
  parameters: Expression | undefined;
  /** Otherwise the entries are variables too. */
  hasNoVariables?: boolean;
}

/** For the places where APOC takes '' to mean that nothing is to be done. */
export const unlessEmpty = (text: Expression | undefined): Expression | undefined =>
  textOf(text) === '' ? undefined : text;

function mayBeNull(condition: Expression): boolean {
  if (condition.kind === 'not') return mayBeNull(condition.operand);
  if (condition.kind === 'connective') return mayBeNull(condition.left) || mayBeNull(condition.right);
  return condition.kind !== 'isNull' && (constantOf(condition) ?? null) === null;
}

/** Empty for a text that can neither write nor fail. */
function bodyOf({ text }: Branch, given: Given, call: ProcedureCall, source: Snippet): Clause[] | undefined {
  if (!text) return [];
  const query = parseInnerQuery(text, given, call, source);
  if (!query) return undefined;
  if (query.kind === 'fault') return [throwing(query.reason, call)];
  if (!writesData(query)) return [];
  const names = given.parameters;
  if (query.branches.length !== 1 || outlivesVariable(query.branches[0], names)) return undefined;
  const unhidden = names.map((key) => ({ key, value: variable(hiddenName(`$${key}`), call) }));
  const clauses = withParameters(withoutResult(query.branches[0]), (name) => variable(name, call));
  return [projecting(unhidden, call), ...clauses];
}

/** Undefined where there is no model. */
export function runBranches(choice: Choice, call: ProcedureCall, source: Snippet): Clause[] | undefined {
  const { branches, hasNoVariables } = choice;
  const parameters = entriesOf(choice.parameters);
  if (!parameters) return undefined;
  const names = parameters.map(({ key }) => key);
  const given = { parameters: names, variables: hasNoVariables ? [] : names };
  const bodies = branches.map((branch) => bodyOf(branch, given, call, source));
  if (!bodies.every((body) => body !== undefined)) return undefined;

  const conditions = branches.map(({ condition }, index) => ({ key: hiddenName(String(index)), value: condition }));
  const tests = conditions.map(({ key }) => variable(key, call));
  const whenReached = (index: number, test: Expression): Expression =>
    tests
      .slice(0, index)
      .reduce(
        (right, operand) => ({ kind: 'connective', operator: 'AND', left: { kind: 'not', operand }, right }),
        test,
      );
  const nullChecks = tests.flatMap((operand, index) =>
    mayBeNull(branches[index].condition)
      ? [throwing('is given a condition that is null', call, whenReached(index, { kind: 'isNull', operand }))]
      : [],
  );
  const runs = bodies.flatMap((body, index) =>
    body.length > 0
      ? [subquery([{ ...keepingAll(call), where: whenReached(index, tests[index]) }, ...body], call)]
      : [],
  );
  // All conditions and parameters are computed before any branch writes.
  const values = parameters.map(({ key, value }) => ({ key: hiddenName(`$${key}`), value }));
  return [subquery([projecting([...conditions, ...values], call), ...nullChecks, ...runs], call, { imports: '*' })];
}
