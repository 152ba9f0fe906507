// The values that a plan may pass, apart from those in the graph.
import { LIMITS } from '../../../base/limits';
import { constantOf, findAll } from '../../../language/cypher/walk';
import type { Migration } from '../../../language/model/migration';
import { groupingKey } from '../../../language/values/compare';
import { sampleOf } from '../../../language/values/structured';
import type { CypherType, TypeOption } from '../../../language/values/types';
import { STRUCTURED_TYPES, type Value, type ValueMap } from '../../../language/values/value';
import { allTreesOf } from '../../../project/history/frame-stage';
import { fitted } from '../task/file';
import type { Task } from '../task/task';
import type { Family } from './families';
import type { Relevance } from './relevance';

/** A value that a graph is unlikely to hold. It differs for each index, as far as the type allows. */
function newValue({ name, items }: TypeOption, index: number): Value {
  const structured = STRUCTURED_TYPES.find((each) => each === name);
  if (structured) return sampleOf(structured, 36_525 + index);
  if (name === 'INTEGER') return 1_000_000_001n + BigInt(index);
  if (name === 'FLOAT') return 1_000_000_001.5 + index;
  if (name === 'BOOLEAN') return index % 2 === 0;
  if (name === 'LIST') return [newValue(items?.options[0] ?? { name: 'STRING' }, index)];
  return name === 'MAP' ? new Map() : `new${index + 1}`;
}

const distinctValues = (values: Value[]): Value[] => [
  ...new Map(values.map((value) => [groupingKey(value), value])).values(),
];

/** Those that can be passed as this type, each once. */
export const fitting = (values: Value[], type: CypherType): Value[] =>
  distinctValues(values.map((value) => fitted(value, type)).filter((each) => each !== undefined));

/** For a parameter that is computed with: the numbers next to these, and their differences. */
export function neighbouringValues(values: Value[]): Value[] {
  const numbers = distinctValues([0n, ...values]).filter((each) => typeof each === 'bigint');
  const differences =
    numbers.length > LIMITS.plans.combinedNumbers ? [] : numbers.flatMap((a) => numbers.map((b) => a - b));
  return [...values, ...numbers.flatMap((each) => [each, each + 1n, each - 1n]), ...differences];
}

export class TaskValues {
  /** Every literal of the task. */
  readonly literals: Value[];
  private readonly taken = new Set<string>();

  /** `bindings` has the values of the file's own parameters. */
  constructor(
    private readonly task: Task,
    private readonly relevance: Relevance,
    private readonly maxNew: number,
    private readonly bindings: ValueMap = new Map(),
  ) {
    this.literals = findAll(allTreesOf(task), 'literal').map((each) => constantOf(each) ?? null);
    this.exclude([...this.literals, ...bindings.values()]);
  }

  private parametersOf(family: Family, owners: Migration[]): [string, CypherType][] {
    return owners.flatMap((owner) =>
      [...owner.parameters].filter(
        (entry): entry is [string, CypherType] =>
          entry[1] !== 'NODE' && this.relevance.ofParameter(entry[0], owner) === family,
      ),
    );
  }

  /** Those that the task names. They keep their identity when nodes are swapped or left out. */
  readonly named = (family: Family): Value[] => {
    const given = this.parametersOf(family, [this.task.frame]).map(([name]) => this.bindings.get(`$${name}`) ?? null);
    return [...family.literals, ...given];
  };

  /** A list for each kind of value that the type admits. ANY also takes the types that constraints demand. */
  private unlikely(type: CypherType, family: Family): Value[][] {
    const demanded = this.task.constraints
      .filter(({ keys }) => family.keys.has(keys[0]))
      .flatMap((constraint) => constraint.type?.options ?? []);
    const options = type.options.flatMap((option) => (option.name === 'ANY' ? [option, ...demanded] : [option]));
    return options.map((option) =>
      Array.from({ length: this.maxNew + LIMITS.plans.spareValues }, (_, index) => newValue(option, index)),
    );
  }

  /** Those that may serve as new ones, unless the graph has them. */
  unlikelyIn(family: Family): Value[] {
    return this.parametersOf(family, this.task.actions).flatMap(([, type]) => this.unlikely(type, family).flat());
  }

  /** None of these is new. */
  exclude(values: Iterable<Value>): void {
    for (const value of values) this.taken.add(groupingKey(value));
  }

  /** New values, for each kind that the type admits. There is one even if none may be used. */
  fresh(type: CypherType, family: Family): Value[][] {
    return this.unlikely(type, family).map((list) =>
      list.filter((each) => !this.taken.has(groupingKey(each))).slice(0, Math.max(this.maxNew, 1)),
    );
  }
}
