// What it takes to warn of something. To add a kind of warning, write a file in kinds/ that is named after it, add
// it to the list in checks.ts, and give it a section in docs/warnings.md, whose example runs as a test.
import type { Migration, Project, Warning } from '../../../language/model/migration';
import type { StatementView } from './statement-view';

export interface WarningCheck {
  /** As reports and JSON show it. */
  kind: string;
  /** One sentence, with which its section of the manual starts. */
  warnsOf: string;
  /** Called once for each run. `statements` are those of the whole history. */
  start(project: Project, statements: StatementView[]): Lookout;
}

/** It is shown the migrations in the order that they run. For each, its methods are called in this order. */
export interface Lookout {
  inStatement?(statement: StatementView): Remark[];
  inMigration?(migration: Migration, statements: StatementView[]): Remark[];
  /** For a check whose warnings depend on earlier migrations. */
  learnFrom?(statements: StatementView[]): void;
}

/** A warning without its kind, which is that of its check. */
export type Remark = Omit<Warning, 'kind'>;
