// A guard that lets no row through is safe too, so a fix must be seen to do something.
import { findAll } from '../cypher/walk';
import { CSV_COLUMNS, csvBinding } from '../graph/csv';
import { runMigration, type World } from '../graph/run';
import type { Update } from '../logic/action';
import { edge, label, property, same } from '../logic/atoms';
import { and, anyOf, not } from '../logic/boolean';
import { exists } from '../logic/rewrite';
import { type Term, TRUE } from '../logic/term';
import { leafSteps, treeOf } from '../model/migration';
import { vocabularyIn } from '../model/vocabulary';
import type { SmtSolver } from '../solver/questions';
import type { Budget } from '../verify/budget';
import { findExample } from '../verify/example';
import { goalIn, type Problem } from '../verify/problem';
import { proveCheaply } from '../verify/tableau-proof';
import { ifConclusive } from '../verify/trial';

function changes(update: Update, time: number): Term {
  if (update.kind === 'create') return exists(update.site.parameters, update.site.when);
  const { subject, when } = update;
  if (update.kind === 'deleteRelationships')
    return exists([subject, ...update.ends], and(when, edge(undefined, ...update.ends, subject, time)));
  if (update.kind === 'deleteNodes') return exists([subject], when);
  if (update.kind === 'label') {
    const had = label(update.label, subject, time);
    return exists([subject], and(when, update.present ? not(had) : had));
  }
  const { properties } = update;
  const differs = properties.keys?.map((key) =>
    not(same(properties.valueOf(key) ?? property(key, subject, time), property(key, subject, time))),
  );
  return exists([subject], and(when, differs ? anyOf(differs) : TRUE));
}

/** Whether the interpreter sees this operation change some database. */
export async function doesSomething(
  problem: Problem,
  operation: number,
  solver: SmtSolver,
  budget: Budget,
): Promise<boolean> {
  const { translation, stage, whole } = problem;
  const [start, end] = translation.times.slice(operation, operation + 2);
  const after = (world: World, count: number): string | undefined =>
    ifConclusive(() => runMigration(stage.timeline.operations.slice(0, count), world).world.graph.fingerprint());
  const isChanged = (world: World): boolean => {
    const trees = leafSteps(stage.migration.steps).map(treeOf);
    const line = new Map(vocabularyIn(trees).keys.map((key) => [key, '1']));
    for (const file of findAll(trees, 'loadCsv'))
      world.bindings.set(csvBinding(file), [file.headers ? line : Array<string>(CSV_COLUMNS).fill('1')]);
    return ![undefined, after(world, operation)].includes(after(world, operation + 1));
  };
  const fails = anyOf(translation.updates.slice(start, end).map((update, index) => changes(update, start + index)));
  const attempt = { window: whole, obligation: { fails, time: end }, passed: [], reach: 'near' as const };
  if ((await proveCheaply(problem, attempt, 'glance', solver, budget)).proved) return false;
  const goal = budget.run(() => goalIn(whole, attempt.obligation));
  return goal !== undefined && (await findExample(problem, goal, isChanged, solver, budget)) !== undefined;
}
