// The reports of the plan commands.
import type { DatabaseData, GraphData } from '../language/model/graph-data';
import type { PlannedStep, PlanReplayResult, PlanResult } from '../tasks/plan/task/result';
import { counted, joined } from './live';
import { graphLines, indent } from './text';
import { MARKS, offenderLines } from './wording';

const numbered = ({ text }: PlannedStep, index: number): string => `${index + 1}. ${text}`;

function changeLines(before: GraphData, after: GraphData): string[] {
  const [old, current] = [before, after].map(({ nodes, relationships }) =>
    [...nodes, ...relationships].map(({ pattern }) => pattern),
  );
  const added = current.filter((pattern) => !old.includes(pattern) || !old.splice(old.indexOf(pattern), 1));
  const lines = [...old.map((pattern) => `- ${pattern}`), ...added.map((pattern) => `+ ${pattern}`)];
  return lines.length > 0 ? lines : ['(no change)'];
}

export function databaseLines(database: DatabaseData): string[] {
  const { names, paramLiterals, nodes, cypher } = database;
  const bindings = [
    ...Object.entries(names),
    ...Object.entries(paramLiterals).map(([name, text]) => [`$${name}`, text]),
  ];
  return [
    'on this database',
    ...indent(graphLines(database)),
    ...(bindings.length > 0 ? [`with ${bindings.map(([name, text]) => `${name} = ${text}`).join(', ')}`] : []),
    ...(nodes.length > 0 ? [`to rebuild it: ${cypher}`] : []),
  ];
}

function conclusion({ verdict, plan = [], bounds, ruledOut, isShortest, anyLength }: PlanResult): string {
  const within = `up to ${counted(bounds?.maxSteps ?? 0, 'step')}`;
  const steps = plan.length === 0 ? 'no steps, as the goal holds already' : counted(plan.length, 'step');
  return {
    found: `${steps}${isShortest && plan.length > 0 ? ', and no plan is shorter' : ''}`,
    none: `no plan of ${within}, with up to ${bounds?.maxNew} new nodes and values`,
    reachable: `in ${steps}`,
    unreachable: `from any database that fits, ${anyLength ? 'in any number of steps' : `in ${within}`}`,
    certified: 'the plan reaches the goal from every database that fits',
    refuted: 'the plan fails on this database',
    unknown: ruledOut === undefined ? 'nothing is proved' : `no plan has ${counted(ruledOut, 'step')} or fewer`,
  }[verdict];
}

export function formatPlan(result: PlanResult): string {
  const { verdict, plan = [], counterexample, trace = [], message, saved = [], read } = result;
  const graphs = counterexample ? [counterexample, ...trace] : [];
  const mark = verdict === 'refuted' ? MARKS.unsafe : verdict === 'unknown' ? MARKS.unknown : '-';
  return joined(
    counterexample ? databaseLines(counterexample) : [],
    plan.flatMap((step, index) => [
      numbered(step, index),
      ...indent(trace[index] ? changeLines(graphs[index], trace[index]) : [], '     '),
    ]),
    [
      ...(message ? [`${mark} ${message}`] : []),
      ...(read ? [`- read ${counted(read.nodes, 'node')} and ${counted(read.relationships, 'relationship')}`] : []),
      ...saved.map((file) => `- wrote ${file}`),
    ],
    [`${verdict}: ${conclusion(result)}`],
  );
}

/** `relationshipsCreated: 1` becomes "1 relationship created". */
function counterText([name, count]: [string, number]): string {
  const [things, verb] = name.split(/(?=[A-Z])/);
  return `${count} ${count === 1 ? things.replace(/ies$/, 'ys').slice(0, -1) : things} ${verb.toLowerCase()}`;
}

export function formatPlanReplay({ verdict, steps, failure }: PlanReplayResult): string {
  const ending = {
    passed: 'every check holds; rolled back. --commit keeps the result',
    committed: 'every check holds',
    failed: 'rolled back; nothing was written',
  };
  return joined(
    steps.map(
      (step, index) =>
        `${failure?.step === index + 1 ? MARKS.unsafe : MARKS.safe} ${numbered(step, index)}: ${Object.entries(step.changes).map(counterText).join(', ') || 'no change'}`,
    ),
    failure
      ? [
          `${MARKS.unsafe} ${failure.step ? `step ${failure.step}: ` : ''}${failure.message}`,
          ...indent(offenderLines(failure.offenders)),
        ]
      : [],
    [`${verdict}: ${ending[verdict]}`],
  );
}
