// What a plan file holds: actions, a goal, and perhaps a plan. read-file.ts reads one.
import type { Location } from '../../../base/errors';
import type { Migration, ParameterType } from '../../../language/model/migration';
import { type CypherType, hasType, printType } from '../../../language/values/types';
import type { Value, ValueMap } from '../../../language/values/value';

export type Action = Migration & { name: string };

export type Argument =
  | { kind: 'value'; value: Value }
  /** One of the file's own. */
  | { kind: 'parameter'; name: string }
  /** The node whose `nameKey` has this value. If it `isLate`, an earlier step has given it that. */
  | { kind: 'name'; value: Value; isLate?: boolean }
  | { kind: 'pattern'; labels: string[]; properties: ValueMap }
  /** A node without labels, which the first step that has this number creates. */
  | { kind: 'new'; number: number };

export type PatternArgument = Argument & { kind: 'pattern' };

/** `args` are in the order of the action's parameters. */
export interface PlanStep {
  action: Action;
  args: Argument[];
  location?: Location;
}

export interface PlanFile {
  path: string;
  text: string;
  /** The text of each file that was read. */
  sources: Map<string, string>;
  /** A migration without steps: the file's `params`, its `given` as `requires` and its `goal` as `ensures`. */
  frame: Migration;
  actions: Action[];
  plan?: PlanStep[];
}

export const argumentsByName = ({ action, args }: PlanStep): Map<string, Argument> =>
  new Map([...action.parameters.keys()].map((name, index) => [name, args[index]]));

/** A name is the pattern with just that `nameKey`. */
export function asPattern(arg: Exclude<Argument, { kind: 'parameter' | 'new' }>, nameKey: string): PatternArgument {
  if (arg.kind === 'pattern') return arg;
  return { kind: 'pattern', labels: [], properties: new Map([[nameKey, arg.value]]) };
}

/** As `params` has it. */
export const typeText = (type: ParameterType): string =>
  type === 'NODE' ? type : printType(type).replaceAll(' NOT NULL', '');

/** 1.0 for 1 and the reverse, which Cypher takes as equal. Null for any other value. */
export function numberTwin(value: Value): Value {
  if (typeof value === 'bigint') return Number(value);
  return typeof value === 'number' && Number.isInteger(value) ? BigInt(value) : null;
}

/** The value in the form that the type wants. */
export const fitted = (value: Value, type: CypherType): Value | undefined =>
  [value, numberTwin(value)].find((each) => each !== null && hasType(each, type));

/** Whether every value of the type `given` has the type `wanted`. */
export function accepts(wanted: ParameterType, given: ParameterType): boolean {
  if (wanted === 'NODE' || given === 'NODE') return wanted === given;
  if (wanted.options.some(({ name }) => name === 'ANY')) return true;
  const optionsOf = (type: CypherType): string[] =>
    type.options.map((option) => printType({ ...type, options: [option] }));
  const allowed = optionsOf(wanted);
  return optionsOf(given).every((option) => allowed.includes(option));
}
