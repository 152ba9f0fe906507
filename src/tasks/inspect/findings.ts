// What the three ways to preflight share: by queries, by rehearsal, and on the graph of a file.
import type { Offenders } from '../../language/model/graph-data';
import type { Rule } from '../../language/model/migration';
import type { Inspector } from '../../neo4j/database/inspector';
import type { Stage } from '../../project/history/stages';
import type { PreflightFinding } from './result';

/** Whether it shows that the migration fails, as opposed to leaving that open. */
export const isFailure = ({ kind }: PreflightFinding): boolean => kind !== 'unsupported';

export function unmetFinding(rule: Rule, offenders: Offenders): PreflightFinding {
  return { kind: 'requires', rule: rule.name, message: `it requires ${rule.text}`, ...rule.location, offenders };
}

/** The first rule that the migration requires and that the live graph does not meet. */
export async function firstUnmet({ migration }: Stage, inspector: Inspector): Promise<PreflightFinding | undefined> {
  for (const rule of migration.requires) {
    const offenders = await inspector.offendersAgainst(rule);
    if (offenders) return unmetFinding(rule, offenders);
  }
  return undefined;
}

/** The findings of each stage, up to the first that has any. */
export async function untilFindings(
  stages: Stage[],
  findingsFor: (stage: Stage, index: number) => Promise<PreflightFinding[]>,
): Promise<PreflightFinding[][]> {
  const all: PreflightFinding[][] = [];
  for (const [index, stage] of stages.entries()) {
    const findings = await findingsFor(stage, index);
    all.push(findings);
    if (findings.length > 0) break;
  }
  return all;
}
