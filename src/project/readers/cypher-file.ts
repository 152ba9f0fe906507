// Reads files of Cypher statements, with the commands of cypher-shell that may stand between them.
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { generatedSnippet, sliceSnippet, type Snippet } from '../../base/source';
import type { Expression, Query, Statement } from '../../language/cypher/ast';
import { clashingName } from '../../language/cypher/own-names';
import { withParameters } from '../../language/cypher/parameters';
import { parseStatement } from '../../language/cypher/parse';
import { splitStatements } from '../../language/cypher/split';
import { depthOf } from '../../language/cypher/walk';
import type { Step } from '../../language/model/migration';
import { type Declarations, expandProcedures } from '../../language/procedures/expand';
import { dropsSchema } from '../../language/procedures/schema-assert';
import { SemanticChecker } from '../../language/semantics/checker';
import {
  isGoneInNeo4j5,
  markedForms,
  type Missing,
  missingOn,
  refusalBy,
  type Server,
} from '../../language/semantics/versions';
import { Shell } from './shell';

export type CypherStep = Step & { kind: 'cypher' };

export const unmodelledStep = (what: string, source: Snippet): CypherStep => ({
  kind: 'cypher',
  source,
  statement: { kind: 'unmodelled', what },
});

/** A tree is no deeper than its text is long, which spares most statements the walk. */
const isTooDeep = (statement: Statement, { text }: Snippet): boolean =>
  text.length > LIMITS.reading.treeDepth && depthOf(statement) > LIMITS.reading.treeDepth;

export class StatementReader {
  /** What could not be read. */
  readonly errors: InputError[] = [];

  constructor(
    private readonly declarations: Declarations = new Map(),
    private readonly server: Server = {},
  ) {}

  /** If `read` fails on the user's input, the result is one step that has no model, so that other files still get verdicts. */
  tolerating<Steps extends Step[]>(read: () => Steps): Steps | CypherStep[] {
    try {
      return read();
    } catch (error) {
      return [this.stepFor(error)];
    }
  }

  /** Notes the error, and gives the step that stands for it. One that has no place in a file is thrown on. */
  stepFor(error: unknown): CypherStep {
    if (!(error instanceof InputError) || !error.location) throw error;
    this.errors.push(error);
    const statement = { kind: 'unmodelled', what: `invalid input (${error.reason})`, fault: error.reason } as const;
    return { kind: 'cypher', source: generatedSnippet('', error.location), statement };
  }

  statement(source: Snippet, parameters?: ReadonlyMap<string, Expression>): CypherStep {
    const parsed = parseStatement(source);
    if (isTooDeep(parsed, source)) {
      return unmodelledStep(
        `a statement that nests deeper than ${LIMITS.reading.treeDepth}, which is the limit on the stack`,
        source,
      );
    }
    const checker = new SemanticChecker(source, { version: this.server.version });
    if (parsed.kind === 'query') checker.statement(parsed);
    const clash = clashingName(parsed, source.text);
    if (clash !== undefined) return unmodelledStep(`a variable that is called \`${clash}\``, source);

    const statement = parsed.kind === 'query' ? this.expanded(parsed, source, parameters) : parsed;
    // The text that a procedure runs is compiled by the same server.
    const forms = [
      ...checker.faults.forms,
      ...markedForms(parsed),
      ...(statement === parsed ? [] : markedForms(statement)),
    ];
    const missing = this.missingAmong([...checker.faults.unlisted]);
    const refusal = checker.faults.refusal ?? refusalBy(this.server, parsed, forms) ?? missing.refusal;
    if (refusal === undefined && missing.doubt !== undefined) return unmodelledStep(missing.doubt, source);
    return { kind: 'cypher', source, statement, refusal, hasOldSyntax: forms.some(isGoneInNeo4j5) };
  }

  private expanded(query: Query & Statement, source: Snippet, parameters?: ReadonlyMap<string, Expression>): Statement {
    const filled = parameters?.size ? withParameters(query, (name) => parameters.get(name)) : query;
    if (dropsSchema(filled)) return { kind: 'dropSchema', database: query.database };
    return expandProcedures(filled, source, this.declarations);
  }

  private missingAmong(unlisted: string[]): Missing {
    return missingOn(
      this.server,
      unlisted.filter((name) => !this.declarations.has(name.toLowerCase())),
    );
  }

  /** A statement or a shell command. */
  private inShell(source: Snippet, shell: Shell): CypherStep[] {
    const auto = /^:auto\s+/i.exec(source.text)?.[0] ?? '';
    if (source.text.startsWith(':') && auto === '') {
      const unknown = shell.run(source);
      return unknown === undefined ? [] : [unmodelledStep(`the cypher-shell command ${unknown}`, source)];
    }
    const step = this.statement(sliceSnippet(source, auto.length), shell.parameters);
    const statement = { ...step.statement, database: step.statement.database ?? shell.database };
    return [{ ...step, statement, transaction: shell.transaction, settings: shell.settingsFor(source) }];
  }

  statements(file: Snippet): CypherStep[] {
    const shell = new Shell();
    const read = (source: Snippet): CypherStep[] => this.tolerating(() => this.inShell(source, shell));
    const steps = this.tolerating(() => splitStatements(file).flatMap(read));
    if (shell.transaction) steps.push(unmodelledStep('a :begin that has no :commit', shell.transaction.at));
    return steps;
  }
}
