// The variables that graphmig makes up. Only a name in backticks can look like one.
import type { Call, Statement } from './ast';
import { descendants, type SyntaxNode } from './walk';

/** Rows hold the result of an aggregating call, and the subject of a CASE, under names that start with a space. */
export const aggregateName = (call: Call): string => ` aggregate ${call.at}`;

export const CASE_SUBJECT = ' case';

/** `WITH *` does not pass these on. */
export const isInternal = (name: string): boolean => name.startsWith(' ');

/** For a variable in the model of a procedure. */
export const hiddenName = (name: string): string => `procedure ${name}`;

function namesBoundBy(node: SyntaxNode): string[] {
  if (node.kind === 'with' || node.kind === 'return') return node.items.map(({ name }) => name);
  if (node.kind === 'callProcedure') return node.yields === '*' ? [] : node.yields.map(({ variable }) => variable);
  if (node.kind === 'reduce') return [node.accumulator, node.variable];
  return 'variable' in node && node.variable ? [node.variable] : [];
}

/** A variable of the user's that would be taken for one of graphmig's. Such a statement has no model. */
export function clashingName(statement: Statement, text: string): string | undefined {
  if (!text.includes('`')) return undefined;
  const names = descendants(statement).flatMap(namesBoundBy);
  return names.find((name) => isInternal(name) || name.startsWith(hiddenName('')));
}
