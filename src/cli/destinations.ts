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

/** `given` are the two flags in the order typed. With as many of each they pair in order; otherwise an output follows its format. */
export function destinationsOf(given: { flag: string; input: string }[]): Destination[] {
  const words = given.flatMap(({ flag, input }) =>
    (flag === 'format' ? input.split(',') : [input]).map((text) => ({ flag, text })),
  );
  const outputs = words.filter(({ flag }) => flag === 'output').map(({ text }) => text);
  const destinations: Destination[] = [];
  for (const { flag, text } of words) {
    const last = destinations.at(-1);
    if (flag === 'format') {
      destinations.push({
        format: text as Format,
        path: outputs.length * 2 === words.length ? outputs[destinations.length] : undefined,
      });
    } else if (outputs.length * 2 === words.length) continue;
    else if (last && last.path === undefined) last.path = text;
    else destinations.push({ format: BY_ENDING[text.slice(text.lastIndexOf('.') + 1)] ?? 'text', path: text });
  }
  const odd = destinations.find(({ format }) => !FORMATS.includes(format));
  if (odd) throw new InputError(`there is no format ${odd.format}. There are ${FORMATS.join(', ')}`);
  for (const each of destinations) if (each.path === '-') each.path = undefined;
  if (new Set(destinations.map(({ path }) => path)).size < destinations.length) {
    throw new InputError('two formats would go to one place. Put --output FILE after all but one');
  }
  return destinations.every(({ path }) => path !== undefined) ? [...destinations, { format: 'text' }] : destinations;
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
