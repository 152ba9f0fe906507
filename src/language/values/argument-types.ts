// The types of argument on which a function or an operator fails whatever the value.
import type { TypeName } from './value';

type Refusal = (type: TypeName) => boolean;

const allBut =
  (...accepted: TypeName[]): Refusal =>
  (type) =>
    type !== 'NULL' && !accepted.includes(type);

const oneOf =
  (...refused: TypeName[]): Refusal =>
  (type) =>
    refused.includes(type);

const WANTS_TEXT = allBut('STRING');
const WANTS_NUMBER = allBut('INTEGER', 'FLOAT');
const WANTS_AMOUNT = oneOf('STRING', 'BOOLEAN', 'LIST', 'MAP');

/** By position. Names are in lower case. */
const SIGNATURES: [names: string, ...refusals: Refusal[]][] = [
  ['tolower toupper trim ltrim rtrim', WANTS_TEXT],
  ['replace', WANTS_TEXT, WANTS_TEXT, WANTS_TEXT],
  ['substring left right', WANTS_TEXT, WANTS_NUMBER, WANTS_NUMBER],
  ['split', WANTS_TEXT, allBut('STRING', 'LIST')],
  ['size reverse', allBut('STRING', 'LIST')],
  ['abs sign ceil floor round sqrt', WANTS_NUMBER],
  ['range', WANTS_NUMBER, WANTS_NUMBER, WANTS_NUMBER],
  ['tostring', oneOf('LIST', 'MAP')],
  ['tointeger', allBut('STRING', 'INTEGER', 'FLOAT', 'BOOLEAN')],
  ['tofloat', allBut('STRING', 'INTEGER', 'FLOAT')],
  ['toboolean', allBut('STRING', 'INTEGER', 'BOOLEAN')],
  ['date time localtime datetime localdatetime duration', oneOf('INTEGER', 'FLOAT', 'BOOLEAN', 'LIST')],
  ['- * / % ^', WANTS_AMOUNT, WANTS_AMOUNT],
];

const BY_NAME = new Map(SIGNATURES.flatMap(([names, ...refusals]) => names.split(' ').map((name) => [name, refusals])));

/** One test for each argument, as far as any is known. With a null among the arguments, none applies. */
export const refusalsOf = (name: string): Refusal[] => BY_NAME.get(name) ?? [];
