// Turns a project's migrations into a folder of Cypher files that other runners can apply.
import { existsSync, readFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { InputError, Unsupported } from '../../base/errors';
import { tokensOf } from '../../language/cypher/split';
import { type ParameterOptions, parameterTexts } from '../../language/model/given-parameters';
import type { Migration, Project } from '../../language/model/migration';
import { compareVersions } from '../../language/model/version';
import { printName, printValue } from '../../language/values/print';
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

/** Runners cut files at semicolons and dashes without regard for comments, and cannot pass parameters. */
function forRunners(text: string, values: ReadonlyMap<string, string>): string {
  const filled = (code: string): string =>
    code.replace(/\$([\p{L}\p{N}_]+)/gu, (whole, name: string) => values.get(name) ?? whole);
  let result = '';
  let done = 0;
  for (const { kind, at, end } of tokensOf(text)) {
    const token = text.slice(at, end);
    result +=
      filled(text.slice(done, at)) +
      (kind === 'comment' ? ' ' : token.startsWith('`') ? token : token.replaceAll(';', '\\u003B'));
    done = end;
  }
  return `${(result + filled(text.slice(done))).trimEnd()};\n`;
}

/** One file for each transaction, since runners give a file one. */
function compiled({ migration, timeline }: Stage, project: Project, options: ParameterOptions): CompileResult['files'] {
  const texts = parameterTexts([migration], options);
  const values = new Map([...texts].map(([name, text]) => [name, text.replaceAll(';', '\\u003B')]));
  const compiler = new StepCompiler(migration.parameters, (name, variable) => {
    return `${variable}.${printName(project.nameKey)} = ${name.startsWith('$') ? `$${printName(name.slice(1))}` : printValue(name)}`;
  });
  const checks = migration.requires.map((rule) => {
    try {
      return compiler.assertion(rule);
    } catch (error) {
      throw error instanceof Unsupported
        ? new InputError(`this has no form in Cypher: ${error.message}`, rule.location)
        : error;
    }
  });
  const statements = timeline.transactions.flatMap((steps) => compiler.statement(steps) ?? []);
  const stem = basename(migration.file, extname(migration.file));
  return (statements.length > 0 ? statements : ['RETURN 1 AS done']).map((statement, index) => {
    const dot = /^\D*\d+\./.test(stem) ? '.' : '_';
    const name = statements.length > 1 ? stem.replace(/^\D*\d+([._-]\d+)*/, `$&${dot}${index + 1}`) : stem;
    const body = [...(index === 0 ? checks : []), statement].map((each) => forRunners(each, values));
    return { name: `${name}.cypher`, from: migration.file, text: HEADER + body.join('\n') };
  });
}

export async function compile(path = '.', options: CompileOptions = {}): Promise<CompileResult> {
  const project = await loadProject(path, { ...options, rollbacks: false });
  if (project.errors.length > 0) throw project.errors[0];
  const stages = stagesOf(project);
  const reader = new FileReader(project.cwd);
  const copied = ({ file, name }: Migration): CompileResult['files'] => {
    if (name !== undefined || !CYPHER.test(file)) {
      throw new InputError(`${file} is in its runner's own format; name one YAML migration to compile`);
    }
    return [{ name: basename(file), from: file, text: project.sources.get(file) ?? '' }];
  };
  const files = stages.flatMap((stage) =>
    stage.migration.format === 'yaml'
      ? compiled(stage, project, options)
      : options.output === undefined
        ? []
        : copied(stage.migration),
  );
  const misplaced = files.find(({ name, from }, index) => {
    const next = files.at(index + 1);
    return next && name !== basename(from) && compareVersions(versionOf(name) ?? '', versionOf(next.name) ?? '') >= 0;
  });
  if (misplaced) {
    throw new InputError(
      `${misplaced.from} needs a file for each transaction, and ${misplaced.name} would not come before the next migration`,
    );
  }
  if (options.output === undefined) return { formatVersion: 1, files, written: [] };

  const folder = resolve(project.cwd, options.output);
  if (project.folder && isInside(folder, project.folder)) {
    throw new InputError('--output must be outside the folder of migrations, or each would be there twice');
  }
  const targets = files
    .map((file) => {
      // A copy keeps its bytes, which runners checksum.
      const bytes =
        file.name === basename(file.from) ? readFileSync(resolve(project.cwd, file.from)) : Buffer.from(file.text);
      const target = join(folder, file.name);
      const old = existsSync(target) ? reader.attempt(target, () => readFileSync(target)) : undefined;
      if (old && !old.equals(bytes)) {
        throw new InputError(
          `${reader.shown(target)} is there already, and differs. Delete it if it has not been applied`,
        );
      }
      return { target, bytes, isNew: !old };
    })
    .filter(({ isNew }) => isNew);
  for (const { target, bytes } of targets) writeWhole(target, bytes);
  return { formatVersion: 1, files, written: targets.map(({ target }) => reader.shown(target)) };
}
