// The functions and procedures of Neo4j 5.26 and its APOC, as the server lists them. scripts/signatures.js asks it.
import { memoized } from '../../base/remembering';
import { LINES } from './generated-signatures';
import { staticType, type StaticType } from './static-types';

export interface Signature {
  name: string;
  parameters: StaticType[];
  /** How many of them must be given. */
  required: number;
}

export type FunctionSignature = Signature & { result: StaticType };
export type ProcedureSignature = Signature & { columns: Map<string, StaticType> };

/** A comma inside square brackets parts the keywords that one argument can be. */
const itemsIn = (text: string): string[] => (text === '' ? [] : text.replace(/\[.*?\]/g, 'ANY').split(', '));

function headOf(line: string): Signature {
  const parameters = itemsIn(line.slice(line.indexOf('(') + 1, line.indexOf(')')));
  return {
    name: line.slice(0, line.indexOf('(')),
    parameters: parameters.map((each) => staticType(each.replace(/\?$/, ''))),
    required: parameters.filter((each) => !each.endsWith('?')).length,
  };
}

const after = (word: string, line: string): string => line.slice(line.indexOf(`) ${word}`) + word.length + 3);

const functions = memoized(() => {
  const byName = new Map<string, FunctionSignature[]>();
  for (const line of LINES.filter((each) => each.includes(') returns'))) {
    const signature = { ...headOf(line), result: staticType(after('returns', line)) };
    const name = signature.name.toLowerCase();
    byName.set(name, [...(byName.get(name) ?? []), signature]);
  }
  return byName;
});

function columnOf(text: string): [string, StaticType] {
  const space = text.indexOf(' ');
  return [text.slice(0, space), staticType(text.slice(space + 1))];
}

const procedures = memoized(() => {
  const byName = new Map<string, ProcedureSignature>();
  for (const line of LINES.filter((each) => each.includes(') yields'))) {
    const signature = { ...headOf(line), columns: new Map(itemsIn(after('yields', line)).map(columnOf)) };
    byName.set(signature.name.toLowerCase(), signature);
  }
  return byName;
});

/** `name` is in lower case. A function may have one signature for each number of arguments. */
export const signaturesOfFunction = (name: string): FunctionSignature[] => functions().get(name) ?? [];

export const signatureOfProcedure = (name: string): ProcedureSignature | undefined =>
  procedures().get(name.toLowerCase());
