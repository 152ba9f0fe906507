// Reads files of Cypher statements, with the commands of cypher-shell that may stand between them.
import { InputError, Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { generatedSnippet, sliceSnippet, type Snippet } from '../../base/source';
import type { Entry, Expression, Statement } from '../../language/cypher/ast';
import { withParameters } from '../../language/cypher/parameters';
import { parseExpression, parseStatement } from '../../language/cypher/parse';
import { printExpression } from '../../language/cypher/print';
import { ScopeChecker } from '../../language/cypher/scope';
import { splitStatements } from '../../language/cypher/split';
import { depthOf, findAll } from '../../language/cypher/walk';
import type { Step } from '../../language/model/migration';
import { type Declarations, expandProcedures } from '../../language/procedures/expand';
import { dropsSchema } from '../../language/procedures/schema-assert';
import { pureFunction } from '../../language/values/functions';

export type CypherStep = Step & { kind: 'cypher' };

export const unmodelledStep = (what: string, source: Snippet): CypherStep => ({
  kind: 'cypher',
  source,
  statement: { kind: 'unmodelled', what },
});

function parameterEntries(source: Snippet): Entry[] {
  const arrow = /^(\w+|`[^`]+`)\s*(?:=>|:)\s*/.exec(source.text);
  if (arrow) {
    return [{ key: arrow[1].replaceAll('`', ''), value: parseExpression(sliceSnippet(source, arrow[0].length)) }];
  }
  const map = source.text.startsWith('{') ? parseExpression(source) : undefined;
  if (map?.kind !== 'map') {
    throw new InputError('expected :param name => value, or :param {name: value}', source.locate(0));
  }
  return map.entries;
}

/** Empty for a form that cannot be printed. */
function asCypher(value: Expression): string {
  // Stored checksums cover this text, and have these forms as empty.
  if (findAll(value, 'iteration').length + findAll(value, 'reduce').length > 0) return '';
  try {
    return printExpression(value);
  } catch (error) {
    if (error instanceof Unsupported) return '';
    throw error;
  }
}

/** The state of cypher-shell as it goes through one file. */
class Shell {
  readonly parameters = new Map<string, Expression>();
  database?: string;
  transaction?: { at: Snippet };

  /** Returns a step if the command has no model. */
  run(source: Snippet): CypherStep | undefined {
    const [whole, word] = /^:(\w*)\s*/.exec(source.text) as string[];
    const command = word.toLowerCase();
    const argument = sliceSnippet(source, whole.length);
    if (command === 'begin' || command === 'commit') {
      this.transaction = command === 'begin' ? { at: source } : undefined;
    } else if (command === 'use') this.database = argument.text.replaceAll('`', '');
    else if (command === 'param' || command === 'params') this.setParameters(argument);
    else if (!/^(help|history|clear|sysinfo|schema|config)$/.test(command)) {
      return unmodelledStep(`the cypher-shell command :${word}`, source);
    }
    return undefined;
  }

  private setParameters(argument: Snippet): void {
    if (/^(list)?$/i.test(argument.text)) return;
    if (/^clear$/i.test(argument.text)) return this.parameters.clear();
    for (const { key, value } of parameterEntries(argument)) {
      const filled = withParameters(value, (name) => this.parameters.get(name));
      // Any other expression is computed once, which a copy at each use would not be. It stays a parameter of any value.
      const isFixed =
        findAll(filled, 'call').every(({ name, args }) => pureFunction(name) && args.length > 0) &&
        findAll(filled, 'subquery').length === 0;
      if (isFixed) this.parameters.set(key, filled);
      else this.parameters.delete(key);
    }
  }
}

export class StatementReader {
  /** What could not be read. */
  readonly errors: InputError[] = [];

  constructor(private readonly declarations: Declarations = new Map()) {}

  /** If `read` fails on the user's input, the result is one step that has no model, so that other files still get verdicts. */
  tolerating<Steps extends Step[]>(read: () => Steps): Steps | CypherStep[] {
    try {
      return read();
    } catch (error) {
      return [this.stepFor(error)];
    }
  }

  stepFor(error: unknown): CypherStep {
    if (!(error instanceof InputError) || !error.location) throw error;
    this.errors.push(error);
    return unmodelledStep(`what it cannot read (${error.reason})`, generatedSnippet('', error.location));
  }

  statement(source: Snippet, parameters?: ReadonlyMap<string, Expression>): CypherStep {
    let statement: Statement = parseStatement(source);
    if (source.text.length > LIMITS.reading.treeDepth && depthOf(statement) > LIMITS.reading.treeDepth) {
      return unmodelledStep(
        `a statement that nests deeper than ${LIMITS.reading.treeDepth}, which is the limit on the stack`,
        source,
      );
    }
    if (statement.kind === 'query') {
      new ScopeChecker(source).statement(statement);
      if (parameters?.size) statement = withParameters(statement, (name) => parameters.get(name));
      statement = dropsSchema(statement)
        ? { kind: 'dropSchema', database: statement.database }
        : expandProcedures(statement, source, this.declarations);
    }
    return { kind: 'cypher', source, statement };
  }

  statements(file: Snippet): CypherStep[] {
    const shell = new Shell();
    const read = (source: Snippet): CypherStep[] => {
      const auto = /^:auto\s+/i.exec(source.text)?.[0].length ?? 0;
      if (source.text.startsWith(':') && !auto) return [shell.run(source) ?? []].flat();
      const step = this.statement(sliceSnippet(source, auto), shell.parameters);
      const database = step.statement.database ?? shell.database;
      const used = [...shell.parameters].filter(([name]) => source.text.includes(name));
      const settings = used.length > 0 ? new Map(used.map(([name, value]) => [name, asCypher(value)])) : undefined;
      return [{ ...step, statement: { ...step.statement, database }, transaction: shell.transaction, settings }];
    };
    const steps = this.tolerating(() => splitStatements(file).flatMap((source) => this.tolerating(() => read(source))));
    return shell.transaction ? [...steps, unmodelledStep('a :begin that has no :commit', shell.transaction.at)] : steps;
  }
}
