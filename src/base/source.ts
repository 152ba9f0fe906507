// Pieces of users' files that know their places, and what a message about one needs.
import { closest, distance } from 'fastest-levenshtein';
import type { Location } from './errors';
import { byObject, memoized } from './remembering';

/** A piece of a user's file, which knows where each of its characters came from. */
export interface Snippet {
  text: string;
  locate(offset: number): Location;
}

const lineStartsOf = (text: string): number[] => [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];

/** The index of the last start that is not after the offset, by binary search. */
function lineAt(offset: number, lineStarts: number[]): number {
  let low = 0;
  let high = lineStarts.length - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (lineStarts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function fileSnippet(file: string, text: string): Snippet {
  let lineStarts: number[] | undefined;
  return {
    text,
    locate(offset) {
      lineStarts ??= lineStartsOf(text);
      const line = lineAt(offset, lineStarts);
      return { file, line: line + 1, column: offset - lineStarts[line] + 1 };
    },
  };
}

/** Text that graphmig made up, blamed as a whole on one place. */
export const generatedSnippet = (text: string, location: Location): Snippet => ({ text, locate: () => location });

export function joinSnippets(parts: Snippet[]): Snippet {
  return {
    text: parts.map((part) => part.text).join(''),
    locate(offset) {
      let index = 0;
      let rest = offset;
      while (index < parts.length - 1 && rest >= parts[index].text.length) {
        rest -= parts[index].text.length;
        index++;
      }
      return parts[index].locate(rest);
    },
  };
}

export function sliceSnippet({ text, locate }: Snippet, start: number, end?: number): Snippet {
  return { text: text.slice(start, end), locate: (offset) => locate(start + offset) };
}

const linesByFile = byObject((sources: ReadonlyMap<string, string>) =>
  memoized((file: string) => (sources.get(file) ?? '').split('\n')),
);

/** The lines of a file that was read. A changelog is asked for them once for each change set. */
export const linesOf = (sources: ReadonlyMap<string, string>, file: string): string[] => linesByFile(sources)(file);

/** The end of an error message about a misspelt word; empty when no known word is near. */
export function didYouMean(word: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const nearest = known.find((each) => each.toLowerCase() === word.toLowerCase()) ?? closest(word, known);
  const isNear = distance(word.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, word.length / 3);
  return isNear ? `. Did you mean \`${nearest}\`?` : '';
}
