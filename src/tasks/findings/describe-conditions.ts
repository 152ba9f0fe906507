// Puts the conditions of a proof into words, and into a query that settles them.
import { LIMITS } from '../../base/limits';
import type { ConstraintDefinition, Coverage } from '../../language/cypher/ast';
import { describeConstraint, describeCoverage, holdersQuery, violationQuery } from '../../language/model/constraint';
import type { PriorSchema } from '../../language/model/schema';
import { groupingKey } from '../../language/values/compare';
import { printName, printValue } from '../../language/values/print';
import type { Name } from '../../project/history/first-writes';
import type { Condition } from '../../prover/problem/conditions';

function listed(items: string[]): string {
  const shown =
    items.length > LIMITS.shown.conditionItems + 1
      ? [...items.slice(0, LIMITS.shown.conditionItems), `one of ${items.length - LIMITS.shown.conditionItems} more`]
      : items;
  return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(shown);
}

/** `conditions` are all of one kind, and for one rule. */
export function describeConditions(conditions: Condition[]): { message: string; query: string } {
  const [first] = conditions;
  if (first.kind === 'existing-data') {
    return {
      message: `the existing data satisfies ${describeConstraint(first.constraint)}`,
      query: violationQuery(first.constraint),
    };
  }
  if (first.kind === 'key-taken') {
    const all = conditions.flatMap((each) => (each.kind === 'key-taken' ? each.written.keys : []));
    const keys = [...new Map(all.map((key) => [groupingKey(key), key])).values()];
    const shown = keys.map((key) => printValue(key.length === 1 ? key[0] : key));
    return {
      message: `no existing ${describeCoverage(first.constraint)} is ${listed(shown)}`,
      query: holdersQuery(first.constraint, keys),
    };
  }
  if (first.kind === 'name-in-use') {
    const names = [...new Set(conditions)].flatMap((each) => (each.kind === 'name-in-use' ? each.unused : []));
    const pattern = ({ kind, name }: Name): string =>
      kind === 'label' ? `(x:${printName(name)})` : `()-[x:${printName(name)}]->()`;
    return {
      message: `there is no ${listed(names.map(({ kind, name }) => `${name} ${kind === 'label' ? 'node' : 'relationship'}`))} yet`,
      query: names.map((each) => `MATCH ${pattern(each)} RETURN x LIMIT 10`).join(' UNION '),
    };
  }
  const pairs = [
    ...new Map(
      conditions.flatMap((each) => (each.kind === 'label-overlap' ? [[each.name, each.labels] as const] : [])),
    ).values(),
  ];
  return {
    message: `no node is ${listed(pairs.map(([a, b]) => `both ${a} and ${b}`))}`,
    query: pairs.map((labels) => `MATCH (x:${labels.map(printName).join(':')}) RETURN x LIMIT 10`).join(' UNION '),
  };
}

/** A word of the `type` that SHOW CONSTRAINTS gives, whose full names differ from version to version. */
const TYPE_WORDS: Partial<Record<ConstraintDefinition['requirement'], string>> = {
  unique: 'UNIQUENESS',
  key: 'KEY',
  exists: 'EXISTENCE',
  type: 'PROPERTY_TYPE',
};

function rowTestFor(subject: Coverage | ConstraintDefinition): string {
  const { entity, label, keys } = subject;
  const word = 'requirement' in subject ? TYPE_WORDS[subject.requirement] : undefined;
  return [
    `entityType = '${entity.toUpperCase()}'`,
    `labelsOrTypes = ${printValue([label])}`,
    `properties = ${printValue(keys)}`,
    ...(word ? [`type CONTAINS '${word}'`] : []),
  ].join(' AND ');
}

/** Its query returns a row if the assumption is true. SHOW cannot be made to return one when something is missing. */
export function describePriorSchema({ name, what, coverage, unlike = [] }: PriorSchema): {
  message: string;
  query: string;
} {
  const tests = [
    coverage ? rowTestFor(coverage) : `name = ${printValue(name)}`,
    ...(what === 'index' ? ['owningConstraint IS NULL'] : []),
    ...unlike.map((other) => `NOT (${rowTestFor(other)})`),
  ];
  const proviso = unlike.length > 0 ? ', and is none that one asks for with IF NOT EXISTS' : '';
  return {
    message: `the ${what} ${coverage && what === 'index' ? 'on ' : ''}${name} exists, though no migration makes it${proviso}`,
    query: `SHOW ${what === 'index' ? 'INDEXES' : 'CONSTRAINTS'} WHERE ${tests.join(' AND ')}`,
  };
}
