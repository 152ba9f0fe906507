import { closest, distance } from 'fastest-levenshtein';
import type { Location } from './errors';

/** A piece of a user's file, which knows where each of its characters came from. */
export interface Snippet {
  text: string;
  locate(offset: number): Location;
}

export function fileSnippet(file: string, text: string): Snippet {
  let lineStarts: number[] | undefined;
  return {
    text,
    locate(offset) {
      lineStarts ??= [0, ...[...text.matchAll(/\n/g)].map((match) => match.index + 1)];
      let low = 0;
      let high = lineStarts.length - 1;
      while (low < high) {
        const middle = (low + high + 1) >> 1;
        if (lineStarts[middle] <= offset) low = middle;
        else high = middle - 1;
      }
      return { file, line: low + 1, column: offset - lineStarts[low] + 1 };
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
      while (index < parts.length - 1 && offset >= parts[index].text.length) offset -= parts[index++].text.length;
      return parts[index].locate(offset);
    },
  };
}

/** The end of an error message about a misspelt word; empty when no known word is near. */
export function didYouMean(word: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const nearest = known.find((each) => each.toLowerCase() === word.toLowerCase()) ?? closest(word, known);
  const isNear = distance(word.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, word.length / 3);
  return isNear ? `. Did you mean \`${nearest}\`?` : '';
}

export function sliceSnippet({ text, locate }: Snippet, start: number, end?: number): Snippet {
  return { text: text.slice(start, end), locate: (offset) => locate(start + offset) };
}

const splitTexts = new WeakMap<object, Map<string, string[]>>();

/** The lines of a file that was read. A changelog is asked for them once for each change set. */
export function linesOf(sources: ReadonlyMap<string, string>, file: string): string[] {
  const known = splitTexts.get(sources) ?? new Map<string, string[]>();
  splitTexts.set(sources, known);
  if (!known.has(file)) known.set(file, (sources.get(file) ?? '').split('\n'));
  return known.get(file) as string[];
}
