const fs = require('node:fs');
const { join } = require('node:path');
const library = require('../../../dist/src');
const { ROOT } = require('../../support/cli');
const { errorOf, findingsOf, inFolder } = require('../../support/project');
const { describeWithNeo4j } = require('../../support/servers');
const { blocksIn, inExample } = require('../../support/shell');
const { solver, cases, inProject } = require('./support/commands');

const patternsOf = ({ offenders }) =>
  offenders.map((nodes) =>
    nodes
      .map(({ pattern }) => pattern)
      .sort()
      .join(' '),
  );

describeWithNeo4j('on a live database', (neo4j) => {
  const live = (command, files, options) => inProject(command, files, { uri: neo4j.uri, ...options });
  const count = async (pattern) =>
    Number((await neo4j.database.rows(`MATCH ${pattern} RETURN count(*) AS count`))[0].count);
  const KEY = 'CREATE CONSTRAINT login FOR (u:User) REQUIRE u.login IS UNIQUE';
  const NAMED = { 'invariants.yaml': 'invariants: { named: { every: "(u:User)", must: u.name IS NOT NULL } }' };

  test.each(cases)('%s', async (_, { command, files, expect: verdict }) => {
    const { 'graph.cypher': graph, ...project } = files;
    await neo4j.database.fill(...(files['schema.cypher']?.match(/.*UNIQUE/g) ?? []), graph);
    expect((await live(command, project)).verdict).toBe(verdict);
  });

  test('check counts all offenders, names a few, and keeps their values', async () => {
    await neo4j.database.fill(
      "UNWIND range(1, 8) AS i CREATE (:User {big: 9007199254740993, at: date('2024-01-31'), tags: ['a']})",
    );
    const [rule] = (await live('check', NAMED, { uri: neo4j.uri.replace('bolt', 'neo4j') })).rules;
    expect(rule).toMatchObject({ count: 8, offenders: { length: 5 } });
    expect(rule.offenders[0][0].properties).toEqual({ big: '9007199254740993', at: '2024-01-31', tags: ['a'] });
  });

  test('a compiled step joins a node to itself', async () => {
    await neo4j.database.fill('CREATE (:A), (:A), (:B)');
    await inFolder({ 'migrations/V1__m.yaml': 'steps: [{ dl: "role R += id(A)" }]' }, async (cwd) => {
      const { written } = await library.compile('.', { cwd, output: 'out' });
      await neo4j.database.rows(fs.readFileSync(join(cwd, written[0]), 'utf8'));
    });
    expect([await count('(a:A)-[:R]->(a)'), await count('()-->()')]).toEqual([2, 2]);
  });

  test('a query that runs out of time is unknown', async () => {
    await neo4j.database.fill('UNWIND range(1, 3000) AS i CREATE (:User {n: i})');
    const files = {
      'invariants.yaml': 'invariants: { slow: { never: "(a:User), (b:User), (c:User)", where: a.n + b.n + c.n < 0 } }',
    };
    expect((await live('check', files, { queryTimeoutSeconds: 3 })).rules).toMatchObject([
      { verdict: 'unknown', message: expect.stringContaining('out of time') },
    ]);
  });

  describe('preflight', () => {
    const LOWER = { 'migrations/V1__a.cypher': 'MATCH (u:User) SET u.login = toLower(u.login)' };

    test('names the real nodes, and prints a query that finds them', async () => {
      await neo4j.database.fill(KEY, "CREATE (:User {login: 'A'}), (:User {login: 'a'}), (:User {login: 'B'})");
      expect(findingsOf(await live('preflight', LOWER)).map(patternsOf)).toEqual([
        ["(:User {login: 'A'}) (:User {login: 'a'})"],
      ]);
      const { questions } = await live('preflightQueries', LOWER);
      expect(questions).toMatchObject([{ rule: 'login', inexact: undefined, queries: [expect.any(String)] }]);
      expect(await neo4j.database.rows(questions[0].queries[0])).not.toEqual([]);
    });

    test.each([
      ['toLower(u.login)', 'u.active', 'a'],
      ["u.login + '!'", 'true', 'A!'],
    ])('finds that %s, where %s, meets a value which is stored', async (value, condition, stored) => {
      await neo4j.database.fill(KEY, `CREATE (:User {login: 'A', active: true}), (:User {login: '${stored}'})`);
      const files = { 'migrations/V1__a.cypher': `MATCH (u:User) WHERE ${condition} SET u.login = ${value}` };
      expect(findingsOf(await live('preflight', files))).toMatchObject([{ kind: 'abort', rule: 'login' }]);
    });

    test.each([
      ['k: 1', 'WITH n LIMIT 1000 SET n.x = toLower(n.k)', 'unsafe'],
      ['k: 1', 'WITH toLower(n.k) AS k, count(*) AS c CREATE (:V {k: k})', 'unsafe'],
      ['k: 1', "WHERE toLower(n.k) = 'a' DELETE n", 'unsafe'],
      ['k: 1', 'MERGE (:V {k: toLower(n.k)})', 'unsafe'],
      ['k: [1]', 'SET n.x = [x IN n.k | toLower(x)]', 'unsafe'],
      ['k: [0]', 'SET n.x = reduce(s = 0, x IN n.k | s + 10 / x)', 'unsafe'],
      ['k: 1', 'SET n.x = [n.k, n.missing]', 'unsafe'],
      ["k: 1, j: 'a'", 'SET n.x = [n.k, n.j]', 'unsafe'],
      ['k: 1', 'SET n.x = [n.k, 0.5], n.y = n.missing, n.z = []', 'safe'],
      ['k: 1', 'WHERE n.k IS :: STRING SET n.x = toLower(n.k)', 'safe'],
      ['k: 1', 'SET n.k = toString(n.k) SET n.x = toLower(n.k)', 'safe'],
    ])('on {%s}, %s is %s, as the real run shows', async (properties, rest, verdict) => {
      await neo4j.database.fill(`CREATE (:U {${properties}})`);
      const statement = `MATCH (n:U) ${rest}`;
      const predicted = await live('preflight', { 'migrations/V1__a.cypher': statement });
      const real = await neo4j.database.rows(statement).then(
        () => 'safe',
        () => 'unsafe',
      );
      expect([predicted.verdict, real]).toEqual([verdict, verdict]);
    });

    test('finds duplicates without trying every pair of nodes', async () => {
      await neo4j.database.fill(KEY, "UNWIND range(1, 2000) AS i CREATE (:User {login: 'U' + i})");
      // Plans that were cached for the small graphs of other tests would be used again.
      await neo4j.database.rows('CALL db.prepareForReplanning()');
      const operatorsIn = ({ operatorType, children }) => [operatorType, ...children.flatMap(operatorsIn)];
      const operators = [];
      for (const query of (await live('preflightQueries', LOWER)).questions[0].queries)
        operators.push(...operatorsIn((await neo4j.database.session.run(`EXPLAIN ${query}`)).summary.plan));
      expect(operators.join()).toMatch(/Aggregation/);
      expect(operators.join()).not.toMatch(/CartesianProduct/);
    });

    test.each([
      ["'a b'", 'safe', ''],
      ["'a a'", 'unsafe', 'login'],
    ])('says where it is not exact, and a rehearsal on %s is %s', async (text, verdict, rule) => {
      await neo4j.database.fill(KEY, `CREATE (:Team {members: ${text}})`);
      const files = {
        'migrations/V1__a.cypher': "MATCH (t:Team) UNWIND split(t.members, ' ') AS login CREATE (:User {login: login})",
      };
      expect(findingsOf(await live('preflight', files))).toMatchObject([
        { kind: 'unsupported', message: expect.stringContaining('no exact precondition') },
      ]);
      const result = await live('preflight', files, { rehearse: true });
      expect([
        result.verdict,
        findingsOf(result)
          .map((each) => each.rule)
          .join(),
        await count('(:User)'),
      ]).toEqual([verdict, rule, 0]);
    });

    test.each([
      ['MATCH (u:User) DELETE u', 'delete-connected'],
      ['MATCH (u:User) SET u.k = 1;\nCREATE CONSTRAINT k FOR (u:User) REQUIRE u.k IS UNIQUE', 'k'],
    ])('a rehearsal makes the checks of a commit itself: %s', async (text, rule) => {
      await neo4j.database.fill('CREATE (:User)-[:R]->(:User)');
      expect(
        findingsOf(await live('preflight', { 'migrations/V1__a.cypher': text }, { rehearse: 'always' })),
      ).toMatchObject([{ kind: 'abort', rule }]);
      expect([
        await count('(:User)-->(u:User) WHERE u.k IS NULL'),
        await neo4j.database.rows('SHOW CONSTRAINTS'),
      ]).toEqual([1, []]);
    });

    test.each([
      'MATCH (n) CALL { WITH n DETACH DELETE n } IN TRANSACTIONS',
      "CALL apoc.periodic.iterate('MATCH (n) RETURN n', 'DELETE n', {})",
      'CALL acme.rewrite()',
    ])('a rehearsal refuses %s', async (text) => {
      await neo4j.database.fill('CREATE (:User)');
      expect(await errorOf(live('preflight', { 'migrations/V1__a.cypher': text }, { rehearse: 'always' }))).toMatch(
        /V1__a.cypher:1:1: .*commit by itself/,
      );
      expect(await count('(n)')).toBe(1);
    });
  });

  describe('verify', () => {
    const FILES = { 'migrations/V1__a.cypher': 'MATCH (n) DELETE n', 'migrations/V2__b.cypher': KEY };

    test.each([
      [
        'neo4j-migrations',
        "CREATE (:__Neo4jMigration {version: 'BASELINE'})-[:MIGRATED_TO]->(:__Neo4jMigration {version: '001'})",
        FILES,
      ],
      ['Morpheus', "CREATE (:__Neo4jMigration {version: '1.5'})", { ...FILES, 'morpheus.json': '{}' }],
      [
        'golang-migrate',
        'CREATE (:SchemaMigration {version: 2, dirty: false, ts: 1}), (:SchemaMigration {version: 1, dirty: false, ts: 2})',
        FILES,
      ],
      [
        'Liquibase',
        "CREATE (:__LiquibaseChangeSet {id: '1', changeLog: 'db/log.cypher'})",
        {
          'migrations/log.cypher': `--liquibase formatted cypher\n--changeset a:1\nMATCH (n) DELETE n;\n--changeset a:2\n${KEY}`,
        },
      ],
    ])('checks only what %s has left, and settles the assumption', async (_, history, files) => {
      await neo4j.database.fill(history, "CREATE (:User {login: 'a'})");
      expect(await live('verifyLive', files)).toMatchObject({
        verdict: 'safe',
        unchecked: 1,
        migrations: [{ version: '2', findings: [{ settled: { verdict: 'safe' } }] }],
      });
    });

    test('an assumption is settled for the graph that the earlier migrations leave', async () => {
      await neo4j.database.fill("CREATE (:User {login: 'a'}), (:User {login: 'A'})");
      const result = await live('verifyLive', {
        ...FILES,
        'migrations/V1__a.cypher': 'MATCH (u:User) SET u.login = toLower(u.login)',
      });
      expect([result.gate, patternsOf(findingsOf(result)[0].settled)]).toEqual([
        'unsafe',
        ["(:User {login: 'A'}) (:User {login: 'a'})"],
      ]);
    });

    test('uses the live constraints, reports drift, and can pull them', async () => {
      await neo4j.database.fill(
        'CREATE CONSTRAINT `a``b` FOR (u:`Odd User`) REQUIRE (u.a, u.b) IS UNIQUE',
        'CREATE INDEX by_name FOR (u:User) ON u.name',
      );
      const files = { 'schema.cypher': KEY, 'migrations/V1__a.cypher': 'MATCH (u:`Odd User`) SET u.a = 1' };
      const result = await live('verifyLive', files);
      expect([findingsOf(result)[0].rule, result.drift]).toEqual([
        'a`b',
        [expect.stringMatching(/database lacks .*login/), expect.stringMatching(/files lack .*a`b/)],
      ]);
      expect(await errorOf(live('pullSchema', files))).toMatch(/schema.cypher is there already/);
      const { text } = await live('pullSchema', {});
      expect([(await live('verifyLive', { ...files, 'schema.cypher': text })).drift, text]).toEqual([
        [],
        expect.stringContaining('by_name'),
      ]);
    });

    test('--replay confirms each counterexample, leaves nothing, and refuses a database with data', async () => {
      const replay = () =>
        library.verifyAndReplay(join(ROOT, 'migrations-examples/shop/bugs'), {
          uri: neo4j.uri,
          solver,
          fixes: false,
          timeoutSeconds: 120,
        });
      await neo4j.database.fill();
      expect(findingsOf(await replay()).map((each) => each.replay)).toEqual(Array(6).fill('confirmed'));
      expect([await count('(n)'), await neo4j.database.rows('SHOW CONSTRAINTS')]).toEqual([0, []]);
      await neo4j.database.fill('CREATE (:Precious)');
      expect([await errorOf(replay()), await count('(n)')]).toEqual([expect.stringContaining('scratch database'), 1]);
    });
  });

  test('infer proposes rules that hold, and lists near misses with their offenders', async () => {
    await neo4j.database.fill(
      "UNWIND range(1, 12) AS i CREATE (:`Team: x` {code: 't' + i, n: i})",
      'MATCH (a:`Team: x`), (b:`Team: x`) WHERE a.n / 2 = b.n CREATE (a)-[:PART_OF]->(b)',
      `UNWIND range(1, 60) AS i MATCH (t:\`Team: x\` {n: i % 12 + 1})
       CREATE (:User {id: i, role: ['admin', 'it\\'s'][i % 2], name: CASE WHEN i > 1 THEN 'u' + i END, note: CASE i WHEN 1 THEN 'a\\nb: [' END})-[:MEMBER_OF]->(t)`,
    );
    const { text, rules, nearMisses } = await live('inferRules', {});
    expect(rules.map(({ name }) => name)).toEqual(
      expect.arrayContaining([
        'kinds',
        'user-required',
        'user-types',
        'user-id-unique',
        'user-role-values',
        'member-of-ends',
        'user-member-of-one',
        'part-of-acyclic',
        'team-x-part-of-at-most-one',
      ]),
    );
    expect(nearMisses).toMatchObject([
      { name: 'user-name-required', support: 60, exceptions: 1, offenders: [[{ properties: { id: 1 } }]] },
    ]);
    expect(await live('check', { 'invariants.yaml': text })).toMatchObject({
      verdict: 'holds',
      rules: { length: rules.length },
    });
  });

  test('the commands of the manual take a database from infer to apply', async () => {
    await neo4j.database.fill(
      ...fs.readFileSync(join(ROOT, 'migrations-examples/shop/schema.cypher'), 'utf8').match(/.*UNIQUE/g),
      "UNWIND range(1, 20) AS i CREATE (:Customer {email: 'C' + i})-[:PLACED]->(:Order), (:Product {sku: 'p' + i, stock: i, brand: 'b'})",
    );
    await inExample('shop/fixed', (shell, cwd) => {
      for (const name of [
        'graphmig.yaml',
        ...fs
          .readdirSync(join(cwd, 'migrations'))
          .slice(2)
          .map((each) => `migrations/${each}`),
      ])
        fs.rmSync(join(cwd, name));
      for (const command of blocksIn('docs/live.md', 'sh').flatMap(
        (block) => block.match(/^graphmig (?!verify --replay).*/gm) ?? [],
      ))
        expect({ command, ...shell(command, { NEO4J_URI: neo4j.uri }) }).toMatchObject({
          command,
          status: 0,
          stderr: '',
        });
    });
    expect(await count('(:Product)-[:MADE_BY]->(:Brand)')).toBe(20);
  });
});
