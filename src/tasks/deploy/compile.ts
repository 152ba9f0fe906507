// Turns a project's migrations into a folder of Cypher files that other runners can apply.
import { existsSync, readFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { InputError, Unsupported } from '../../base/errors';
import { compareVersions } from '../../base/version';
import { tokensOf } from '../../language/cypher/split';
import { type ParameterOptions, parameterTexts } from '../../language/model/given-parameters';
import type { Migration, Project, Rule } from '../../language/model/migration';
import { printName, printValue } from '../../language/values/print';
import type { NodeLookup } from '../../neo4j/queries/rules';
import { StepCompiler } from '../../neo4j/queries/steps';
import { type Stage, stagesOf } from '../../project/history/stages';
import { isInside } from '../../project/layout';
import { type LoadOptions, loadProject } from '../../project/load';
import { CYPHER, versionOf } from '../../project/runners/discover';
import { FileReader, writeWhole } from '../../project/text/files';

export interface CompileOptions extends LoadOptions, ParameterOptions {
  /** A folder to write to. It gets the Cypher migrations too, so that it is complete. */
  output?: string;
}

export interface CompileResult {
  formatVersion: 1;
  files: { name: string; from: string; text: string }[];
  /** The files that were written; those that were there already are left alone. */
  written: string[];
}

const HEADER = '// Compiled by graphmig. Edit the YAML file instead.\n';

type CompiledFile = CompileResult['files'][number];

const withoutSemicolons = (literal: string): string => literal.replaceAll(';', '\\u003B');

/** Runners cut files at semicolons and dashes without regard for comments, and cannot pass parameters. */
function forRunners(text: string, values: ReadonlyMap<string, string>): string {
  const filled = (code: string): string =>
    code.replace(/\$([\p{L}\p{N}_]+)/gu, (whole, name: string) => values.get(name) ?? whole);
  let result = '';
  let done = 0;
  for (const { kind, at, end } of tokensOf(text)) {
    const token = text.slice(at, end);
    result += filled(text.slice(done, at));
    if (kind === 'comment') result += ' ';
    else result += token.startsWith('`') ? token : withoutSemicolons(token);
    done = end;
  }
  result += filled(text.slice(done));
  return `${result.trimEnd()};\n`;
}

/** Element ids differ between databases, so a file finds a named node by its key. */
function byNameKey(key: string): NodeLookup {
  return (name, variable) => {
    const value = name.startsWith('$') ? `$${printName(name.slice(1))}` : printValue(name);
    return `${variable}.${printName(key)} = ${value}`;
  };
}

function assertionOf(rule: Rule, compiler: StepCompiler): string {
  try {
    return compiler.assertion(rule);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    throw new InputError(`this has no form in Cypher: ${error.message}`, rule.location);
  }
}

/** Adds a part to the version in a name: `V3__x` gives `V3_1__x`, and `V1.2__x` gives `V1.2.1__x`. */
function withSubversion(stem: string, part: number): string {
  const separator = /^\D*\d+\./.test(stem) ? '.' : '_';
  return stem.replace(/^\D*\d+([._-]\d+)*/, `$&${separator}${part}`);
}

/** One file for each transaction, since runners give a file one. */
function compiled({ migration, timeline }: Stage, project: Project, options: ParameterOptions): CompiledFile[] {
  const texts = parameterTexts([migration], options);
  const values = new Map([...texts].map(([name, text]) => [name, withoutSemicolons(text)]));
  const compiler = new StepCompiler(migration.parameters, byNameKey(project.nameKey));
  const checks = migration.requires.map((rule) => assertionOf(rule, compiler));
  const statements = timeline.transactions.flatMap((steps) => compiler.statement(steps) ?? []);
  if (statements.length === 0) statements.push('RETURN 1 AS done');
  const stem = basename(migration.file, extname(migration.file));
  return statements.map((statement, index) => {
    const name = statements.length > 1 ? withSubversion(stem, index + 1) : stem;
    const own = index === 0 ? [...checks, statement] : [statement];
    const body = own.map((each) => forRunners(each, values)).join('\n');
    return { name: `${name}.cypher`, from: migration.file, text: HEADER + body };
  });
}

function copied({ file, name }: Migration, project: Project): CompiledFile {
  if (name !== undefined || !CYPHER.test(file)) {
    throw new InputError(`${file} is in its runner's own format; name one YAML migration to compile`);
  }
  return { name: basename(file), from: file, text: project.sources.get(file) ?? '' };
}

const isCopy = ({ name, from }: CompiledFile): boolean => name === basename(from);

function refuseMisplaced(files: CompiledFile[]): void {
  for (const [index, file] of files.entries()) {
    const next = files.at(index + 1);
    if (!next || isCopy(file)) continue;
    if (compareVersions(versionOf(file.name) ?? '', versionOf(next.name) ?? '') < 0) continue;
    throw new InputError(
      `${file.from} needs a file for each transaction, and ${file.name} would not come before the next migration`,
    );
  }
}

/** Writes nothing if any of the files is there with other contents. Returns those that it wrote. */
function writeNew(files: CompiledFile[], output: string, project: Project): string[] {
  const reader = new FileReader(project.cwd);
  const folder = resolve(project.cwd, output);
  if (project.folder && isInside(folder, project.folder)) {
    throw new InputError('--output must be outside the folder of migrations, or each would be there twice');
  }
  const missing: { target: string; bytes: Buffer }[] = [];
  for (const file of files) {
    // A copy keeps its bytes, which runners checksum.
    const bytes = isCopy(file) ? readFileSync(resolve(project.cwd, file.from)) : Buffer.from(file.text);
    const target = join(folder, file.name);
    const old = existsSync(target) ? reader.attempt(target, () => readFileSync(target)) : undefined;
    if (!old) {
      missing.push({ target, bytes });
    } else if (!old.equals(bytes)) {
      throw new InputError(
        `${reader.shown(target)} is there already, and differs. Delete it if it has not been applied`,
      );
    }
  }
  for (const { target, bytes } of missing) writeWhole(target, bytes);
  return missing.map(({ target }) => reader.shown(target));
}

export async function compile(path = '.', options: CompileOptions = {}): Promise<CompileResult> {
  const { output } = options;
  const project = await loadProject(path, { ...options, rollbacks: false });
  if (project.errors.length > 0) throw project.errors[0];
  const files = stagesOf(project).flatMap((stage) => {
    if (stage.migration.format === 'yaml') return compiled(stage, project, options);
    return output === undefined ? [] : [copied(stage.migration, project)];
  });
  refuseMisplaced(files);
  return { formatVersion: 1, files, written: output === undefined ? [] : writeNew(files, output, project) };
}
