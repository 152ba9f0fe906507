// Turns what a runner found into a migration.
import { dirname, extname, relative, sep } from 'node:path';
import { InputError, type Location } from '../../base/errors';
import { generatedSnippet } from '../../base/source';
import type { Migration, Step } from '../../language/model/migration';
import { CYPHER, sidecarOf, YAML } from '../runners/discover';
import type { MigrationSource, StepSource } from '../runners/runner';
import type { FileReader } from '../text/files';
import { doubtAbout, ruleOfCondition } from './conditions';
import { readYaml } from './config';
import { type StatementReader, unmodelledStep } from './cypher-file';
import { completeParameters } from './parameters';
import { readContract, readSteps } from './yaml-migration';

export const isSidecarOf = (sidecar: string, path: string): boolean =>
  !YAML.test(path) && sidecarOf(path).includes(sidecar);

function stepsFor(source: StepSource, statements: StatementReader): Step[] {
  if ('cypher' in source) {
    const { cypher, recordedAs } = source;
    const steps = statements.statements(cypher);
    return recordedAs === undefined ? steps : steps.map((step) => ({ ...step, recordedAs }));
  }
  if ('error' in source) return [statements.stepFor(source.error)];
  const place = generatedSnippet('', source.at);
  if ('unknown' in source) return [{ ...unmodelledStep(source.unknown, place), onlyRepeats: source.onlyRepeats }];
  return [{ kind: 'cypher', source: place, statement: { kind: 'dropSchema' } }];
}

export class MigrationReader {
  constructor(
    private readonly files: FileReader,
    private readonly statements: StatementReader,
    private readonly sidecars: string[],
    private readonly root: string,
  ) {}

  private startOf(path: string): Location {
    return { file: this.files.shown(path), line: 1, column: 1 };
  }

  private async yamlContents(path: string): Promise<Partial<Migration>> {
    const root = await readYaml(path, 'migration', this.files);
    const contract = await readContract(root, dirname(path), this.files);
    return { ...contract, format: 'yaml', steps: readSteps(root.get('steps'), this.statements) };
  }

  private wholeFile(path: string): StepSource {
    if (CYPHER.test(path)) return { cypher: this.files.read(path) };
    return { unknown: `a migration in a ${extname(path)} file`, at: this.startOf(path) };
  }

  private async sidecarContents(path: string): Promise<Partial<Migration>> {
    const [sidecar, second] = this.sidecars.filter((each) => isSidecarOf(each, path));
    if (second) throw new InputError('this migration has two sidecars', this.startOf(second));
    if (!sidecar) return {};
    return readContract(await readYaml(sidecar, 'sidecar', this.files), dirname(sidecar), this.files);
  }

  private async contents({ path, steps, name, conditions = [] }: MigrationSource): Promise<Partial<Migration>> {
    if (!steps && YAML.test(path)) return this.yamlContents(path);
    const { statements } = this;
    const sources = steps ?? [this.wholeFile(path)];
    const contract = name === undefined ? await this.sidecarContents(path) : {};
    const runnerDoubt = doubtAbout(conditions, statements);
    // A run that a condition stops need not have met any of them.
    const assumed = runnerDoubt ? [] : conditions;
    const preconditions = assumed.flatMap((each, index) => ruleOfCondition(each, index, statements) ?? []);
    return {
      ...contract,
      requires: [...(contract.requires ?? []), ...preconditions],
      runnerDoubt,
      steps: sources.flatMap((each) => stepsFor(each, statements)),
    };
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
      runnerFault: source.fault,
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
