const library = require('../../../dist/src');
const { growth, read } = require('./support/datacenter');
const { casesIn } = require('../../support/cases');
const { errorOf, inFolder } = require('../../support/project');
const { describeWithNeo4j, sharedSolver } = require('../../support/servers');
const { blocksIn, inExample } = require('../../support/shell');

const { certifyPlan, formatPlan, preflight, reachGoal, replayPlan, searchPlan, synthesizePlan } = library;
const COMMANDS = {
  'plan search': searchPlan,
  'plan reach': reachGoal,
  'plan certify': certifyPlan,
  'plan synthesize': synthesizePlan,
};

const solver = sharedSolver();
const cases = casesIn('planning.cases');
const named = (some) => some.map((entry) => [entry.name, entry]);
const patient = { solver, timeoutSeconds: 300 };

test.each(named(cases))('%s', async (_, { command, path, options, files, expect: expected, steps }) => {
  const running = inFolder(files, (cwd) => COMMANDS[command](path, { ...options, ...patient, cwd }));
  if (expected.startsWith('error')) return expect(await errorOf(running)).toMatch(new RegExp(expected.split(' ')[1]));
  const { verdict, plan, anyLength } = await running;
  expect(verdict).toBe(expected);
  if (/found|reachable/.test(verdict)) expect(anyLength ? 'any' : plan?.length.toString()).toBe(steps);
});

/** A plan file with one action, `a`, and the goal that some node is Done. */
const withAction = (cypher, params = {}, more = {}) =>
  JSON.stringify({ actions: { a: { params, steps: [{ cypher }] } }, goal: [{ some: '(:Done)' }], ...more });
const searchOn = (graph, plan, options) =>
  inFolder({ 'g.cypher': graph, 'plan.yaml': plan }, (cwd) =>
    searchPlan('plan.yaml', { cwd, graph: 'g.cypher', maxSteps: 2, ...options }),
  );

test.each([
  [
    'found',
    'CREATE (t:T {n: 0}) WITH t UNWIND range(1, 30) AS i CREATE (t)-[:R]->(:L)',
    withAction('MATCH (t:T)-[:R]->(:L) SET t.n = t.n + 1', {}, { goal: [{ some: '(:T {n: 30})' }] }),
  ],
  [
    'found',
    'CREATE (:T {n: 7}), (:B {m: 1})',
    withAction('MATCH (a:T), (b:B) WHERE a.n + 1 = $k AND b.m <> $k SET a:Done', { k: 'INTEGER' }),
  ],
  [
    'found',
    'CREATE (:T)',
    withAction("MATCH (t:T) UNWIND [{k: 'x'}] AS row WITH t, row WHERE row.k = $k SET t:Done", { k: 'STRING' }),
  ],
  [
    'unknown',
    "CREATE (:T {name: 'Abc'})",
    withAction('MATCH (t:T) WHERE t.id = $q OR toLower(t.name) = $q SET t:Done', { q: 'STRING' }),
  ],
  [
    'found',
    `CREATE (:T {until: date('${new Date().getFullYear() + 2}-01-01')})`,
    withAction('MATCH (t:T) WHERE t.until > date() SET t:Done'),
  ],
  ['unknown', "CREATE (:T {until: date('2999-01-01')})", withAction('MATCH (t:T) WHERE t.until < date() SET t:Done')],
])('it is %s, not none, on %s', async (verdict, graph, plan) =>
  expect((await searchOn(graph, plan)).verdict).toBe(verdict),
);

test('a plan whose nodes no pattern can name is not saved', async () => {
  const plan = withAction('MATCH (a:U), (b:U) WHERE a = $a AND b = $b AND a <> b SET a:Done', { a: 'NODE', b: 'NODE' });
  const { verdict, saved, message } = await searchOn('CREATE (:U), (:U)', plan, { save: 'saved.yaml' });
  expect([verdict, saved, message]).toEqual(['found', undefined, expect.stringContaining('several nodes fit (:U)')]);
});

test('synthesis does not rule out values that it has not tried', async () => {
  const more = { goal: [{ some: "(:U {id: 'u-bob'})" }] };
  const files = { 'plan.yaml': withAction("CREATE (:U {id: 'u-' + $v})", { v: 'STRING' }, more) };
  const result = await inFolder(files, (cwd) => synthesizePlan('plan.yaml', { cwd, maxSteps: 1, ...patient }));
  expect([result.verdict, result.message]).toEqual(['unknown', 'only some values were tried for $v of a']);
});

test('a certificate names a division that it takes to succeed', async () => {
  const more = { given: [{ some: '(:T)' }], plan: [{ action: 'a' }] };
  const files = { 'plan.yaml': withAction('MATCH (t:T) SET t:Done, t.w = 10 / t.v', {}, more) };
  const result = await inFolder(files, (cwd) => certifyPlan('plan.yaml', { cwd, ...patient }));
  expect([result.verdict, result.message]).toEqual(['certified', expect.stringContaining('never zero')]);
});

test('a trace starts from the smallest database, and shows what each step changes', async () => {
  const { files } = cases.find(({ name }) => name === 'a-created-node-is-passed-on');
  const result = await inFolder(files, (cwd) => reachGoal('q.yaml', { cwd, ...patient }));
  expect(formatPlan(result)).toMatchInlineSnapshot(`
   "on this database
     (n0)
   to rebuild it: CREATE (n0)

   1. order()
        + (n1:Order:Draft)
   2. ship(o: n1)
        - (n1:Order:Draft)
        + (n1:Order:Draft:Shipped)

   reachable: in 2 steps"
  `);
});

test('a synthesized plan is saved as a migration with a proof', () =>
  inFolder(cases.find(({ name }) => name === 'transfer-first-then-finish').files, async (cwd) => {
    await synthesizePlan('q.yaml', {
      cwd,
      ...patient,
      save: 'saved/q.yaml',
      saveMigration: 'migrations/V1__plan.yaml',
    });
    expect((await certifyPlan('saved/q.yaml', { cwd, ...patient })).verdict).toBe('certified');
    expect((await library.verify('migrations', { cwd, ...patient })).verdict).toBe('safe');
    expect(await errorOf(synthesizePlan('q.yaml', { cwd, save: 'saved/q.yaml' }))).toMatch(/--force/);
  }));

describeWithNeo4j('on a live database', (neo4j) => {
  const fingerprint = async () => (await neo4j.database.read()).fingerprint();
  const statementsIn = (text = '') => text.split(/;\s*/).filter(Boolean);
  const fillDatacenter = () =>
    neo4j.database.fill(...statementsIn(read('schema.cypher')), read('sample.cypher'), growth(0, 2000));

  test.each(
    named(cases.filter(({ command, expect: expected }) => command === 'plan search' && /found|none/.test(expected))),
  )('%s', (_, { files, options, expect: expected, steps }) =>
    inFolder(files, async (cwd) => {
      await neo4j.database.fill(...statementsIn(files['graph.cypher']));
      const live = { cwd, uri: neo4j.uri, ...patient };
      const result = await searchPlan('q.yaml', {
        ...options,
        ...live,
        graph: undefined,
        save: 'q.yaml',
        saveMigration: 'migrations/V1__plan.yaml',
      });
      expect([result.verdict, result.plan?.length.toString()]).toEqual([expected, steps]);
      if (!result.plan) return;
      expect((await replayPlan('q.yaml', live)).verdict).toBe('passed');
      expect((await preflight('migrations', { ...live, rehearse: steps > 3 ? 'always' : true })).verdict).toBe('safe');
    }),
  );

  test('the commands of the manual find and replay a plan, and leave the database as it was', async () => {
    await fillDatacenter();
    const before = await fingerprint();
    await inExample('datacenter', (shell) => {
      for (const command of blocksIn('docs/plans.md', 'sh').flatMap((block) => block.match(/^graphmig .*/gm) ?? []))
        expect({ command, ...shell(command, { NEO4J_URI: neo4j.uri }) }).toMatchObject({
          command,
          status: 0,
          stderr: '',
        });
    });
    expect(await fingerprint()).toBe(before);
  });

  test('a replay commits only if every check passes, and so does the migration', () =>
    inExample('datacenter', async (_, cwd) => {
      await fillDatacenter();
      const live = { cwd, uri: neo4j.uri, ...patient };
      const found = await searchPlan('plans/swap.yaml', {
        ...live,
        save: 'swap.yaml',
        saveMigration: 'migrations/V1__swap.yaml',
      });
      expect(found).toMatchObject({ isShortest: true, ruledOut: 5 });
      expect(found.read.nodes).toBeLessThan(200);
      expect(
        (await replayPlan('swap.yaml', { ...live, commit: true })).steps.map(({ changes }) => changes),
      ).toContainEqual({
        relationshipsCreated: 1,
        relationshipsDeleted: 1,
      });
      const after = await fingerprint();
      expect((await searchPlan('plans/swap.yaml', live)).plan).toEqual([]);

      await fillDatacenter();
      expect((await library.apply('.', { ...live, timeoutSeconds: 1, rehearse: true })).verdict).toBe('applied');
      await neo4j.database.rows("MATCH (n) WHERE any(label IN labels(n) WHERE label STARTS WITH '__') DETACH DELETE n");
      expect(await fingerprint()).toBe(after);

      await fillDatacenter();
      await neo4j.database.rows(
        "MATCH (h:Host) WHERE NOT h:Up SET h:Up CREATE (:Service {name: 'late' + h.name})-[:RUNS_ON]->(h)",
      );
      const changed = await fingerprint();
      expect(await replayPlan('swap.yaml', { ...live, commit: true })).toMatchObject({
        verdict: 'failed',
        failure: { rule: 'capacity' },
      });
      expect(await fingerprint()).toBe(changed);
    }));
});
