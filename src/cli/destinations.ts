// Pairs each --format with its --output.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Format, FORMATS, InputError, type VerifyResult } from '../index';

export interface Destination {
  format: Format;
  /** Standard output if absent. */
  path?: string;
}

const BY_ENDING: Partial<Record<string, Format>> = {
  txt: 'text',
  json: 'json',
  sarif: 'sarif',
  xml: 'junit',
  md: 'markdown',
  html: 'html',
};

/** A value of --format or of --output. */
interface Word {
  flag: string;
  text: string;
}

/** A destination as it was typed. */
interface Pair {
  format: string;
  path?: string;
}

const isFormat = (text: string): text is Format => FORMATS.some((format) => format === text);

function formatByEnding(path: string): Format {
  const ending = path.slice(path.lastIndexOf('.') + 1);
  return BY_ENDING[ending] ?? 'text';
}

/** With as many of each they pair in order; otherwise an output follows its format, or its ending gives it one. */
function paired(words: Word[]): Pair[] {
  const formats = words.filter(({ flag }) => flag === 'format');
  const outputs = words.filter(({ flag }) => flag === 'output');
  if (formats.length === outputs.length) {
    return formats.map(({ text }, index) => ({ format: text, path: outputs[index].text }));
  }
  const pairs: Pair[] = [];
  for (const { flag, text } of words) {
    const last = pairs.at(-1);
    if (flag === 'format') pairs.push({ format: text });
    else if (last && last.path === undefined) last.path = text;
    else pairs.push({ format: formatByEnding(text), path: text });
  }
  return pairs;
}

function destinationOf({ format, path }: Pair): Destination {
  if (!isFormat(format)) throw new InputError(`there is no format ${format}. There are ${FORMATS.join(', ')}`);
  return { format, path: path === '-' ? undefined : path };
}

/** `given` are the flags in the order typed. Standard output gets the text report, if nothing else goes there. */
export function destinationsOf(given: { flag: string; input: string }[]): Destination[] {
  const words = given.flatMap(({ flag, input }): Word[] => {
    if (flag === 'format') return input.split(',').map((text) => ({ flag, text }));
    return flag === 'output' ? [{ flag, text: input }] : [];
  });
  const destinations = paired(words).map(destinationOf);
  const places = new Set(destinations.map(({ path }) => path));
  if (places.size < destinations.length) {
    throw new InputError('two formats would go to one place. Put --output FILE after all but one');
  }
  return places.has(undefined) ? destinations : [...destinations, { format: 'text' }];
}

/** A report replaces an older one, but a slip of the shell's completion must not cost a migration or the rules. */
export function notAnInput(path: string, { migrations }: VerifyResult): string {
  const isInput =
    /\.(cypher|cql|cyp|ya?ml)$/i.test(path) || migrations.some(({ file }) => resolve(file) === resolve(path));
  if (isInput && existsSync(path)) {
    throw new InputError(`a report would replace ${path}. Name another file with --output`);
  }
  return path;
}
