const { stagesOf } = require('../../../dist/src/project/history/stages');
const { projectOf } = require('../../support/project');

const FILES = {
  'invariants.yaml': `invariants:
  always: {never: "(:Ghost)"}
  early: {never: "(:Late)", until: 2}
  late: {never: "(:Early)", since: 2}
`,
  'migrations/1_a.cypher': 'CREATE (:A);',
  'migrations/2_b.cypher': 'CREATE (:B); CREATE (:A);',
  'migrations/2_b.down.cypher': 'MATCH (b:B) DELETE b;',
  'migrations/3_c.cypher': 'CREATE CONSTRAINT FOR (c:C) REQUIRE c.id IS UNIQUE;',
};

const names = (list) => list.map(({ name }) => name).join(' ');
const outline = ({ migration, given, wanted }) => `${migration.version}: ${names(given)} -> ${names(wanted)}`;

test('each migration must keep the invariants of its version, and a rollback must restore the earlier ones', async () => {
  const stages = stagesOf(await projectOf(FILES, { rollbacks: true }));
  expect(stages.map(outline)).toEqual([
    '1: always early -> always early',
    '2: always early -> always late',
    '2: always late -> always early',
    '3: always late -> always late',
  ]);
  expect(stages.map(({ firstWrites }) => names(firstWrites))).toEqual(['A', 'B', '', '']);
});

test('from an empty database, only the first migration is given nothing', async () => {
  const [first, second] = stagesOf(await projectOf(FILES), { fromEmpty: true });
  expect([first.startsEmpty, first.given]).toEqual([true, []]);
  expect([second.startsEmpty, names(second.given)]).toEqual([false, 'always early']);
});

test('a migration that is half done may assume no rule, and no name is new to it', async () => {
  const project = await projectOf(FILES);
  const [first, second] = project.migrations;
  const left = new Map([[second, { ...second, steps: second.steps.slice(1) }]]);
  const stages = stagesOf(project, {}, { schema: project.schema, left, latest: first });
  expect(stages.map(outline)).toEqual(['2:  -> always late']);
  expect(stages[0].firstWrites).toEqual([]);
});

test('a migration that was merged late meets the invariants of the latest, other than those it must establish', async () => {
  const project = await projectOf(FILES);
  const [, second, third] = project.migrations;
  const stages = stagesOf(project, {}, { schema: project.schema, left: new Map([[second, second]]), latest: third });
  expect(stages.map(outline)).toEqual(['2: always -> always late']);
});

test('a selected migration is the only stage, in its place in the history', async () => {
  const project = await projectOf(FILES, {}, 'migrations/3_c.cypher');
  expect(stagesOf(project).map(outline)).toEqual(['3: always late -> always late']);
});
