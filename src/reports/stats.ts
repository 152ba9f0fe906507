// What `--stats` prints.
import { LIMITS } from '../base/limits';
import { printable } from '../base/printable';
import type { Stats } from '../tasks/findings/result';
import { baseName, titleOf } from './wording';

const time = (milliseconds: number): string => `${Math.round(milliseconds)} ms`;

/** The last column is text, and the others are numbers. */
function table(rows: (string | number)[][]): string {
  const cells = rows.map((row) => row.map(String));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const line = (row: string[]): string =>
    row.map((cell, column) => (column < row.length - 1 ? cell.padStart(widths[column]) : cell)).join('  ');
  return cells.map(line).join('\n');
}

export function formatStats({ milliseconds, threads, cached, migrations, strategies, solverCalls }: Stats): string {
  const shortTitle = ({ file, name }: Stats['migrations' | 'solverCalls'][number]): string =>
    titleOf({ file: baseName(file), name });
  const inSolver = solverCalls.reduce((total, call) => total + call.milliseconds, 0);
  const summary =
    `${time(milliseconds)} on ${threads} thread${threads === 1 ? '' : 's'}: ${migrations.length} verified, ${cached} from the cache, ` +
    `${solverCalls.length} solver call${solverCalls.length === 1 ? '' : 's'} in ${time(inSolver)}`;
  const tables = [
    [
      ['time', 'calls', 'slowest migrations'],
      ...migrations
        .slice(0, LIMITS.shown.slowest)
        .map((each) => [time(each.milliseconds), each.solverCalls, shortTitle(each)]),
    ],
    [
      ['time', 'tried', 'settled', 'strategy'],
      ...strategies.map((each) => [time(each.milliseconds), each.tried, each.settled, each.name]),
    ],
    [
      ['time', 'effort', 'answer', 'slowest solver calls'],
      ...solverCalls
        .slice(0, LIMITS.shown.slowest)
        .map((each) => [time(each.milliseconds), each.effort, each.status, `${each.strategy}, ${shortTitle(each)}`]),
    ],
  ];
  return printable([summary, ...tables.filter((rows) => rows.length > 1).map(table)].join('\n\n'));
}
