// How every report for a terminal is laid out.
import { printable } from '../base/printable';

export const indent = (lines: string[], by = '  '): string[] => lines.map((line) => (line ? by + line : line));

/** Each is a list of lines. Those that have any are parted by an empty line. */
export function paragraphs(...all: string[][]): string {
  const texts = all.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return printable(texts.join('\n\n'));
}
