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

/** Of an entry, or of a draft of one that a run has left behind. */
const ENTRY_NAME = /^[0-9a-f]{32}\.verdict/;

/** Around a statement of a change set, whose file holds others too. */
const CONTEXT_LINES = 4;

interface CacheEntry {
  /** Shows that the file is whole, and belongs to its name. */
  check: string;
  result: StageResult;
}

/** A cache that cannot be read or written only makes a run slower. */
function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function removeIfOld(path: string): void {
  const age = Date.now() - statSync(path).mtimeMs;
  if (age > LIMITS.caches.verdictMilliseconds) rmSync(path);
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
      const from = Math.max(first.line - 1 - CONTEXT_LINES, 0);
      return [first, linesOf(sources, first.file).slice(from, last.line + CONTEXT_LINES)];
    });
  }

  private keyOf(stage: Stage): string {
    const { migration, schema, timeline, given, wanted, overlap, startsEmpty } = stage;
    const settings = [BUILD, workFor(this.tools.seconds), this.tools.wantsFixes];
    const past = [startsEmpty, overlap.digest, stage.firstWrites];
    const action = [
      migration.file,
      migrationIdentity(migration),
      this.textOf(stage),
      timeline.transactions.map(({ length }) => length),
      timeline.operations.map((each) => (each.kind === 'refuse' ? each.reason : each.kind)),
      timeline.priorSchema.map(({ name }) => name),
    ];
    const rules = [schemaIdentity(schema), given.map(placedRuleIdentity), wanted.map(placedRuleIdentity)];
    return digestOf([settings, past, action, rules]);
  }

  private pathOf(key: string): string {
    return join(this.folder, `${key}.verdict`);
  }

  read(stage: Stage): StageResult | undefined {
    const key = this.keyOf(stage);
    return quietly(() => {
      const { check, result } = JSON.parse(readFileSync(this.pathOf(key), 'utf8')) as CacheEntry;
      return check === digestOf([key, result]) ? result : undefined;
    });
  }

  /** Another run sees either the whole file or none. */
  write(stage: Stage, result: StageResult): void {
    const key = this.keyOf(stage);
    quietly(() => {
      if (!this.isPrepared) this.prepare();
      const entry: CacheEntry = { check: digestOf([key, result]), result };
      const draft = `${this.pathOf(key)}.${randomUUID()}`;
      writeFileSync(draft, JSON.stringify(entry));
      renameSync(draft, this.pathOf(key));
    });
  }

  private prepare(): void {
    this.isPrepared = true;
    mkdirSync(this.folder, { recursive: true });
    for (const name of readdirSync(this.folder)) {
      if (ENTRY_NAME.test(name)) quietly(() => removeIfOld(join(this.folder, name)));
    }
  }
}
