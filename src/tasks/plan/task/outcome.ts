// Turns plans, and the way a search ended, into results.
import { Unsupported } from '../../../base/errors';
import { GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import type { Json } from '../../../language/model/graph-data';
import { printName, printValue } from '../../../language/values/print';
import type { Value } from '../../../language/values/value';
import { Stopped } from '../../../prover/solver/budget';
import { describeGraph, describeWorld, nodeNamer } from '../../findings/counterexample';
import type { Action, Argument, PatternArgument, PlanStep } from './file';
import type { PlannedStep, PlanResult } from './result';
import type { Move } from './run';
import type { SearchRecord } from './search-record';

export function patternOf({ labels, properties }: PatternArgument): string {
  const parts = [
    labels.map((label) => `:${printName(label)}`).join(''),
    properties.size > 0 ? printValue(properties) : '',
  ];
  return `(${parts.filter(Boolean).join(' ')})`;
}

/** Cypher stands in for a value that YAML would read as another, or as a parameter. */
function jsonOf(value: Value): Json {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string' && !value.startsWith('$')) return value;
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  return { cypher: printValue(value) };
}

/** An argument as a plan file has it, and as a report shows it. */
interface Written {
  json: Json;
  text: string;
}

function written(arg: Argument): Written {
  switch (arg.kind) {
    case 'parameter':
      return { json: `$${arg.name}`, text: `$${printName(arg.name)}` };
    case 'pattern':
      return { json: { node: patternOf(arg) }, text: patternOf(arg) };
    case 'new':
      return { json: { new: arg.number }, text: `new node ${arg.number}` };
    case 'name':
      return {
        json: jsonOf(arg.value),
        text: typeof arg.value === 'string' ? printName(arg.value) : printValue(arg.value),
      };
    case 'value':
      return { json: jsonOf(arg.value), text: printValue(arg.value) };
  }
}

function call({ name, parameters }: Action, args: Written[]): PlannedStep {
  const names = [...parameters.keys()];
  const shown = names.map((each, index) => `${each}: ${args[index].text}`);
  return {
    action: name,
    args: Object.fromEntries(names.map((each, index) => [each, args[index].json])),
    text: `${name}(${shown.join(', ')})`,
  };
}

export const planned = ({ action, args }: PlanStep): PlannedStep => call(action, args.map(written));

/** `worlds` are the start and what each step leaves. Only the `shown` bindings are the user's. */
export function traceOf(worlds: World[], shown: string[], moves?: Move[]): Partial<PlanResult> {
  const idOf = nodeNamer();
  const [start, ...later] = worlds;
  const bindings = new Map([...start.bindings].filter(([name]) => shown.includes(name)));
  const counterexample = describeWorld({ graph: start.graph, bindings }, idOf);
  const trace = later.map((world) => describeGraph(world.graph, idOf));
  if (!moves) return { counterexample, trace };
  const writtenInTrace = (value: Value): Written =>
    value instanceof GraphNode ? { json: { node: idOf(value) }, text: idOf(value) } : written({ kind: 'value', value });
  return { counterexample, trace, plan: moves.map(({ action, args }) => call(action, args.map(writtenInTrace))) };
}

/** What a search found, before its doubts are weighed. */
export type PlanAnswer = Omit<PlanResult, 'formatVersion'>;

async function unlessCutShort(search: () => Promise<PlanAnswer>): Promise<PlanAnswer> {
  try {
    return await search();
  } catch (error) {
    if (error instanceof Unsupported) {
      return { verdict: 'unknown', message: `graphmig has no model of ${error.message}` };
    }
    if (error instanceof Stopped) return { verdict: 'unknown', message: error.message };
    throw error;
  }
}

/** A doubt takes `isShortest` from a plan, and makes the lack of one `unknown`. So does being stopped. */
export async function concluded(
  record: SearchRecord,
  bounds: PlanResult['bounds'],
  search: () => Promise<PlanAnswer>,
): Promise<PlanResult> {
  const answer = await unlessCutShort(search);
  if (!bounds) return { formatVersion: 1, ...answer };
  const { firstDoubt: doubt, tried } = record;
  const ruledOut = doubt ? Math.min(record.ruledOut, doubt.steps - 1) : record.ruledOut;
  const result: PlanResult = {
    formatVersion: 1,
    ...answer,
    bounds,
    ruledOut: ruledOut < 0 ? undefined : ruledOut,
    tried,
  };
  if (answer.plan) {
    const isShortest = ruledOut >= answer.plan.length - 1;
    if (isShortest) return { ...result, isShortest, message: answer.message };
    const notes = [`a shorter plan may exist, since ${doubt?.reason}`];
    if (answer.message !== undefined) notes.push(answer.message);
    return { ...result, isShortest, message: notes.join('; ') };
  }
  if (!doubt || answer.verdict === 'unknown') return result;
  return { ...result, verdict: 'unknown', anyLength: undefined, message: doubt.reason };
}
