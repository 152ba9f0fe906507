// Keeps each migration's verdict in a file that is named after everything the verdict depends on.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../base/digest';
import { BUILD } from '../../base/generated-build';
import { LIMITS } from '../../base/limits';
import { linesOf } from '../../base/source';
import { leafSteps } from '../../language/model/migration';
import { migrationIdentity, placedRuleIdentity, schemaIdentity } from '../../project/history/identity';
import type { Stage } from '../../project/history/stages';
import { sidecarOf } from '../../project/runners/discover';
import { workFor } from '../../prover/solver/budget';
import type { StageResult, Tools } from '../findings/stage-result';

const ENTRY = /^[0-9a-f]{32}\.verdict/;

/** A cache that cannot be read or written only makes a run slower. */
function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export class StageCache {
  private isPrepared = false;

  constructor(
    private readonly folder: string,
    private readonly tools: Tools,
  ) {}

  /** Findings quote these lines, and a fix is a diff of the whole file. */
  private textOf({ migration }: Stage): unknown {
    const { sources } = this.tools.project;
    if (migration.name === undefined) {
      return [migration.file, ...sidecarOf(migration.file)].map((file) => sources.get(file));
    }
    return leafSteps(migration.steps).map(({ source }) => {
      const first = source.locate(0);
      const last = source.locate(source.text.length);
      return [first, linesOf(sources, first.file).slice(Math.max(first.line - 5, 0), last.line + 4)];
    });
  }

  private keyOf(stage: Stage): string {
    const { migration, schema, timeline, given, wanted, overlap, startsEmpty } = stage;
    return digestOf([
      [BUILD, workFor(this.tools.seconds), this.tools.wantsFixes, startsEmpty, overlap.digest, stage.firstWrites],
      [
        migration.file,
        migrationIdentity(migration),
        this.textOf(stage),
        timeline.transactions.map(({ length }) => length),
        timeline.operations.map((each) => (each.kind === 'refuse' ? each.reason : each.kind)),
        timeline.priorSchema.map(({ name }) => name),
      ],
      [schemaIdentity(schema), given.map(placedRuleIdentity), wanted.map(placedRuleIdentity)],
    ]);
  }

  read(stage: Stage): StageResult | undefined {
    const key = this.keyOf(stage);
    return quietly(() => {
      const { check, result } = JSON.parse(readFileSync(join(this.folder, `${key}.verdict`), 'utf8')) as {
        check: string;
        result: StageResult;
      };
      return check === digestOf([key, result]) ? result : undefined;
    });
  }

  /** Another run sees either the whole file or none. */
  write(stage: Stage, result: StageResult): void {
    const key = this.keyOf(stage);
    quietly(() => {
      if (!this.isPrepared) this.prepare();
      const draft = join(this.folder, `${key}.verdict.${randomUUID()}`);
      writeFileSync(draft, JSON.stringify({ check: digestOf([key, result]), result }));
      renameSync(draft, join(this.folder, `${key}.verdict`));
    });
  }

  private prepare(): void {
    this.isPrepared = true;
    mkdirSync(this.folder, { recursive: true });
    for (const path of readdirSync(this.folder)
      .filter((name) => ENTRY.test(name))
      .map((name) => join(this.folder, name))) {
      quietly(() => Date.now() - statSync(path).mtimeMs > LIMITS.caches.verdictMilliseconds && rmSync(path));
    }
  }
}
