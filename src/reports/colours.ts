// Colours for a terminal, added to a report that is already written.
import { createColors } from 'picocolors';

const PAINTS: { start: RegExp; colour: 'red' | 'green' | 'yellow' | 'cyan' }[] = [
  { start: /^(✗ |unsafe: | {2}-(?!--)| +│ +\^)/, colour: 'red' },
  { start: /^(✓ |safe: | {2}\+(?!\+\+))/, colour: 'green' },
  { start: /^(! |\? |unknown: )/, colour: 'yellow' },
  { start: /^(~ |conditional: )/, colour: 'cyan' },
];

/** Colours the lines of a report by how they start. */
export function coloured(report: string): string {
  const colours = createColors(true);
  return report.replace(/^.+$/gm, (line) => {
    const paint = PAINTS.find(({ start }) => start.test(line));
    return paint ? colours[paint.colour](line) : line;
  });
}
