// A guard that lets no row through is safe too, so a fix must be seen to do something.
import { CSV_COLUMNS, csvBinding } from '../../../interpreter/cypher/csv';
import { runMigration } from '../../../interpreter/run';
import type { World } from '../../../interpreter/world';
import { findAll } from '../../../language/cypher/walk';
import { leafSteps, treeOf } from '../../../language/model/migration';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { ifConclusive } from '../../../language/values/conclusive';
import type { Update } from '../../../logic/terms/action';
import { edge, label, property, same } from '../../../logic/terms/atoms';
import { and, anyOf, not } from '../../../logic/terms/boolean';
import { exists } from '../../../logic/terms/rewrite';
import { type Term, TRUE } from '../../../logic/terms/term';
import { goalIn, type Problem } from '../../../prover/problem/problem';
import { proveCheaply } from '../../../prover/proofs/tableau-proof';
import { findExample } from '../../../prover/search/example';
import type { Budget } from '../../../prover/solver/budget';
import type { SmtSolver } from '../../../prover/solver/questions';

function changes(update: Update, time: number): Term {
  if (update.kind === 'create') return exists(update.site.parameters, update.site.when);
  const { subject, when } = update;
  if (update.kind === 'deleteRelationships') {
    return exists([subject, ...update.ends], and(when, edge(undefined, ...update.ends, subject, time)));
  }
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
    for (const file of findAll(trees, 'loadCsv')) {
      world.bindings.set(csvBinding(file), [file.headers ? line : Array<string>(CSV_COLUMNS).fill('1')]);
    }
    return ![undefined, after(world, operation)].includes(after(world, operation + 1));
  };
  const fails = anyOf(translation.updates.slice(start, end).map((update, index) => changes(update, start + index)));
  const attempt = { window: whole, obligation: { fails, time: end }, passed: [], reach: 'near' as const };
  if ((await proveCheaply(problem, attempt, 'glance', solver, budget)).proved) return false;
  const goal = budget.run(() => goalIn(whole, attempt.obligation));
  return goal !== undefined && (await findExample(problem, goal, isChanged, solver, budget)) !== undefined;
}
