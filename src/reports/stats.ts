// What `--stats` prints.
import { LIMITS } from '../base/limits';
import type { Stats } from '../tasks/findings/result';
import { paragraphs } from './layout';
import { counted, shortTitleOf } from './wording';

const time = (milliseconds: number): string => `${Math.round(milliseconds)} ms`;

/** The last column is text, and the others are numbers. Without rows it has no headings either. */
function table(headings: string[], rows: (string | number)[][]): string[] {
  if (rows.length === 0) return [];
  const cells = [headings, ...rows.map((row) => row.map(String))];
  const widths = headings.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const aligned = (cell: string, column: number): string =>
    column < headings.length - 1 ? cell.padStart(widths[column]) : cell;
  return cells.map((row) => row.map(aligned).join('  '));
}

function totalsLine({ milliseconds, threads, cached, migrations, solverCalls }: Stats): string {
  const inSolver = solverCalls.reduce((total, call) => total + call.milliseconds, 0);
  const totals = [
    `${migrations.length} verified`,
    `${cached} from the cache`,
    `${counted(solverCalls.length, 'solver call')} in ${time(inSolver)}`,
  ];
  return `${time(milliseconds)} on ${counted(threads, 'thread')}: ${totals.join(', ')}`;
}

export function formatStats(stats: Stats): string {
  const migrations = stats.migrations
    .slice(0, LIMITS.shown.slowest)
    .map((each) => [time(each.milliseconds), each.solverCalls, shortTitleOf(each)]);
  const strategies = stats.strategies.map((each) => [time(each.milliseconds), each.tried, each.settled, each.name]);
  const calls = stats.solverCalls
    .slice(0, LIMITS.shown.slowest)
    .map((each) => [time(each.milliseconds), each.effort, each.status, `${each.strategy}, ${shortTitleOf(each)}`]);
  return paragraphs(
    [totalsLine(stats)],
    table(['time', 'calls', 'slowest migrations'], migrations),
    table(['time', 'tried', 'settled', 'strategy'], strategies),
    table(['time', 'effort', 'answer', 'slowest solver calls'], calls),
  );
}
