// What becomes of statements that name their database, with USE or :use.
import { leafSteps, type Migration } from '../../language/model/migration';

/** Statements for the system database leave the graph alone. Where several others are named, ours is not known. */
export function settleDatabases(migrations: Migration[]): void {
  const steps = migrations.flatMap((each) => leafSteps(each.steps)).filter((step) => step.kind === 'cypher');
  const names = new Set(steps.flatMap(({ statement }) => statement.database?.toLowerCase() ?? []));
  names.delete('system');
  for (const step of steps) {
    const { kind, database } = step.statement;
    if (database === undefined || kind === 'unmodelled' || kind === 'readOnly') continue;
    if (database.toLowerCase() === 'system') {
      step.statement = { kind: 'readOnly' };
    } else if (names.size > 1) {
      step.statement = { kind: 'unmodelled', what: `a history that uses several databases (${[...names].join(', ')})` };
    }
  }
}
