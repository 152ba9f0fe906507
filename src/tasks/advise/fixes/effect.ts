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
import type { Stage } from '../../../project/history/stages';
import { goalIn, type Problem } from '../../../prover/problem/problem';
import { proveCheaply } from '../../../prover/proofs/tableau-proof';
import { findExample } from '../../../prover/search/example';
import type { Budget } from '../../../prover/solver/budget';
import type { SmtSolver } from '../../../prover/solver/questions';
import { Trial } from '../../../prover/trial/trial';

/** That the update, made at this time, leaves the database other than it was. */
function changesSomething(update: Update, time: number): Term {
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
  const differences = properties.keys?.map((key) => {
    const written = properties.valueOf(key) ?? property(key, subject, time);
    return not(same(written, property(key, subject, time)));
  });
  return exists([subject], and(when, differences ? anyOf(differences) : TRUE));
}

/** Gives each LOAD CSV one line to read, with something in every field. */
function supplyCsvLines(world: World, { migration }: Stage): void {
  const trees = leafSteps(migration.steps).map(treeOf);
  const line = new Map(vocabularyIn(trees).keys.map((key) => [key, '1']));
  for (const file of findAll(trees, 'loadCsv')) {
    world.bindings.set(csvBinding(file), [file.headers ? line : Array<string>(CSV_COLUMNS).fill('1')]);
  }
}

function isChangedBy(operation: number, stage: Stage, world: World): boolean {
  const graphAfter = (count: number): string | undefined =>
    ifConclusive(() => runMigration(stage.timeline.operations.slice(0, count), world).world.graph.fingerprint());
  supplyCsvLines(world, stage);
  const before = graphAfter(operation);
  const after = graphAfter(operation + 1);
  return after !== undefined && after !== before;
}

/** The solver does not know which type a use suggests, so its database is also tried with one plain value throughout. */
function withPlainValues(world: World, { stage, whole }: Problem): World[] {
  const trial = new Trial(stage, whole.premises, () => [], { kind: 'any' });
  const variants = ['a', 1n].map((value) => {
    const copy = world.graph.clone(world.bindings);
    for (const { properties } of copy.graph.entities) for (const key of properties.keys()) properties.set(key, value);
    return copy;
  });
  return variants.filter((variant) => trial.unmet(variant).length === 0);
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
  const updates = translation.updates.slice(start, end);
  // To the prover, a database that it changes is a counterexample to the claim that it does nothing.
  const fails = anyOf(updates.map((update, index) => changesSomething(update, start + index)));
  const attempt = { window: whole, obligation: { fails, time: end }, passed: [], reach: 'near' as const };
  if ((await proveCheaply(problem, attempt, 'glance', solver, budget)).proved) return false;
  const goal = budget.run(() => goalIn(whole, attempt.obligation));
  if (goal === undefined) return false;
  const isChanged = (world: World): boolean => isChangedBy(operation, stage, world);
  const fits = (world: World): boolean => isChanged(world) || withPlainValues(world, problem).some(isChanged);
  const example = await findExample(problem, goal, fits, solver, budget);
  return example !== undefined;
}
