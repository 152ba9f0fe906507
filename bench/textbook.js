// Textbook regression: one query for each migration, with all the rules as premises and any of them broken as the goal.
const { anyOf, not } = require('../dist/src/logic/terms/boolean');
const { refute } = require('../dist/src/prover/solver/problems');
const { stagesOf } = require('../dist/src/project/history/stages');
const { rulePremise } = require('../dist/src/prover/problem/premises');
const { factIn, goalIn, problemOf } = require('../dist/src/prover/problem/problem');

/** Resolves to how many migrations it decides within the limit for each. */
async function textbook(project, solver, seconds) {
  let decided = 0;
  for (const stage of stagesOf(project)) {
    const { whole, translation } = problemOf(stage);
    const failures = [
      ...translation.checks.map(({ fails }) => fails),
      ...stage.wanted.map((rule) => not(rulePremise(rule, stage.migration).formula)),
    ];
    const facts = [
      goalIn(whole, { fails: anyOf(failures), time: translation.updates.length }),
      ...whole.premises.map((each) => factIn(whole, each)),
    ];
    const { status } = await refute(solver, [...facts, ...whole.regression.axiomsFor(facts).axioms], [], {
      timeoutMs: seconds * 1000,
    });
    if (status === 'sat' || status === 'unsat') decided++;
  }
  return decided;
}

module.exports = { textbook };
