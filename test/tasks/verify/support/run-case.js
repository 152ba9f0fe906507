// Verifies a case of test/cases, and compares the result with what the case expects.
const { basename } = require('node:path');
const { verifyProject } = require('../../../../dist/src');
const { errorOf, findingsOf, projectOf } = require('../../../support/project');
const { sharedSolver } = require('../../../support/servers');

/** The files of cases that are quick enough for every edit. */
const QUICK_FILES = ['procedures.cases', 'running.cases', 'verify.cases', 'warnings.cases'];

const solver = sharedSolver();

async function run(entry) {
  const options = { ...entry.options, solver, timeoutSeconds: 120, fixes: false };
  const project = await projectOf(entry.files, options, entry.path);
  return { project, options, result: await verifyProject(project, options) };
}

const outcomeOf = (entry) => (entry.outcome ??= run(entry));

async function expectOutcome(entry) {
  const [verdicts, kind, rules] = entry.expect.split(' ');
  if (verdicts === 'error')
    return expect(await errorOf(outcomeOf(entry).then(({ result }) => result))).toMatch(new RegExp(kind, 'i'));
  const { result } = await outcomeOf(entry);
  const { migrations, leftOut, errors } = result;
  const seen = {
    warns: migrations.flatMap(({ warnings }) => warnings.map((each) => each.kind)).join() || 'none',
    order: migrations.map(({ name, file }) => name ?? basename(file)).join(' '),
    left: leftOut.map(({ file }) => file).join(' '),
  };
  for (const field of Object.keys(seen).filter((each) => entry[each])) expect(seen[field]).toBe(entry[field]);
  expect(errors).toEqual([]);
  expect(verdicts.split('|')).toContain(result.verdict);
  for (const rule of rules?.split(',') ?? []) {
    const finding = findingsOf(result).find((each) => each.kind === kind && each.rule === rule);
    expect(finding).toBeDefined();
    if (entry.nodes) expect(finding.counterexample.nodes).toHaveLength(Number(entry.nodes));
  }
}

module.exports = { expectOutcome, outcomeOf, QUICK_FILES };
