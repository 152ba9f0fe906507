// The report of `query`.
import { LIMITS } from '../base/limits';
import type { Json } from '../language/model/graph-data';
import type { QueryResult, WhyNot } from '../tasks/reason/query/result';
import { indent, paragraphs } from './layout';
import { counted, MARKS } from './wording';

const cellsOf = (row: Json[]): string[] => row.map((value) => JSON.stringify(value));

function tableLines({ columns, rows }: QueryResult): string[] {
  const lines = [columns, ...rows.map(cellsOf)];
  const widths = columns.map((_, index) => lines.reduce((most, line) => Math.max(most, line[index].length), 0));
  const padded = (cell: string, column: number): string => cell.padEnd(widths[column]);
  return lines.map((line) => line.map(padded).join('  ').trimEnd());
}

function whyNotLines({ verdict, row, additions = [] }: WhyNot): string[] {
  const shown = cellsOf(row).join(', ');
  if (verdict === 'certain') return [`${MARKS.safe} ${shown} is certain`];
  if (verdict === 'unknown') return [`${MARKS.unknown} no completion without ${shown} was found`];
  if (additions.length === 0) return [`${MARKS.unsafe} the graph keeps the rules as it is, and does not give ${shown}`];
  const listed = additions.slice(0, LIMITS.shown.additions);
  if (listed.length < additions.length) listed.push(`and ${additions.length - listed.length} more, which --json lists`);
  return [
    `${MARKS.unsafe} filled in like this, the graph keeps the rules and does not give ${shown}`,
    ...indent(listed),
  ];
}

export function formatQuery(result: QueryResult): string {
  const { verdict, rows, message, conflict, unusedRules, whyNot } = result;
  if (conflict) {
    return paragraphs(
      [`${MARKS.unsafe} no way to fill the gaps keeps ${conflict.rules.join(' and ')}`, ...indent(conflict.nodes)],
      [verdict],
    );
  }
  const names = unusedRules.map(({ name }) => name).join(', ');
  const note = message ?? (names && `kept, but not used to derive rows: ${names}`);
  return paragraphs(
    rows.length > 0 ? tableLines(result) : [],
    whyNot ? whyNotLines(whyNot) : [],
    verdict === 'partial' ? unusedRules.map(({ name, why }) => `! ${name} is not fully used to find rows: ${why}`) : [],
    [`${verdict}: ${counted(rows.length, 'certain row')}${note ? `; ${note}` : ''}`],
  );
}
