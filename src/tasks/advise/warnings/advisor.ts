// Shows a history to every check in checks.ts, for the warnings that need no proof.
import type { Migration, Project, Warning } from '../../../language/model/migration';
import { WARNING_CHECKS } from './checks';
import { statementsOf, type StatementView } from './statement-view';
import type { Lookout, Remark } from './warning-check';

interface StartedCheck {
  kind: string;
  lookout: Lookout;
}

function warningsIn(migration: Migration, statements: StatementView[], checks: StartedCheck[]): Warning[] {
  const warnings: Warning[] = [];
  const warn = (kind: string, remarks: Remark[] = []): void => {
    for (const remark of remarks) warnings.push({ kind, ...remark });
  };
  for (const statement of statements) {
    for (const { kind, lookout } of checks) warn(kind, lookout.inStatement?.(statement));
  }
  for (const { kind, lookout } of checks) warn(kind, lookout.inMigration?.(migration, statements));
  return warnings;
}

export class Advisor {
  private readonly warnings = new Map<Migration, Warning[]>();

  constructor(project: Project) {
    const history = project.migrations.map((migration) => ({ migration, statements: statementsOf(migration) }));
    const allStatements = history.flatMap(({ statements }) => statements);
    const checks = WARNING_CHECKS.map((check) => ({ kind: check.kind, lookout: check.start(project, allStatements) }));
    for (const { migration, statements } of history) {
      this.warnings.set(migration, warningsIn(migration, statements, checks));
      for (const { lookout } of checks) lookout.learnFrom?.(statements);
    }
  }

  warningsFor(migration: Migration): Warning[] {
    return this.warnings.get(migration) ?? [];
  }
}
