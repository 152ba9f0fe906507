// Turns what a runner found into a migration.
import { dirname, extname, relative, sep } from 'node:path';
import { InputError } from '../../base/errors';
import { generatedSnippet } from '../../base/source';
import type { ClauseOf, Expression } from '../../language/cypher/ast';
import { keepingAll, single } from '../../language/cypher/query-forms';
import type { Migration, Rule, Step } from '../../language/model/migration';
import { CYPHER, sidecarOf, YAML } from '../runners/discover';
import type { Condition, MigrationSource, StepSource } from '../runners/runner';
import type { FileReader } from '../text/files';
import { readYaml } from './config';
import { type StatementReader, unmodelledStep } from './cypher-file';
import { completeParameters } from './parameters';
import { readContract, readSteps } from './yaml-migration';

export const isSidecarOf = (sidecar: string, path: string): boolean =>
  !YAML.test(path) && sidecarOf(path).includes(sidecar);

function stepsFor(source: StepSource, statements: StatementReader): Step[] {
  if ('cypher' in source) return statements.statements(source.cypher);
  if ('error' in source) return [statements.stepFor(source.error)];
  const place = generatedSnippet('', source.at);
  return [
    'unknown' in source
      ? { ...unmodelledStep(source.unknown, place), onlyRepeats: source.onlyRepeats }
      : { kind: 'cypher', source: place, statement: { kind: 'dropSchema' } },
  ];
}

/** Undefined for a query that cannot serve as a rule. Assuming less is sound. */
function ruleFor({ query, expected }: Condition, index: number, statements: StatementReader): Rule | undefined {
  const { statement } = statements.statement({ ...query, text: query.text.replace(/[;\s]*$/, '') });
  const clauses = statement.kind === 'query' && statement.branches.length === 1 ? statement.branches[0] : [];
  const last = clauses.at(-1);
  if (
    last?.kind !== 'return' ||
    last.items.length !== 1 ||
    !clauses.every(({ kind }) => /^(match|with|unwind|return)$/.test(kind))
  ) {
    return undefined;
  }
  const value = /^-?\d+$/.test(expected)
    ? BigInt(expected)
    : /^(true|false)$/i.test(expected)
      ? /^t/i.test(expected)
      : expected;
  const left: Expression = { kind: 'variable', name: last.items[0].name, at: 0 };
  const test = {
    ...last,
    kind: 'with',
    where: { kind: 'comparison', operator: '=', left, right: { kind: 'literal', value } },
  } as const;
  const where: Expression = {
    kind: 'subquery',
    mode: 'exists',
    query: single([...clauses.slice(0, -1), test, keepingAll(last)]),
  };
  const match: ClauseOf<'match'> = {
    kind: 'match',
    optional: false,
    patterns: [],
    where,
    at: 0,
    end: query.text.length,
  };
  return {
    name: `precondition-${index + 1}`,
    body: { kind: 'pattern', source: query, match, mustMatch: true },
    text: query.text,
    complaint: '',
    location: query.locate(0),
  };
}

export class MigrationReader {
  constructor(
    private readonly files: FileReader,
    private readonly statements: StatementReader,
    private readonly sidecars: string[],
    private readonly root: string,
  ) {}

  private async contents({ path, steps, name, conditions = [] }: MigrationSource): Promise<Partial<Migration>> {
    const { files, statements } = this;
    if (!steps && YAML.test(path)) {
      const root = await readYaml(path, 'migration', files);
      return {
        ...(await readContract(root, dirname(path), files)),
        format: 'yaml',
        steps: readSteps(root.get('steps'), statements),
      };
    }
    const at = { file: files.shown(path), line: 1, column: 1 };
    const sources = steps ?? [
      CYPHER.test(path) ? { cypher: files.read(path) } : { unknown: `a migration in a ${extname(path)} file`, at },
    ];
    const [sidecar, second] = name === undefined ? this.sidecars.filter((each) => isSidecarOf(each, path)) : [];
    if (second) throw new InputError('this migration has two sidecars', { ...at, file: files.shown(second) });
    const contract = sidecar
      ? await readContract(await readYaml(sidecar, 'sidecar', files), dirname(sidecar), files)
      : undefined;
    const requires = [
      ...(contract?.requires ?? []),
      ...conditions.flatMap((each, index) => ruleFor(each, index, statements) ?? []),
    ];
    return { ...contract, requires, steps: sources.flatMap((each) => stepsFor(each, statements)) };
  }

  async read(source: MigrationSource, withRollback: boolean): Promise<Migration> {
    const { path, version, name, line, isUnversioned, transaction, isRepeatable, mayBeSkipped, warnings = [] } = source;
    const rollback = withRollback && source.rollback ? await this.read(source.rollback, false) : undefined;
    const own = {
      file: this.files.shown(path),
      id: relative(this.root, path).split(sep).join('/') + (name === undefined ? '' : `::${name}`),
      version,
      name,
      line,
      isUnversioned,
      transaction,
      isRepeatable,
      mayBeSkipped,
      warnings: [...warnings],
      rollback,
    };
    const empty: Migration = { ...own, format: 'cypher', parameters: new Map(), requires: [], ensures: [], steps: [] };
    try {
      const migration = { ...empty, ...(await this.contents(source)) };
      return { ...migration, parameters: completeParameters(migration) };
    } catch (error) {
      return { ...empty, steps: [this.statements.stepFor(error)] };
    }
  }
}
