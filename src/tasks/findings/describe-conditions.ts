// Puts the conditions of a proof into words, and into a query that settles them.
import { LIMITS } from '../../base/limits';
import type { ConstraintDefinition, Coverage } from '../../language/cypher/ast';
import { describeConstraint, describeCoverage, holdersQuery, violationQuery } from '../../language/model/constraint';
import type { PriorSchema } from '../../language/model/schema';
import { groupingKey } from '../../language/values/compare';
import { printName, printValue } from '../../language/values/print';
import type { Name } from '../../project/history/first-writes';
import type { Condition } from '../../prover/problem/conditions';

type ConditionOf<Kind extends Condition['kind']> = Condition & { kind: Kind };

/** An assumption about the database, and the query that settles it. */
export interface Described {
  message: string;
  query: string;
}

function oneOf(items: string[]): string {
  const most = LIMITS.shown.conditionItems;
  const shown = items.length > most + 1 ? [...items.slice(0, most), `one of ${items.length - most} more`] : items;
  return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(shown);
}

const ofKind = <Kind extends Condition['kind']>(conditions: Condition[], kind: Kind): ConditionOf<Kind>[] =>
  conditions.filter((condition): condition is ConditionOf<Kind> => condition.kind === kind);

function distinctBy<Item>(items: Item[], keyOf: (item: Item) => unknown): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

const anyMatchOf = (patterns: string[]): string =>
  patterns.map((pattern) => `MATCH ${pattern} RETURN x LIMIT 10`).join(' UNION ');

function describeFreeKeys(conditions: ConditionOf<'key-taken'>[]): Described {
  const [{ constraint }] = conditions;
  const allKeys = conditions.flatMap(({ written }) => written.keys);
  const keys = distinctBy(allKeys, groupingKey);
  const shown = keys.map((key) => printValue(key.length === 1 ? key[0] : key));
  return {
    message: `no existing ${describeCoverage(constraint)} is ${oneOf(shown)}`,
    query: holdersQuery(constraint, keys),
  };
}

function describeUnusedNames(conditions: ConditionOf<'name-in-use'>[]): Described {
  const names = [...new Set(conditions)].map(({ unused }) => unused);
  const inWords = ({ kind, name }: Name): string => (kind === 'label' ? `${name} node` : `${name} relationship`);
  const asPattern = ({ kind, name }: Name): string =>
    kind === 'label' ? `(x:${printName(name)})` : `()-[x:${printName(name)}]->()`;
  return { message: `there is no ${oneOf(names.map(inWords))} yet`, query: anyMatchOf(names.map(asPattern)) };
}

function describeLabelsApart(conditions: ConditionOf<'label-overlap'>[]): Described {
  const pairs = distinctBy(conditions, ({ name }) => name).map(({ labels }) => labels);
  return {
    message: `no node is ${oneOf(pairs.map(([a, b]) => `both ${a} and ${b}`))}`,
    query: anyMatchOf(pairs.map(([a, b]) => `(x:${printName(a)}:${printName(b)})`)),
  };
}

/** `conditions` are all of one kind, and for one rule. The query returns no rows if they are true. */
export function describeConditions(conditions: Condition[]): Described {
  const [first] = conditions;
  switch (first.kind) {
    case 'existing-data':
      return {
        message: `the existing data satisfies ${describeConstraint(first.constraint)}`,
        query: violationQuery(first.constraint),
      };
    case 'key-taken':
      return describeFreeKeys(ofKind(conditions, first.kind));
    case 'name-in-use':
      return describeUnusedNames(ofKind(conditions, first.kind));
    case 'label-overlap':
      return describeLabelsApart(ofKind(conditions, first.kind));
  }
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
export function describePriorSchema({ name, what, coverage, unlike = [] }: PriorSchema): Described {
  const tests = [
    coverage ? rowTestFor(coverage) : `name = ${printValue(name)}`,
    ...(what === 'index' ? ['owningConstraint IS NULL'] : []),
    ...unlike.map((other) => `NOT (${rowTestFor(other)})`),
  ];
  const subject = coverage && what === 'index' ? `index on ${name}` : `${what} ${name}`;
  const proviso = unlike.length > 0 ? ', and is none that one asks for with IF NOT EXISTS' : '';
  return {
    message: `the ${subject} exists, though no migration makes it${proviso}`,
    query: `SHOW ${what === 'index' ? 'INDEXES' : 'CONSTRAINTS'} WHERE ${tests.join(' AND ')}`,
  };
}
