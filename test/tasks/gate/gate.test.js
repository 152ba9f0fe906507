const fs = require('node:fs');
const { join } = require('node:path');
const { formatText, init, verify, watch, writeBaseline } = require('../../../dist/src');
const { history } = require('../../../bench/histories');
const { graphmig } = require('../../support/cli');
const { commitAll, errorOf, findingsOf, inFolder, verifyFiles, writeFiles } = require('../../support/project');
const { sharedSolver } = require('../../support/servers');

const solver = sharedSolver();

const rules = (more = '') => `invariants:\n  named: { every: "(p:Person)", must: p.name IS NOT NULL }\n${more}`;
const PROJECT = {
  'invariants.yaml': rules(),
  'migrations/V1__a.cypher': 'MATCH (p:Person) SET p.name = p.fullName;',
  'migrations/V2__b.cypher': 'MATCH (p:Person) SET p.name = toLower(p.name);',
  'migrations/V3__c.cypher': 'MATCH (t:Tag) SET t.uses = 0;',
};

/** Gives `use` a function that writes some files and verifies again. */
const inProject = (files, use) =>
  inFolder(files, (cwd) =>
    use(
      (changes = {}, options = {}) => (
        writeFiles(cwd, changes),
        verify('.', { cwd, solver, fixes: false, timeoutSeconds: 120, ...options })
      ),
      cwd,
    ),
  );

const versionsIn = ({ migrations }) => migrations.map(({ version }) => version).join();

describe('the baseline', () => {
  const recorded = (use) =>
    inProject(PROJECT, async (run, cwd) => (await writeBaseline('.', { cwd, solver }), use(run, cwd)));

  test('lets old findings pass without calling them proved, and warns the proofs that lean on them', () =>
    recorded(async (run, cwd) => {
      const result = await run();
      expect(result).toMatchObject({ verdict: 'unsafe', gate: 'safe', stale: [] });
      expect(result.migrations.map(({ leansOn }) => leansOn)).toEqual([
        undefined,
        [{ rule: 'named', brokenBy: 'migrations/V1__a.cypher' }],
        undefined,
      ]);
      expect((await run({}, { since: '1' })).migrations[0].leansOn).toHaveLength(1);
      expect(formatText(result)).toMatch(
        /^✗ unsafe +migrations\/V1__a.cypher \(accepted\)[^]*V2__b.cypher assumes named/,
      );
      expect(
        [[], ['--no-baseline']].map((flags) => graphmig(['verify', '.', ...flags], join(cwd, 'migrations')).status),
      ).toEqual([0, 1]);
    }));

  test.each([
    ['a new layout', { 'migrations/V1__a.cypher': '// why\nMATCH (p:Person)\n  SET p.name = p.fullName' }, 'safe', 0],
    ['an edit', { 'migrations/V1__a.cypher': 'MATCH (p:Person) SET p.name = p.nick' }, 'unsafe', 1],
    ['a fix', { 'migrations/V1__a.cypher': '' }, 'safe', 1],
    ['the same bug in a new file', { 'migrations/V4__d.cypher': PROJECT['migrations/V1__a.cypher'] }, 'unsafe', 0],
  ])('after %s', (_, changes, gate, stale) =>
    recorded(async (run) => expect(await run(changes)).toMatchObject({ gate, stale: { length: stale } })),
  );

  test('of format 1 stays valid', async () => {
    const findings = [
      {
        migration: 'migrations/V1__a.cypher',
        kind: 'violation',
        rule: 'named',
        fingerprint: '56670b7b9024ca2c3a4980d9aad4d057',
      },
    ];
    const result = await verifyFiles(
      { ...PROJECT, 'graphmig-baseline.json': JSON.stringify({ formatVersion: 1, findings }) },
      { solver },
    );
    expect(findingsOf(result)).toMatchObject([{ fingerprint: findings[0].fingerprint, accepted: { by: 'baseline' } }]);
  });

  test('can hold a statement that cannot be read', () =>
    inProject({ ...PROJECT, 'migrations/V1__a.cypher': 'MATCH (' }, async (run, cwd) => {
      expect((await run({}, { since: '3' })).errors).toHaveLength(1);
      await writeBaseline('.', { cwd, solver });
      expect(await run()).toMatchObject({ verdict: 'unknown', gate: 'safe', errors: [] });
    }));
});

describe('accepting one finding', () => {
  const commented = (comment) => ({ 'migrations/V1__a.cypher': `${comment}\n${PROJECT['migrations/V1__a.cypher']}` });
  const configured = (entry) => ({ 'graphmig.yaml': `accept: [{ ${entry} }]` });

  test.each([
    [commented('// graphmig: accept named because all have one'), 'safe', 0],
    [commented('// graphmig: accept other because it is fine'), 'unsafe', 1],
    [commented("RETURN ' // graphmig: accept named because of a string';"), 'unsafe', 0],
    [configured('migration: V1__a.cypher, rule: named, reason: all have one'), 'safe', 0],
    [configured('migration: 1, rule: named, reason: all have one'), 'safe', 0],
    [configured('migration: 2, rule: named, reason: all have one'), 'unsafe', 1],
    [configured('migration: V9__gone.cypher, rule: named, reason: all have one'), 'unsafe', 1],
  ])('%j leaves the gate %s', async (files, gate, stale) => {
    expect(await verifyFiles({ ...PROJECT, ...files }, { solver })).toMatchObject({
      verdict: 'unsafe',
      gate,
      stale: { length: stale },
    });
  });

  test('a comment in a changelog is for its own change set', async () => {
    const changeSet = (id, comment) =>
      `<changeSet id="${id}" author="a">\n<sql>MATCH (n) DELETE n</sql>\n${comment}</changeSet>\n`;
    const log = `<databaseChangeLog>${changeSet(1, '<!-- graphmig: accept delete-connected because so -->')}${changeSet(2, '')}</databaseChangeLog>`;
    expect(
      findingsOf(await verifyFiles({ 'migrations/log.xml': log }, { solver })).map(({ accepted }) => accepted?.reason),
    ).toEqual(['so', undefined]);
  });

  test.each([
    [commented('// graphmig: accept named'), /V1__a.cypher:1:1: expected .*REASON/],
    [configured('migration: 1, rule: named'), /graphmig.yaml:1:\d+: .*`reason`/],
    [configured('migration: 1, rule: named, reason: " "'), /`reason` is empty/],
    [{ 'graphmig-baseline.json': '{ "formatVersion": 2, "findings": [] }' }, /baseline.json:1:3: .*later graphmig/],
  ])('%j is refused', async (files, message) =>
    expect(await errorOf(verifyFiles({ ...PROJECT, ...files }))).toMatch(message),
  );
});

describe('checking less', () => {
  test.each([
    [{ since: '1' }, '2,3'],
    [{ since: '3' }, ''],
    [{ shard: { index: 1, total: 2 } }, '1,3'],
    [{ shard: { index: 2, total: 2 } }, '2'],
  ])('%j checks %s', async (options, versions) =>
    expect(versionsIn(await verifyFiles(PROJECT, { ...options, solver }))).toBe(versions),
  );

  test('a file with no version is checked whatever --since says', async () => {
    expect(
      (await verifyFiles({ ...PROJECT, 'migrations/seed.cypher': 'MATCH (n) DELETE n' }, { since: '3', solver })).gate,
    ).toBe('unsafe');
  });

  test('a later migration still meets the constraints of the earlier ones', async () => {
    const files = { ...PROJECT, 'migrations/V1__a.cypher': 'CREATE CONSTRAINT u FOR (t:Tag) REQUIRE t.uses IS UNIQUE' };
    expect(findingsOf(await verifyFiles(files, { since: '2', solver }))).toMatchObject([{ rule: 'u' }]);
  });

  test.each([
    ['nothing', {}, ''],
    ['a new file', { 'migrations/V4__d.cypher': 'CREATE (:Tag)' }, '4'],
    ['an edit', { 'migrations/V3__c.cypher': 'MATCH (t:Tag) SET t.uses = 1' }, '3'],
    ['a comment', { 'migrations/V3__c.cypher': `// why\n${PROJECT['migrations/V3__c.cypher']}` }, ''],
    ['a sidecar', { 'migrations/V2__b.graphmig.yaml': 'ensures: [{ never: "(:Tag)" }]' }, '2'],
    ['a new rule', { 'invariants.yaml': rules('  used: { every: "(t:Tag)", must: t.uses > 0 }') }, '3'],
    ['a weaker rule', { 'invariants.yaml': rules().replace('must:', 'where: p.active, must:') }, '1,2'],
    ['a new schema', { 'schema.cypher': 'CREATE CONSTRAINT u FOR (t:Tag) REQUIRE t.uses IS UNIQUE' }, '3'],
    [
      'an earlier constraint',
      { 'migrations/V0__z.cypher': 'CREATE CONSTRAINT u FOR (t:Tag) REQUIRE t.uses IS UNIQUE' },
      '0,3',
    ],
  ])('--git-base after %s checks what it affects', (_, changes, versions) =>
    inProject(PROJECT, async (run, cwd) => {
      commitAll(cwd);
      expect(versionsIn(await run(changes, { gitBase: 'HEAD' }))).toBe(versions);
    }),
  );

  test('--git-base checks all after a deletion, and names a bad reference', () =>
    inProject(PROJECT, async (run, cwd) => {
      commitAll(cwd);
      fs.rmSync(join(cwd, 'migrations/V1__a.cypher'));
      expect(versionsIn(await run({}, { gitBase: 'HEAD' }))).toBe('2,3');
      expect(await errorOf(run({}, { gitBase: '--nowhere' }))).toMatch(/--git-base: .*--nowhere/);
    }));
});

describe('the cache', () => {
  /** Also says how many migrations had to be proved. */
  const cached = (use) =>
    inProject(PROJECT, (run, cwd) => {
      const cacheDir = join(cwd, '.cache');
      return use(async (changes, options) => {
        let proved = 0;
        return [await run(changes, { cacheDir, fixes: true, onProgress: () => proved++, ...options }), proved];
      }, cacheDir);
    });

  test.each([
    ['nothing', {}, {}, 0],
    ['a comment', { 'migrations/V1__a.cypher': `// why\n${PROJECT['migrations/V1__a.cypher']}` }, {}, 1],
    ['a sidecar', { 'migrations/V1__a.graphmig.yaml': 'requires: [{ never: "(:Person)" }]' }, {}, 1],
    ['the rules', { 'invariants.yaml': rules().replace('p.name', 'p.age') }, {}, 3],
    ['the schema', { 'schema.cypher': 'CREATE CONSTRAINT u FOR (t:Tag) REQUIRE t.uses IS UNIQUE' }, {}, 3],
    ['an option', {}, { fromEmpty: true }, 1],
  ])('gives what a fresh run would, after a change of %s', (_, changes, options, proved) =>
    cached(async (run) => {
      await run();
      const [result, count] = await run(changes, options);
      expect([result, count]).toEqual([(await run({}, { ...options, cacheDir: undefined }))[0], proved]);
    }),
  );

  test.each([
    ['cut short', (text) => text.slice(0, 50)],
    [
      'altered',
      (text) => text.replace(/"findings":\[.*\],"warnings"/, '"findings":[],"warnings"').replace('true', 'false'),
    ],
  ])('ignores entries that are %s', (_, damage) =>
    cached(async (run, folder) => {
      const [[first]] = await Promise.all([run(), run()]);
      for (const name of fs.readdirSync(folder))
        writeFiles(folder, { [name]: damage(fs.readFileSync(join(folder, name), 'utf8')) });
      expect(await run()).toEqual([first, 3]);
    }),
  );

  test('never keeps a time-out, and does without a folder that it cannot write', () =>
    cached(async (run, folder) => {
      expect((await run({}, { timeoutSeconds: 1e-6, solver: undefined }))[0].verdict).toBe('unknown');
      expect((await run())[0].verdict).toBe('unsafe');
      expect((await run({}, { cacheDir: join(folder, '../invariants.yaml/cache') }))[0].verdict).toBe('unsafe');
    }));
});

test('two runs give the same report, and find the bugs that the benchmark plants', () =>
  inFolder(history({ migrations: 50, rules: 25 }), (cwd) => {
    const [first, second] = [1, 2].map(
      () => graphmig(['verify', '--json', '--no-cache', '--timeout', '120'], cwd).stdout,
    );
    expect(second).toBe(first);
    expect(versionsIn({ migrations: JSON.parse(first).migrations.filter(({ verdict }) => /^un/.test(verdict)) })).toBe(
      '10,20,30,40,50',
    );
  }));

test('watching checks again on each save, also after bad input', () =>
  inFolder(PROJECT, async (cwd) => {
    const saves = [
      { 'invariants.yaml': 'invariants: [' },
      { 'invariants.yaml': 'invariants:' },
      { 'migrations/V4__d.cypher': 'CALL acme.go()' },
    ];
    const seen = [];
    for await (const outcome of watch('.', { cwd, solver })) {
      if (seen.at(-1) === (outcome.verdict ?? outcome.name)) continue;
      if (seen.push(outcome.verdict ?? outcome.name) > saves.length) break;
      writeFiles(cwd, saves[seen.length - 1]);
    }
    expect(seen).toEqual(['unsafe', 'InputError', 'safe', 'unknown']);
  }));

describe('init', () => {
  const FOLDER = 'services/graph/db';
  const FILES = {
    [`${FOLDER}/1_a.up.cypher`]: 'MATCH (u:User) CREATE (u)-[:OWNS]->(:Doc)',
    'docs/2024_notes.json': '{}',
  };

  test('finds the migrations, and suggests rules that work', () =>
    inProject(FILES, async (run, cwd) => {
      expect(await init('.', { cwd })).toMatchObject({
        migrations: FOLDER,
        count: 1,
        runner: 'golang-migrate',
        others: [],
      });
      expect((await run()).verdict).toBe('safe');
      const starter = fs.readFileSync(join(cwd, 'invariants.yaml'), 'utf8');
      expect(starter).toContain('(:User)-[:OWNS]->(:Doc)');
      expect((await run({ 'invariants.yaml': starter.replace(/^ {2}# /gm, '  ') })).errors).toEqual([]);
    }));

  test('overwrites nothing', () =>
    inFolder({ ...FILES, 'invariants.yml': 'invariants:' }, async (cwd) => {
      expect(await init('.', { cwd })).toMatchObject({ written: ['graphmig.yaml'], kept: ['invariants.yml'] });
      expect(await init('.', { cwd })).toMatchObject({ written: [], count: 1 });
      expect(fs.readFileSync(join(cwd, 'invariants.yml'), 'utf8')).toBe('invariants:');
    }));

  test('keeps to the rules file that the config names', () =>
    inFolder({ ...FILES, 'graphmig.yaml': 'invariants: rules.yaml' }, async (cwd) => {
      expect(await init('.', { cwd })).toMatchObject({ written: ['rules.yaml'] });
      expect(await init('.', { cwd })).toMatchObject({ written: [], kept: ['graphmig.yaml', 'rules.yaml'] });
    }));
});
