const { applyPatch, parsePatch } = require('diff');
const { verify } = require('../../../dist/src');
const { casesIn } = require('../../support/cases');
const { findingsOf, inFolder } = require('../../support/project');
const { sharedSolver } = require('../../support/servers');

const solver = sharedSolver();

const run = ({ files, path, options }, fixes) =>
  inFolder(files, (cwd) => verify(path, { ...options, cwd, solver, fixes, timeoutSeconds: 120 }));

const fixFor = async (entry) => findingsOf(await run(entry, true)).find(({ fix }) => fix)?.fix;

const patched = (files, { diff }) => ({
  ...files,
  ...Object.fromEntries(
    parsePatch(diff).map((patch) => [patch.newFileName, applyPatch(files[patch.newFileName] ?? '', patch)]),
  ),
});

test('at least 60% of the unsafe cases get a fix, and each is safe once its diff is applied', async () => {
  const unsafe = ['verify.cases', 'real-cypher.cases']
    .flatMap(casesIn)
    .filter((entry) => entry.expect.startsWith('unsafe'));
  let fixed = 0;
  for (const entry of unsafe) {
    const fix = await fixFor(entry);
    if (!fix) continue;
    const { migrations } = await run({ ...entry, files: patched(entry.files, fix) }, false);
    expect([entry.name, migrations.at(-1).verdict]).toEqual([entry.name, 'safe']);
    fixed++;
  }
  expect(fixed / unsafe.length).toBeGreaterThanOrEqual(0.6);
});

const KEYED = { 'schema.cypher': 'CREATE CONSTRAINT k FOR (t:Tag) REQUIRE t.name IS UNIQUE;' };

test.each([
  ['V1__a.cypher', 'MATCH (n:A) DELETE n\n', 'MATCH (n:A) DETACH DELETE n\n'],
  [
    'V1__a.cypher',
    'MATCH (n:A) WHERE n.a OR n.b\nMERGE (:B {k: n.k})\n',
    'MATCH (n:A) WHERE n.a OR n.b\nWITH * WHERE n.k IS NOT NULL\nMERGE (:B {k: n.k})\n',
  ],
  ['V1__a.cypher', "MATCH (n:A) CREATE (:Tag {name: 'a'})\n", "MATCH (n:A) MERGE (tag:Tag {name: 'a'})\n"],
  [
    'V1__a.cypher',
    "MATCH (n:A) WHERE n.k > 0 MERGE (t:Tag {name: n.k, by: 'x'})\n",
    "MATCH (n:A) WHERE n.k > 0 MERGE (t:Tag {name: n.k}) ON CREATE SET t.by = 'x'\n",
  ],
  ['V1__a.yaml', 'steps:\n  - match: (n:A)\n    delete: n\n', 'steps:\n  - match: (n:A)\n    detachDelete: n\n'],
  [
    'V1__a.yaml',
    'steps:\n  - match: (n:A)\n    merge: "(:B {k: n.k})"\n',
    'steps:\n  - match: (n:A)\n    where: "n.k IS NOT NULL"\n    merge: "(:B {k: n.k})"\n',
  ],
  [
    'log.cypher',
    '--liquibase formatted cypher\n--changeset a:1\nMATCH (n:A) DELETE n\n',
    '--liquibase formatted cypher\n--changeset a:1\nMATCH (n:A) DETACH DELETE n\n',
  ],
])('%s: %j', async (name, text, expected) => {
  const files = { ...KEYED, [`migrations/${name}`]: text };
  expect(patched(files, await fixFor({ files }))[`migrations/${name}`]).toBe(expected);
});

test('a guard says which rows it skips', async () => {
  const { skips } = await fixFor({ files: { 'migrations/V1__a.cypher': 'MATCH (n:A) MERGE (:B {k: n.k})' } });
  expect(skips).toBe('It skips the rows where n.k is null.');
});

test('a guard that would let no row through is no fix', async () => {
  const files = {
    'invariants.yaml': 'invariants: { r: { every: "(n:A)", must: "EXISTS { (n)-[:R]->() }" } }',
    'migrations/V1__a.cypher': 'MATCH (n:A)-[r:R]->() DELETE r',
  };
  expect(findingsOf(await run({ files }, true))).toMatchObject([{ kind: 'violation', fix: undefined }]);
});
