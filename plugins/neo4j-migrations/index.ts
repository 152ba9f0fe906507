// neo4j-migrations. Where it is only a guess from the names of the files, what it alone would refuse is no fault.
import { basename, join } from 'node:path';
import {
  compareVersions,
  type Files,
  type History,
  InputError,
  type MigrationSource,
  type Runner,
  type RunnerFault,
  type Warning,
} from '../../src';
import { type Element, parseXml } from '../element';
import { asSplittingWarnings } from '../sending';
import { onlyGuessed } from '../set-up';
import { withPlaceholders } from '../steps';
import { refuseSameVersion, withSameVersion } from '../versions';
import { Catalog } from './catalog';
import { callbacksAmong, isLikeCallback, isLikeMigration, whyIgnored, whyRefused } from './names';
import { commentsInXml, excludeEachOther, type Preconditions, readPreconditions } from './preconditions';
import { readScript, type Script } from './script';
import { mentionIn, NAME, type SetUp, setUpOf } from './set-up';

const PLACEHOLDER = /\$\{nm:([^}]+)\}/g;

const isCypher = (path: string): boolean => /\.(cypher|cql)$/i.test(path);

const byVersionAsText = (a: MigrationSource, b: MigrationSource): number =>
  Number(a.version > b.version) - Number(a.version < b.version);

/** The file's XML, or why it cannot be read. */
async function documentAt(path: string, files: Files): Promise<Element | InputError> {
  try {
    const root = await parseXml(files.read(path));
    return root.name === 'migration' ? root : root.fail(`expected <migration>, not <${root.name}>`);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** What must be read of a file before the migrations are put in order, since its preconditions may leave it out. */
interface Preview {
  preconditions: Preconditions;
  document?: Element | InputError;
  script?: Script;
}

async function previewOf(path: string, files: Files): Promise<Preview> {
  if (path.endsWith('.xml')) {
    const document = await documentAt(path, files);
    const comments = document instanceof InputError ? [] : commentsInXml(document);
    return { document, preconditions: readPreconditions(comments, files) };
  }
  const script = isCypher(path) ? readScript(path, files) : undefined;
  // A callback has no preconditions.
  const comments = script && !isLikeCallback(path) ? script.leadingComments : [];
  return { script, preconditions: readPreconditions(comments, files) };
}

const asPreconditionWarning = ({ reason, at }: RunnerFault): Warning => ({
  kind: 'precondition',
  message: reason,
  location: at,
});

/** One reading of a project. The catalog grows from one migration to the next, so they must be read in order. */
class Reading {
  private readonly catalog = new Catalog();
  private readonly previews = new Map<string, Preview>();

  constructor(
    private readonly files: Files,
    private readonly setUp: SetUp | undefined,
  ) {}

  async history(): Promise<History> {
    const { files, setUp } = this;
    const isRead = (path: string): boolean =>
      isLikeCallback(path) || (isLikeMigration(path) && !(setUp && whyIgnored(path, files)));
    for (const path of files.list().filter(isRead)) this.previews.set(path, await previewOf(path, files));

    const skipped = files.list().filter((path) => this.isSkipped(path));
    const paths = files.list().filter((path) => !isLikeCallback(path) && !skipped.includes(path));
    const found = files.byVersion(paths, {
      whyIgnored: setUp && ((path) => whyIgnored(path, files)),
      mayShareVersion: (path) => isLikeMigration(path) || whyRefused(path, files) !== undefined,
    });
    if (setUp?.sortsAsText) found.migrations.sort(byVersionAsText);
    const versioned = found.migrations.map((each) => this.migration(each));
    this.checkVersions(versioned.filter(({ path }) => isLikeMigration(path) && !(setUp && whyRefused(path, files))));

    const lastVersion = versioned.at(-1)?.version ?? '0';
    const migrations = [...this.callbacks('before', '0'), ...versioned, ...this.callbacks('after', lastVersion)];
    return {
      migrations,
      leftOut: [...found.leftOut, ...skipped.map((path) => this.leftOut(path))],
      warnings: found.warnings,
      transaction: setUp?.transaction,
      assumptions: setUp?.assumptions ?? (this.wouldDiffer(migrations, paths) ? [onlyGuessed(NAME)] : []),
    };
  }

  private isSkipped(path: string): boolean {
    return this.previews.get(path)?.preconditions.unmet !== undefined && !this.stopsEveryRun(path);
  }

  /** It does so before any assumption could have it skipped. */
  private stopsEveryRun(path: string): boolean {
    const faults = this.previews.get(path)?.preconditions.faults ?? [];
    return this.setUp !== undefined && (faults.length > 0 || whyRefused(path, this.files) !== undefined);
  }

  private leftOut(path: string): History['leftOut'][number] {
    const { version, edition } = this.files.server;
    const unmet = this.previews.get(path)?.preconditions.unmet;
    const reason = `it assumes ${unmet}, and the \`server\` is Neo4j ${version} ${edition}`;
    return { file: this.files.shown(path), reason };
  }

  private faultOf(path: string): RunnerFault | undefined {
    const reason = whyRefused(path, this.files);
    if (reason) return { reason, at: { file: this.files.shown(path), line: 1, column: 1 } };
    const { preconditions, script } = this.previews.get(path) ?? {};
    return preconditions?.faults.at(0) ?? script?.faults.at(0) ?? script?.splitting.at(0);
  }

  private warningsOf({ preconditions, script }: Preview): Warning[] {
    const doubts = preconditions.doubts.map(asPreconditionWarning);
    if (this.setUp) return doubts;
    return [
      ...preconditions.faults.map(asPreconditionWarning),
      ...doubts,
      ...asSplittingWarnings(script?.splitting ?? []),
    ];
  }

  private contentsOf({ path, version }: MigrationSource): Partial<MigrationSource> {
    const { files, setUp } = this;
    const { document, script, preconditions } = this.previews.get(path) ?? {};
    if (setUp && (whyRefused(path, files) || preconditions?.unmet)) return { steps: [] };
    if (document) {
      const steps = document instanceof InputError ? [{ error: document }] : this.catalog.stepsOf(document, version);
      return { transaction: 'per-statement', steps };
    }
    if (!isCypher(path)) return {};
    const transaction = setUp && script?.seesBatches ? 'per-statement' : undefined;
    return { transaction, steps: [withPlaceholders(files.read(path), PLACEHOLDER, files.placeholders)] };
  }

  private migration(found: MigrationSource): MigrationSource {
    const preview = this.previews.get(found.path);
    const preconditions = this.stopsEveryRun(found.path) ? undefined : preview?.preconditions;
    return {
      isRepeatable: /^R\d/.test(basename(found.path)),
      conditions: preconditions?.conditions.map((each) => ({ ...each, needsOneBoolean: !!this.setUp })),
      mayBeSkipped: preconditions?.mayBeSkipped,
      ...found,
      ...this.contentsOf(found),
      fault: this.setUp && this.faultOf(found.path),
      warnings: [...(found.warnings ?? []), ...(preview ? this.warningsOf(preview) : [])],
    };
  }

  private callbacks(side: 'before' | 'after', version: string): MigrationSource[] {
    return callbacksAmong(this.files.list(), side).map(({ path, runsWithMigrate }) => {
      const mayBeSkipped = this.setUp !== undefined && !runsWithMigrate;
      return this.migration({ path, version, isRepeatable: true, isUnversioned: true, mayBeSkipped });
    });
  }

  /** It stops if two files whose versions are spelt alike are left once it has tested their assumptions. */
  private checkVersions(migrations: MigrationSource[]): void {
    for (const group of withSameVersion(migrations)) {
      for (const [index, later] of group.entries()) {
        for (const earlier of group.slice(0, index)) this.checkAlternatives(earlier, later);
      }
    }
    for (const [index, later] of migrations.entries()) {
      const earlier = migrations[index - 1] as MigrationSource | undefined;
      if (!earlier || earlier.version === later.version || this.setUp?.sortsAsText) continue;
      if (compareVersions(earlier.version, later.version) !== 0) continue;
      const message = `${NAME} may run this before or after ${this.files.shown(earlier.path)}, whose version has the same value`;
      later.warnings?.push({ kind: 'order', message, location: this.files.read(later.path).locate(0) });
    }
  }

  private checkAlternatives(earlier: MigrationSource, later: MigrationSource): void {
    const [a, b] = [earlier, later].map(({ path }) => this.previews.get(path)?.preconditions);
    if (a?.unmet || b?.unmet) return;
    if (!a || !b || (!a.mayBeSkipped && !b.mayBeSkipped)) refuseSameVersion(earlier, later, this.files);
    if (excludeEachOther(a, b)) return;
    const unknown = `whether a database can meet the assumptions of both this and ${this.files.shown(earlier.path)}, which would stop the run`;
    later.steps = [...(later.steps ?? []), { unknown, at: this.files.read(later.path).locate(0) }];
  }

  /** Whether the result of a guess would be another if the runner were known. */
  private wouldDiffer(migrations: MigrationSource[], paths: string[]): boolean {
    const checked = new Set(migrations.map(({ path }) => path));
    const isPickedOtherwise = (path: string): boolean =>
      !/\.ya?ml$/.test(path) && checked.has(path) === (whyIgnored(path, this.files) !== undefined);
    return paths.some(isPickedOtherwise) || migrations.some(({ path }) => this.faultOf(path));
  }
}

export const neo4jMigrations: Runner = {
  name: NAME,
  recognises(files) {
    if (files.list().some((path) => isLikeMigration(path) || isLikeCallback(path))) return true;
    return files.folder?.endsWith(join('neo4j', 'migrations')) === true && mentionIn(files) !== undefined;
  },
  read: (files) => new Reading(files, setUpOf(files)).history(),
};
