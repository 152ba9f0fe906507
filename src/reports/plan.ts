// The reports of the plan commands.
import type { GraphData } from '../language/model/graph-data';
import type { PlannedStep, PlanReplayResult, PlanResult } from '../tasks/plan/task/result';
import { databaseLines, offenderLines, patternsIn } from './graph-text';
import { indent, paragraphs } from './layout';
import { counted, MARKS } from './wording';

const numbered = ({ text }: PlannedStep, index: number): string => `${index + 1}. ${text}`;

/** Parallel relationships look alike, so each pattern before cancels only one after. */
function changeLines(before: GraphData, after: GraphData): string[] {
  const removed = patternsIn(before);
  const added: string[] = [];
  for (const pattern of patternsIn(after)) {
    const twin = removed.indexOf(pattern);
    if (twin >= 0) removed.splice(twin, 1);
    else added.push(pattern);
  }
  const lines = [...removed.map((pattern) => `- ${pattern}`), ...added.map((pattern) => `+ ${pattern}`)];
  return lines.length > 0 ? lines : ['(no change)'];
}

function conclusion({ verdict, plan = [], bounds, ruledOut, isShortest, anyLength }: PlanResult): string {
  const within = `up to ${counted(bounds?.maxSteps ?? 0, 'step')}`;
  const steps = plan.length === 0 ? 'no steps, as the goal holds already' : counted(plan.length, 'step');
  switch (verdict) {
    case 'found':
      return isShortest && plan.length > 0 ? `${steps}, and no plan is shorter` : steps;
    case 'none':
      return `no plan of ${within}, with up to ${bounds?.maxNew} new nodes and values`;
    case 'reachable':
      return `in ${steps}`;
    case 'unreachable':
      return `from any database that fits, in ${anyLength ? 'any number of steps' : within}`;
    case 'certified':
      return 'the plan reaches the goal from every database that fits';
    case 'refuted':
      return 'the plan fails on this database';
    case 'unknown':
      return ruledOut === undefined ? 'nothing is proved' : `no plan has ${counted(ruledOut, 'step')} or fewer`;
  }
}

/** Each step, with what it changes if the result has a trace. */
function stepLines({ plan = [], counterexample, trace = [] }: PlanResult): string[] {
  const graphs = counterexample ? [counterexample, ...trace] : [];
  return plan.flatMap((step, index) => {
    const changes = trace[index] ? changeLines(graphs[index], trace[index]) : [];
    return [numbered(step, index), ...indent(changes, '     ')];
  });
}

const MESSAGE_MARKS: Partial<Record<PlanResult['verdict'], string>> = { refuted: MARKS.unsafe, unknown: MARKS.unknown };

function noteLines({ verdict, message, read, saved = [] }: PlanResult): string[] {
  const lines: string[] = [];
  if (message) lines.push(`${MESSAGE_MARKS[verdict] ?? '-'} ${message}`);
  if (read) lines.push(`- read ${counted(read.nodes, 'node')} and ${counted(read.relationships, 'relationship')}`);
  for (const file of saved) lines.push(`- wrote ${file}`);
  return lines;
}

export function formatPlan(result: PlanResult): string {
  const { verdict, counterexample } = result;
  const start = counterexample ? databaseLines(counterexample) : [];
  return paragraphs(start, stepLines(result), noteLines(result), [`${verdict}: ${conclusion(result)}`]);
}

/** `relationshipsCreated: 1` becomes "1 relationship created". */
function counterText([name, count]: [string, number]): string {
  const [plural, verb] = name.split(/(?=[A-Z])/);
  const singular = plural.endsWith('ies') ? plural.replace(/ies$/, 'y') : plural.slice(0, -1);
  return `${count} ${count === 1 ? singular : plural} ${verb.toLowerCase()}`;
}

function failureLines({ failure }: PlanReplayResult): string[] {
  if (!failure) return [];
  const place = failure.step ? `step ${failure.step}: ` : '';
  return [`${MARKS.unsafe} ${place}${failure.message}`, ...indent(offenderLines(failure.offenders))];
}

const REPLAY_ENDINGS: Record<PlanReplayResult['verdict'], string> = {
  passed: 'every check holds; rolled back. --commit keeps the result',
  committed: 'every check holds',
  failed: 'rolled back; nothing was written',
};

export function formatPlanReplay(result: PlanReplayResult): string {
  const { verdict, steps, failure } = result;
  const lines = steps.map((step, index) => {
    const mark = failure?.step === index + 1 ? MARKS.unsafe : MARKS.safe;
    const changes = Object.entries(step.changes).map(counterText).join(', ');
    return `${mark} ${numbered(step, index)}: ${changes || 'no change'}`;
  });
  return paragraphs(lines, failureLines(result), [`${verdict}: ${REPLAY_ENDINGS[verdict]}`]);
}
