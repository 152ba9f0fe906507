// A repeatable migration or a callback can run again after the last migration, where other rules may be in force.
import { writesData } from '../../language/cypher/walk';
import { leafSteps, type Migration, type Project, treeOf } from '../../language/model/migration';
import { type HistoryOptions, type Stage, stagesOf } from './stages';

function isWorthRerunning({ isRepeatable, runnerFault, steps }: Migration): boolean {
  if (!isRepeatable || runnerFault) return false;
  const leaves = leafSteps(steps);
  // One that cannot be read is unknown already.
  if (leaves.some((step) => step.kind === 'cypher' && step.statement.kind === 'unmodelled')) return false;
  return leaves.some((step) => step.kind === 'dl' || writesData(treeOf(step)));
}

/** Whether the first run's proof does not cover a run at the end: it would meet more, or could lean on less. */
function differsAtEnd(first: Stage, last: Stage): boolean {
  const areSame = (a: object[], b: object[]): boolean => a.length === b.length && a.every((each) => b.includes(each));
  const invariantsOf = ({ wanted, migration }: Stage): object[] =>
    wanted.filter((rule) => !migration.ensures.includes(rule));
  return (
    !areSame(first.timeline.schemaAfter.constraints, last.timeline.schemaAfter.constraints) ||
    !areSame(invariantsOf(first), invariantsOf(last))
  );
}

/** The project, with those migrations once more at its end. Each keeps its id, so an acceptance covers both runs. */
export function withReruns(project: Project, options: HistoryOptions): Project {
  const { migrations, selected } = project;
  if (selected || !migrations.slice(0, -1).some(isWorthRerunning)) return project;
  const forward = new Set(migrations);
  const stages = stagesOf(project, options).filter(({ migration }) => forward.has(migration));
  const last = stages[stages.length - 1];
  const reruns = stages
    .filter((stage) => isWorthRerunning(stage.migration) && differsAtEnd(stage, last))
    .map(({ migration }): Migration => ({
      ...migration,
      name: migration.name === undefined ? 'again' : `${migration.name}::again`,
      version: last.migration.version,
      isUnversioned: true,
      isRerun: true,
      rollback: undefined,
    }));
  return { ...project, migrations: [...migrations, ...reruns] };
}
