// Decides whether a pending migration may run. It may only on a proof, a look at the data, or the user's word.
import type { Migration, Project } from '../../language/model/migration';
import { Inspector } from '../../neo4j/database/inspector';
import type { Connection } from '../../neo4j/driver/connection';
import type { Position } from '../../neo4j/history/position';
import { historyKeyOf } from '../../neo4j/history/records';
import type { Stage } from '../../project/history/stages';
import type { MigrationResult } from '../findings/result';
import { firstUnmet } from '../inspect/findings';
import { type PreflightOptions, preflightStages, valuesFor } from '../inspect/preflight';
import type { PreflightFinding, PreflightMigration } from '../inspect/result';

export type ClearedBy = 'proof' | 'assumptions' | 'preflight' | 'allow' | 'earlier run';

/** Why a migration may run, or else what was found against it, which may be nothing. */
export interface Clearance {
  clearedBy?: ClearedBy;
  findings: PreflightFinding[];
}

type Options = PreflightOptions & { dryRun?: boolean; allow?: string[] };

/** Whether --allow can mean this migration by the name. */
export const goesBy = (name: string, migration: Migration): boolean =>
  [historyKeyOf(migration), migration.id, migration.file].includes(name);

export const isAllowed = (migration: Migration, allow: string[] = []): boolean =>
  allow.some((name) => goesBy(name, migration));

/** `standing` is what clears it without a look at the data. Nothing excuses an unmet `requires`. */
function foreseen(standing: ClearedBy | undefined, preflight: PreflightMigration | undefined): Clearance {
  const { verdict, findings = [] } = preflight ?? {};
  const isUnmet = findings.some(({ kind }) => kind === 'requires');
  if (verdict === 'unsafe' && (!standing || isUnmet)) return { findings };
  if (standing) return { clearedBy: standing, findings: [] };
  return verdict === 'safe' ? { clearedBy: 'preflight', findings: [] } : { findings };
}

export class Clearances {
  /** `proofs` has what `verify` says of each pending stage. */
  constructor(
    private readonly project: Project,
    private readonly connection: Connection,
    private readonly options: Options,
    private readonly position: Position,
    private readonly proofs: MigrationResult[],
  ) {}

  /** What clears it without a look at the data. */
  private standing(index: number): ClearedBy | undefined {
    const { migration } = this.position.pending[index];
    if (this.proofs[index].verdict === 'safe') return 'proof';
    if (isAllowed(migration, this.options.allow)) return 'allow';
    const entry = this.position.entries.find((each) => each.migration.id === migration.id);
    const lacksOnlyItsRecord = entry?.state === 'partial' && migration.steps.length === 0;
    return lacksOnlyItsRecord ? 'earlier run' : undefined;
  }

  private async meetsAssumptions({ verdict, findings }: MigrationResult): Promise<boolean> {
    if (verdict !== 'conditional') return false;
    for (const { query } of findings) {
      const exceptions = await this.connection.read(query ?? '');
      if (exceptions.length > 0) return false;
    }
    return true;
  }

  /** For the pending stage at this position, just before it runs. */
  async atItsTurn(index: number): Promise<Clearance> {
    const { project, connection, options } = this;
    const stage = this.position.pending[index];
    const values = await valuesFor([stage], project, connection, options);
    const unmet = await firstUnmet(stage, new Inspector(connection.read, values, stage.migration.parameters));
    if (unmet) return { findings: [unmet] };
    const standing = this.standing(index);
    if (standing) return { clearedBy: standing, findings: [] };
    if (await this.meetsAssumptions(this.proofs[index])) return { clearedBy: 'assumptions', findings: [] };
    const { migrations } = await preflightStages([stage], project, connection, options);
    const [{ verdict, findings }] = migrations;
    return { clearedBy: verdict === 'safe' ? 'preflight' : undefined, findings };
  }

  /** In a real run the first needs no look ahead, since its turn comes before anything is written. */
  private needsLookAhead({ migration }: Stage, index: number): boolean {
    const needsData = !this.standing(index) || migration.requires.length > 0;
    if (!needsData) return false;
    const { verdict } = this.proofs[index];
    return this.options.dryRun === true || (index > 0 && (verdict === 'unsafe' || verdict === 'unknown'));
  }

  /** Looks ahead at all of them, before anything is written. One that only its turn can decide is not cleared. */
  async inAdvance(): Promise<Clearance[]> {
    const { pending } = this.position;
    const count = pending.findLastIndex((stage, index) => this.needsLookAhead(stage, index)) + 1;
    const options = { ...this.options, rehearse: false };
    const preflight =
      count > 0 ? await preflightStages(pending.slice(0, count), this.project, this.connection, options) : undefined;
    return pending.map((_, index) => foreseen(this.standing(index), preflight?.migrations.at(index)));
  }
}
