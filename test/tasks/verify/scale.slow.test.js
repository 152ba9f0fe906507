// Large and hostile inputs. These count work and look at verdicts; bench/ measures how long they take.
const { readFileSync } = require('node:fs');
const { history } = require('../../../bench/histories');
const { formatStats, verify } = require('../../../dist/src');
const { graphmig } = require('../../support/cli');
const { findingsOf, inFolder, outline, verifyFiles } = require('../../support/project');
const { describeWithNeo4j, sharedSolver } = require('../../support/servers');

const solver = sharedSolver();
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const besideSafe = (statement) => ({
  'schema.cypher': 'CREATE CONSTRAINT a_id FOR (n:A) REQUIRE n.id IS UNIQUE;',
  'invariants.yaml': 'invariants: { positive: { every: "(n:A)", must: "n.k >= 0" } }',
  'migrations/V1__large.cypher': statement,
  'migrations/V2__small.cypher': 'MATCH (n:A) SET n.k = 2',
});

const ORS = times(3000, (n) => `n.a = ${n}`).join(' OR ');
const doubling = (first, next) => `WITH ${first} AS v ${`WITH ${next} AS v `.repeat(60)} CREATE (:A {k: 1, id: v})`;

describe('a large statement gets a verdict, and the next migration keeps its own', () => {
  test.each([
    ['3,000 ORs', `MATCH (n:A) WHERE ${ORS} SET n.k = n.a`, 'safe'],
    ['3,000 ORs, of which one is wrong', `MATCH (n:A) WHERE ${ORS} OR n.a = -1 SET n.k = n.a`, 'unsafe'],
    ['5,000 NOTs', `MATCH (n:A) WHERE ${'NOT '.repeat(5000)} n.k < 0 SET n.k = -1`, 'safe'],
    ['5,001 NOTs', `MATCH (n:A) WHERE ${'NOT '.repeat(5001)} n.k < 0 SET n.k = -1`, 'unsafe'],
    ['8,000 keys', `MATCH (n:A) SET n += {${times(8000, (n) => `p${n}: n.q${n}`)}}`, 'safe'],
    ['5,000 labels', `CREATE (:A${times(5000, (n) => `:L${n}`).join('')} {k: 1})`, 'safe'],
    ['1,000 named nodes', times(1000, (n) => `CREATE (n${n}:A {id: ${n}, k: ${n}})`).join('\n'), 'conditional'],
  ])('%s', async (_, statement, verdict) => {
    const { migrations } = await verifyFiles(besideSafe(statement), { solver });
    expect(migrations.map((each) => each.verdict)).toEqual([verdict, 'safe']);
  });
});

describe('a statement that outgrows a limit is unknown and names it', () => {
  test.each([
    ['5,000 additions', `MATCH (n:A) SET n.k = n.k ${'+ 1 '.repeat(5000)}`, 'stack'],
    ['3,000 WITHs', `MATCH (n:A) WITH n, n.k AS v ${'WITH n, v - 1 AS v '.repeat(3000)} SET n.k = v`, 'stack'],
    ['a text that doubles', doubling("'a'", 'v + v'), 'work'],
    ['a list that doubles', doubling('[1]', 'v + v'), 'work'],
    ['a list that nests', doubling('[1]', '[v, v]'), 'work'],
  ])('%s', async (_, statement, limit) => {
    const result = await verifyFiles(besideSafe(statement), { solver });
    expect(result.migrations.map((each) => each.verdict)).toEqual(['unknown', 'safe']);
    expect(findingsOf(result)[0].message).toContain(`limit on ${limit === 'stack' ? 'the stack' : limit}`);
  });

  test('a sum that doubles', async () => {
    const statement = `MATCH (n:A) WITH n, n.k AS v ${'WITH n, v + v AS v '.repeat(40)} SET n.k = v`;
    const { migrations } = await verifyFiles(besideSafe(statement), { solver });
    expect(migrations.map((each) => each.verdict)).toEqual(['unknown', 'safe']);
    expect(migrations[0].findings[0].message).toContain('limit on work');
  });

  test('rows that fill a small heap', () => {
    const rows = times(3, (n) => `UNWIND range(1, 9000) AS v${n}`).join(' ');
    return inFolder(besideSafe(`${rows} CREATE (:A {k: -1})`), (folder) => {
      const env = { NODE_OPTIONS: '--max-old-space-size=160' };
      const result = JSON.parse(graphmig(['verify', '--json', '--no-cache'], folder, env).stdout);
      expect(result.migrations.map((each) => each.verdict)).toEqual(['unknown', 'safe']);
      expect(findingsOf(result)[0].message).toContain('limit on memory');
    });
  });
});

describe('a long history', () => {
  const files = history({ migrations: 40, rules: 100 });

  test('has every tenth migration unsafe, and says where the time went', async () => {
    const { migrations, stats } = await verifyFiles(files, { solver, stats: true });
    expect(migrations.map(({ verdict }) => verdict)).toEqual(times(40, (n) => (n % 10 === 9 ? 'unsafe' : 'safe')));
    expect(stats.solverCalls).toEqual([]);
    expect(stats.migrations).toHaveLength(40);
    expect(formatStats(stats)).toMatch(/slowest migrations[^]*V10__step[^]*tableau search/);
  });

  test('gives each migration the same result alone as among the others', () =>
    inFolder(files, async (cwd) => {
      const { migrations } = await verify('.', { cwd, solver });
      for (const index of [39, 19, 9])
        expect((await verify(migrations[index].file, { cwd, solver })).migrations).toEqual([migrations[index]]);
    }));

  test('gives the same JSON on one thread as on two', () =>
    inFolder(history({ migrations: 1500, rules: 100 }), (folder) => {
      const [one, two] = ['1', '2'].map((threads) => {
        const flags = ['--no-cache', '--stats', '--threads', threads, '--format', 'json', '--output', 'out.json'];
        graphmig(['verify', ...flags], folder);
        return JSON.parse(readFileSync(`${folder}/out.json`, 'utf8'));
      });
      expect(one.stats.threads).toBe(1);
      expect(two.stats.migrations).toHaveLength(1500);
      expect({ ...two, stats: undefined }).toEqual({ ...one, stats: undefined });
    }));
});

describeWithNeo4j('the query of a prior-schema finding', (neo4j) => {
  test.each([
    ['CREATE CONSTRAINT gate_code FOR (g:Gate) REQUIRE g.code IS UNIQUE', 'DROP CONSTRAINT gate_code'],
    ['CREATE INDEX FOR (g:Gate) ON (g.name)', 'DROP INDEX ON :Gate(name)'],
  ])('returns a row once there is %s', async (create, drop) => {
    const result = await verifyFiles({ 'migrations/V1__drop.cypher': drop }, { solver });
    expect(outline(result)).toMatch(/^conditional, prior-schema/);
    const [{ query, expectsRow }] = findingsOf(result);
    expect([expectsRow, await neo4j.database.rows(query)]).toEqual([true, []]);
    await neo4j.database.rows(create);
    expect(await neo4j.database.rows(query)).toHaveLength(1);
  });

  test.each(
    [
      ['an index that belongs to a constraint', 'DROP INDEX dock_code', 'DROP INDEX ON :Dock(code)'],
      ['a constraint of another kind', 'DROP CONSTRAINT ON (d:Dock) ASSERT exists(d.code)'],
      [
        'a constraint that later proofs lean on',
        'CREATE CONSTRAINT IF NOT EXISTS FOR (d:Dock) REQUIRE d.code IS UNIQUE; DROP CONSTRAINT dock_code',
      ],
    ].map(([what, ...texts]) => [what, texts]),
  )('returns no row for %s', async (_, texts) => {
    await neo4j.database.rows('CREATE CONSTRAINT dock_code IF NOT EXISTS FOR (d:Dock) REQUIRE d.code IS UNIQUE');
    for (const text of texts) {
      const result = await verifyFiles({ 'migrations/V1__drop.cypher': text }, { solver });
      const { query } = findingsOf(result).find(({ kind }) => kind === 'prior-schema');
      expect(await neo4j.database.rows(query)).toEqual([]);
    }
  });
});
