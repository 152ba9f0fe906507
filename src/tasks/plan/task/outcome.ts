// Turns plans, and the way a search ended, into results.
import { Unsupported } from '../../../base/errors';
import { GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import type { Json } from '../../../language/model/graph-data';
import { printName, printValue } from '../../../language/values/print';
import type { Value } from '../../../language/values/value';
import { describeGraph, describeWorld, nodeNamer } from '../../findings/counterexample';
import type { Action, Argument, PlanStep } from './file';
import type { PlannedStep, PlanResult } from './result';
import type { Move } from './run';
import { Stopped, type Watch } from './watch';

export function patternOf({ labels, properties }: Argument & { kind: 'pattern' }): string {
  const parts = [
    labels.map((label) => `:${printName(label)}`).join(''),
    properties.size > 0 ? printValue(properties) : '',
  ];
  return `(${parts.filter(Boolean).join(' ')})`;
}

function written(value: Value): Json {
  if (typeof value === 'boolean' || (typeof value === 'string' && !value.startsWith('$'))) return value;
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value))
    ? Number(value)
    : { cypher: printValue(value) };
}

function forms(arg: Argument): [Json, string] {
  if (arg.kind === 'parameter') return [`$${arg.name}`, `$${printName(arg.name)}`];
  if (arg.kind === 'pattern') return [{ node: patternOf(arg) }, patternOf(arg)];
  if (arg.kind === 'new') return [{ new: arg.number }, `new node ${arg.number}`];
  return [
    written(arg.value),
    arg.kind === 'name' && typeof arg.value === 'string' ? printName(arg.value) : printValue(arg.value),
  ];
}

function call({ name, parameters }: Action, args: [Json, string][]): PlannedStep {
  const names = [...parameters.keys()];
  return {
    action: name,
    args: Object.fromEntries(names.map((each, index) => [each, args[index][0]])),
    text: `${name}(${names.map((each, index) => `${each}: ${args[index][1]}`).join(', ')})`,
  };
}

export const planned = ({ action, args }: PlanStep): PlannedStep => call(action, args.map(forms));

/** `worlds` are the start and what each step leaves. Only the `shown` bindings are the user's. */
export function traceOf(worlds: World[], shown: string[], moves?: Move[]): Partial<PlanResult> {
  const idOf = nodeNamer();
  const [{ graph, bindings }] = worlds;
  const counterexample = describeWorld(
    { graph, bindings: new Map([...bindings].filter(([name]) => shown.includes(name))) },
    idOf,
  );
  const trace = worlds.slice(1).map((world) => describeGraph(world.graph, idOf));
  const formsOf = (value: Value): [Json, string] =>
    value instanceof GraphNode ? [{ node: idOf(value) }, idOf(value)] : forms({ kind: 'value', value });
  return {
    counterexample,
    trace,
    ...(moves && { plan: moves.map(({ action, args }) => call(action, args.map(formsOf))) }),
  };
}

export type Answer = Omit<PlanResult, 'formatVersion'>;

/** A doubt takes `isShortest` from a plan, and makes the lack of one `unknown`. So does being stopped. */
export async function concluded(
  watch: Watch,
  bounds: PlanResult['bounds'],
  search: () => Promise<Answer>,
): Promise<PlanResult> {
  const answer = await search().catch((error: unknown): Answer => {
    if (error instanceof Unsupported) {
      return { verdict: 'unknown', message: `graphmig has no model of ${error.message}` };
    }
    if (error instanceof Stopped) return { verdict: 'unknown', message: error.message };
    throw error;
  });
  if (!bounds) return { formatVersion: 1, ...answer };
  const { firstDoubt: doubt, tried } = watch;
  const ruledOut = Math.min(watch.ruledOut, (doubt?.steps ?? Infinity) - 1);
  const common = { formatVersion: 1, ...answer, bounds, ruledOut: ruledOut < 0 ? undefined : ruledOut, tried } as const;
  if (answer.plan) {
    const isShortest = ruledOut >= answer.plan.length - 1;
    return {
      ...common,
      isShortest,
      message: isShortest
        ? answer.message
        : [`a shorter plan may exist, since ${doubt?.reason}`, answer.message ?? []].flat().join('; '),
    };
  }
  return doubt && answer.verdict !== 'unknown'
    ? { ...common, verdict: 'unknown', anyLength: undefined, message: doubt.reason }
    : common;
}
