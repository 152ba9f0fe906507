// The commands of cypher-shell that may stand between the statements of a file.
import { InputError, Unsupported } from '../../base/errors';
import { sliceSnippet, type Snippet } from '../../base/source';
import type { Entry, Expression } from '../../language/cypher/ast';
import { withParameters } from '../../language/cypher/parameters';
import { parseExpression } from '../../language/cypher/parse';
import { printExpression } from '../../language/cypher/print';
import { findAll } from '../../language/cypher/walk';
import { pureFunction } from '../../language/values/functions';

const HARMLESS_COMMANDS = ['help', 'history', 'clear', 'sysinfo', 'schema', 'config'];

function parameterEntries(source: Snippet): Entry[] {
  const arrow = /^(\w+|`[^`]+`)\s*(?:=>|:)\s*/.exec(source.text);
  if (arrow) {
    const [head, name] = arrow;
    return [{ key: name.replaceAll('`', ''), value: parseExpression(sliceSnippet(source, head.length)) }];
  }
  const map = source.text.startsWith('{') ? parseExpression(source) : undefined;
  if (map?.kind !== 'map') {
    throw new InputError('expected :param name => value, or :param {name: value}', source.locate(0));
  }
  return map.entries;
}

/** Whether it has the same value however often it is computed. */
function isFixed(value: Expression): boolean {
  const arePure = findAll(value, 'call').every(({ name, args }) => pureFunction(name) && args.length > 0);
  return arePure && findAll(value, 'subquery').length === 0;
}

/** Empty for a form that cannot be printed. */
function asCypher(value: Expression): string {
  // Stored checksums cover this text, and have these forms as empty.
  if (findAll(value, 'iteration').length > 0 || findAll(value, 'reduce').length > 0) return '';
  try {
    return printExpression(value);
  } catch (error) {
    if (error instanceof Unsupported) return '';
    throw error;
  }
}

/** The state of cypher-shell as it goes through one file. */
export class Shell {
  readonly parameters = new Map<string, Expression>();
  database?: string;
  transaction?: { at: Snippet };

  /** `source` starts with a colon. Returns the name of the command if it has no model. */
  run(source: Snippet): string | undefined {
    const [head, word] = /^:(\w*)\s*/.exec(source.text) as string[];
    const command = word.toLowerCase();
    const argument = sliceSnippet(source, head.length);
    if (command === 'begin') this.transaction = { at: source };
    else if (command === 'commit') this.transaction = undefined;
    else if (command === 'use') this.database = argument.text.replaceAll('`', '');
    else if (command === 'param' || command === 'params') this.setParameters(argument);
    else if (!HARMLESS_COMMANDS.includes(command)) return `:${word}`;
    return undefined;
  }

  /** The parameters that a statement may use, as Cypher. */
  settingsFor({ text }: Snippet): Map<string, string> | undefined {
    const used = [...this.parameters].filter(([name]) => text.includes(name));
    return used.length > 0 ? new Map(used.map(([name, value]) => [name, asCypher(value)])) : undefined;
  }

  private setParameters(argument: Snippet): void {
    if (/^(list)?$/i.test(argument.text)) return;
    if (/^clear$/i.test(argument.text)) {
      this.parameters.clear();
      return;
    }
    for (const { key, value } of parameterEntries(argument)) {
      const filled = withParameters(value, (name) => this.parameters.get(name));
      // Any other expression is computed once, which a copy at each use would not be. It stays a parameter of any value.
      if (isFixed(filled)) this.parameters.set(key, filled);
      else this.parameters.delete(key);
    }
  }
}
