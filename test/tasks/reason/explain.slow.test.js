const { explainProject, formatExplanation, formatSmt } = require('../../../dist/src');
const { parseDlAction, parseDlFormula } = require('../../../dist/src/language/dl/parse');
const { runMigration } = require('../../../dist/src/interpreter/run');
const { dlEvaluator, ruleHolds } = require('../../../dist/src/interpreter/rules');
const { fileSnippet } = require('../../../dist/src/base/source');
const { stagesOf } = require('../../../dist/src/project/history/stages');
const { ifConclusive } = require('../../../dist/src/language/values/conclusive');
const { graphMaker } = require('../../differential/graphs');
const { generateProject } = require('../../differential/projects');
const { projectOf } = require('../../support/project');
const { sharedSolver } = require('../../support/servers');

const solver = sharedSolver();

async function explained(rule, step, options) {
  const files = {
    'invariants.yaml': JSON.stringify({ invariants: { rule: typeof rule === 'string' ? { dl: rule } : rule } }),
    'migrations/V1__a.yaml': JSON.stringify({ steps: [step] }),
  };
  return explainProject(await projectOf(files), options);
}

test('Cypher that is tree-shaped reads as description logic', async () => {
  const result = await explained(
    { every: '(p:Active)', must: 'EXISTS { (:Employee)-[:WORKS_ON]->(p) }' },
    { match: '(:Intern)-[w:WORKS_ON]->()', delete: 'w' },
  );
  expect(formatExplanation(result)).toMatchSnapshot();
});

test('the rest reads as first-order logic', async () => {
  const result = await explained(
    { every: '(e:Employee)', must: 'COUNT { (e)-[:LIVES_IN]->() } <= 1' },
    { match: '(e:Employee)', merge: ['(c:City {name: e.city})', '(e)-[:LIVES_IN]->(c)'], remove: 'e.city' },
  );
  expect(formatExplanation(result)).toMatchSnapshot();
});

test.each([
  ['DL-Lite', 'A sub exists R.Top', 'A -= B'],
  ['DL-Lite', { endpoints: '(:A)-[:R]->(:B)' }, 'A -= B'],
  ['DL-Lite', { disjoint: ['A', 'B'] }, 'A += C'],
  ['ALCHOIbr', 'A sub exists R.B', 'A -= B'],
  ['ALCHOIbr', 'A sub B', 'A += exists R.B'],
  ['ALCHOIQbr', 'A sub <= 1 R.Top', 'A -= B'],
  ['ZOI', 'A sub exists R*.B', 'role R += S'],
  ['beyond', 'A sub exists R*.B', 'role R += S / S'],
  ['beyond', { never: '(a)-[:R]->()-[:S]->(c)', where: 'a.k = c.k' }, 'A -= B'],
])('%s: %j under %s', async (name, rule, dl) => {
  expect((await explained(rule, { dl })).fragment.name).toBe(name);
});

test.each([
  ['B -= not A', 'unsat'],
  ['A += C', 'sat'],
])("the solver's input for %s is %s", async (dl, status) => {
  const [text, end] = formatSmt(await explained('A sub B', { dl }, { smt: true })).split('(check-sat)');
  expect(end.trim()).toBe('(reset)');
  expect((await solver.check({ text, timeoutMs: 60_000, tracked: [], wantsModel: false })).status).toBe(status);
});

function unlessTooLarge(project) {
  try {
    return explainProject(project);
  } catch (error) {
    if (!error.message.endsWith('too large to write out')) throw error;
    return undefined;
  }
}

test('on generated migrations, the printed DL means what the interpreter does', async () => {
  const checked = { constraints: 0, preconditions: 0, actions: 0 };
  const parsed = (parse, { text }) => parse(fileSnippet('printed', text));
  const holds = (logic, world) => dlEvaluator(world).holds(parsed(parseDlFormula, logic));
  const isDl = ({ notation }) => notation === 'dl';
  const shape = ({ graph }) => [
    [...graph.nodes].map(({ labels }) => [...labels].sort()),
    new Set([...graph.relationships].map(({ type, start, end }) => `${start.id} ${type} ${end.id}`)),
  ];
  for (let seed = 1; seed <= 600; seed++) {
    const { files, planted, random } = generateProject(seed);
    const project = await projectOf(files);
    const [[stage], result] = [stagesOf(project), unlessTooLarge(project)];
    if (!result) continue;
    const anyGraph = graphMaker({ ...stage, given: [] }, planted, random);
    for (const world of Array.from({ length: 4 }, anyGraph).filter(Boolean)) {
      const same = (kind, logic, printed, real) => {
        expect([seed, logic, printed]).toEqual([seed, logic, real]);
        checked[kind]++;
      };
      const bodyOf = (name) => stage.wanted.find((rule) => rule.name === name)?.body;
      for (const each of result.constraints.filter((logic) => isDl(logic) && bodyOf(logic.name)))
        same('constraints', each, holds(each, world), ruleHolds(bodyOf(each.name), world));
      const run = ifConclusive(() => runMigration(stage.timeline.operations, world));
      if (run?.failures.length !== 0 || result.precondition.some(({ kind }) => kind === 'doubt')) continue;
      for (const each of result.precondition.filter((logic) => isDl(logic) && logic.kind === 'violation'))
        same('preconditions', each, holds(each, world), ruleHolds(bodyOf(each.rule), run.world));
      if (!result.action.every((step) => step.updates?.every(isDl))) continue;
      const updates = result.action.flatMap((step) => step.updates);
      for (const update of updates) dlEvaluator(world).apply(parsed(parseDlAction, update));
      same('actions', updates, shape(world), shape(run.world));
    }
  }
  expect(Math.min(...Object.values(checked))).toBeGreaterThan(100);
});
