const fs = require('node:fs');
const { join } = require('node:path');
const { setTimeout } = require('node:timers/promises');
const library = require('../../../dist/src');
const { graphmig, startGraphmig } = require('../../support/cli');
const { errorOf, inFolder } = require('../../support/project');
const { describeWithNeo4j, sharedSolver } = require('../../support/servers');

const solver = sharedSolver();
const PASSWORD = 'only-for-this-test';

const numbered = (...texts) =>
  Object.fromEntries(texts.map((text, index) => [`migrations/V${index + 1}__m.cypher`, text]));

describeWithNeo4j(
  'apply',
  (neo4j) => {
    const live = (command, files, options) =>
      inFolder(files, (cwd) =>
        library[command]('.', { cwd, solver, uri: neo4j.uri, password: PASSWORD, timeoutSeconds: 120, ...options }),
      );
    const statesOf = ({ migrations }) => migrations.map(({ state }) => state).join();
    const states = async (files) => statesOf(await live('status', files));
    const value = async (query) => Object.values((await neo4j.database.rows(query))[0])[0];
    const count = async (pattern) => Number(await value(`MATCH ${pattern} RETURN count(*)`));
    beforeEach(() => neo4j.database.fill());

    test('runs what is pending, once, and only as far as asked', async () => {
      const files = numbered(
        'CREATE (:A)',
        'CREATE CONSTRAINT k FOR (a:A) REQUIRE a.k IS UNIQUE;\nCREATE (:B);',
        '',
        'CREATE (:C)',
      );
      expect(statesOf(await live('apply', files, { dryRun: true }))).toBe('ready,ready,ready,ready');
      expect([await count('(n)'), await neo4j.database.rows('SHOW CONSTRAINTS')]).toEqual([0, []]);
      await live('apply', files, { to: '2' });
      expect(await states(files)).toBe('applied,applied,pending,pending');
      expect([statesOf(await live('apply', files)), statesOf(await live('apply', files))]).toEqual([
        'applied,applied',
        '',
      ]);
      expect([await count('(:A|B|C)'), (await live('status', files)).drift]).toEqual([3, []]);
    });

    test('asks the server for the edition that a file assumes', async () => {
      const files = {
        'migrations/free/V1__m.cypher': '// assume that edition is community\nCREATE (:Free)',
        'migrations/paid/V1__m.cypher': '// assume that edition is enterprise\nCREATE (:Paid)',
      };
      await live('apply', files);
      expect([await count('(:Free)'), await count('(:Paid)')]).toEqual([1, 0]);
    });

    describe('a migration that runs after a later one', () => {
      const ruled = (since, files) => ({
        ...files,
        'invariants.yaml': `invariants: { keyed: { every: "(u:U)", must: u.k IS NOT NULL, since: "${since}" } }`,
      });
      const { 'migrations/V2__m.cypher': late, ...early } = numbered(
        'CREATE (:X)',
        'CREATE (:U)',
        'MATCH (u:U) SET u.k = 0',
      );

      test('must keep the rules that are in force by then', async () => {
        await live('apply', ruled(3, early));
        const result = await live('apply', ruled(3, { ...early, 'migrations/V2__m.cypher': late }));
        expect([result.verdict, await count('(:U)')]).toEqual(['unsafe', 0]);
      });

      test('cannot assume a rule that it is to establish', async () => {
        await live('apply', early);
        await neo4j.database.rows('CREATE (:U)');
        const result = await live('apply', ruled(2, { ...early, 'migrations/V2__m.cypher': 'CREATE (:X)' }));
        expect(result.verdict).toBe('unsafe');
      });
    });

    test.each([
      ['MATCH (a)-[*0..1]->(b) DETACH DELETE a, b', 'applied,applied'],
      ["MERGE (n {version: '1'}) SET n.key = 'other'", 'applied,applied'],
      [
        'MATCH (n) WITH n ORDER BY n.d DESC CALL { WITH n WITH n WHERE 1 / coalesce(n.d, 1) = 1 DELETE n } IN TRANSACTIONS OF 1 ROW',
        'applied,partial',
      ],
    ])('the history survives %s', async (statement, expected) => {
      const files = numbered('CREATE (:A {d: 0})', statement);
      await live('apply', files, { allow: ['V2__m.cypher'] });
      expect(await states(files)).toBe(expected);
    });

    test('refuses an unsafe migration before it writes anything, unless preflight passes or it is named', async () => {
      const files = {
        ...numbered('CREATE (:Log)', 'MATCH (u:User) SET u.name = u.nick'),
        'invariants.yaml': 'invariants: { named: { every: "(u:User)", must: u.name IS NOT NULL } }',
      };
      await neo4j.database.fill("CREATE (:User {name: 'a'})");
      const refused = await live('apply', files);
      expect([refused.verdict, statesOf(refused), await count('(:Log)')]).toEqual(['unsafe', 'waiting,refused', 0]);
      expect((await live('apply', files, { allow: ['V2__m.cypher'] })).migrations[1]).toMatchObject({
        state: 'applied',
        clearedBy: 'allow',
      });
      await neo4j.database.fill("CREATE (:User {name: 'a', nick: 'b'})");
      expect((await live('apply', files)).migrations[1]).toMatchObject({
        state: 'applied',
        verdict: 'unsafe',
        clearedBy: 'preflight',
      });
    });

    test.each([
      ['unknown', numbered('CALL acme.rewrite()'), {}],
      ['unsafe', numbered('CREATE CONSTRAINT k FOR (a:A) REQUIRE a.k IS UNIQUE'), {}],
      [
        'unsafe',
        { ...numbered('CREATE (:B)'), 'migrations/V1__m.graphmig.yaml': 'requires: [{ never: "(:A)" }]' },
        { allow: ['V1__m.cypher'] },
      ],
    ])('refuses as %s: %j', async (verdict, files, options) => {
      await neo4j.database.fill('CREATE (:A {k: 1}), (:A {k: 1})');
      expect([(await live('apply', files, options)).verdict, await states(files)]).toEqual([verdict, 'pending']);
    });

    test('a failed transaction takes its record with it, and the mended file goes on from there', async () => {
      const files = numbered("CREATE (:A {at: 'soon'});\nMATCH (a:A) CREATE (:B) SET a.at = date(a.at);");
      expect(await live('apply', files)).toMatchObject({
        verdict: 'failed',
        migrations: [{ message: expect.stringMatching(/V1__m.cypher:2:1: Neo4j says/) }],
      });
      expect([await states(files), await count('(:A)'), await count('(:B)')]).toEqual(['partial', 1, 0]);
      await live('apply', numbered("CREATE (:A {at: 'soon'});\nCREATE (:B);"));
      expect([await count('(:A)'), await count('(:B)')]).toEqual([1, 1]);
    });

    test('checksums catch an edit or a renaming, but not a comment, and a changed repeatable runs again', async () => {
      const files = { ...numbered('CREATE (:A)'), 'migrations/R2__r.cypher': 'CREATE (:R)' };
      await live('apply', files);
      expect(await errorOf(live('apply', { ...files, ...numbered('CREATE (:B)') }))).toMatch(
        /V1__m.cypher: it has been edited/,
      );
      expect(await errorOf(live('apply', { 'migrations/V1__other.cypher': 'CREATE (:A)' }))).toMatch(
        /V1__m.cypher: it was applied, but no file/,
      );
      await live('apply', {
        ...numbered('// why\r\nCREATE  (:A);\r\n'),
        'migrations/R2__r.cypher': 'CREATE (:R {k: 1})',
      });
      expect([await count('(:A)'), await count('(:R)')]).toEqual([1, 2]);
    });

    test('a history of format 1 stays readable, and a later one is refused', async () => {
      const record =
        "{key: 'V1__m.cypher', version: '1', done: 1, checksum: '0c5b55f257a2b7a6bf9d3b932ee078ae', isComplete: true, isInterrupted: false, appliedAt: datetime(), formatVersion: 1}";
      await neo4j.database.fill(`CREATE (:__GraphmigMigration ${record})`);
      expect(await states(numbered('CREATE (:A)'))).toBe('applied');
      await neo4j.database.rows('MATCH (m) SET m.formatVersion = 2');
      expect(await errorOf(live('status', numbered('CREATE (:A)')))).toMatch(/later graphmig/);
    });

    test('a migration over all nodes neither sees nor deletes the history', async () => {
      const files = numbered(
        'CREATE (:A)',
        'MATCH (n) DETACH DELETE n',
        'CREATE (:B)',
        'MATCH (n) SET n:Seen',
        'MATCH (n) WHERE NOT n:B CALL { WITH n DETACH DELETE n } IN TRANSACTIONS',
      );
      await live('apply', files);
      expect([await states(files), await count('(:Seen)')]).toEqual(['applied,applied,applied,applied,applied', 1]);
    });

    test("does not run beside another runner's history unless it is told to adopt it", async () => {
      const files = numbered('CREATE (:A)', 'CREATE (:B)');
      await neo4j.database.fill("CREATE (:__Neo4jMigration {version: '1'})");
      expect(await errorOf(live('apply', files))).toMatch(/history of neo4j-migrations.*--adopt/);
      await live('apply', files, { adopt: true });
      expect([await count('(:A)'), await count('(:B)'), (await live('apply', files)).verdict]).toEqual([
        0,
        1,
        'applied',
      ]);
    });

    describe('a YAML migration with parameters', () => {
      const params = {
        big: '9007199254740993',
        text: "1'}) DETACH DELETE n; //",
        at: "datetime('2024-01-31T09:00:00.123456789+05:30')",
        place: 'point({x: 1.5, y: 2})',
        list: '[1.0, 2.5]',
        owner: 'ada',
      };
      const migration = {
        params: {
          big: 'INTEGER',
          text: 'STRING',
          at: 'ZONED DATETIME',
          place: 'POINT',
          list: 'LIST<FLOAT>',
          owner: 'NODE',
        },
        requires: [{ name: 'once', never: '(:`Odd Thing`)' }],
        steps: [
          { cypher: 'CREATE INDEX big IF NOT EXISTS FOR (t:`Odd Thing`) ON t.big' },
          { create: '(:`Odd Thing` {big: $big, text: $text, at: $at, place: $place, list: $list})' },
          {
            if: { some: '(:`Odd Thing`)' },
            then: [
              { dl: 'Owner += {$owner}' },
              { match: '(t:`Odd Thing`), (u)', where: 'u = $owner', create: '(u)-[:OWNS]->(t)' },
            ],
            else: [{ create: '(:Never)' }],
          },
        ],
      };
      const files = { 'migrations/V1__m.yaml': JSON.stringify(migration) };
      const isStored = () =>
        value(
          `MATCH (:Owner {id: 'ada'})-[:OWNS]->(t) RETURN [t.big, t.text, t.at, t.place, t.list] = [${params.big}, ${JSON.stringify(params.text)}, ${params.at}, ${params.place}, ${params.list}] AND NOT EXISTS { (:Never) }`,
        );
      beforeEach(() => neo4j.database.rows("CREATE (:User {id: 'ada'}), (:User {id: 'ben'})"));

      test('keeps every value as it is', async () => {
        expect(await errorOf(live('apply', files))).toMatch(/needs --param big=VALUE/);
        expect(await errorOf(live('apply', files, { params: { ...params, big: 'many' } }))).toMatch(
          /--param big is no INTEGER/,
        );
        expect([(await live('apply', files, { params })).verdict, await isStored()]).toEqual(['applied', true]);
      });

      test('compiles to files that do the same under a runner that cuts at every semicolon', () =>
        inFolder(files, async (cwd) => {
          const { written } = await library.compile('.', { cwd, params, output: 'out' });
          expect(written).toEqual(['out/V1_1__m.cypher', 'out/V1_2__m.cypher']);
          const runAll = async () => {
            for (const statement of written.flatMap((file) =>
              fs.readFileSync(join(cwd, file), 'utf8').split(';').slice(0, -1),
            ))
              await neo4j.database.rows(statement);
          };
          await runAll();
          expect(await isStored()).toBe(true);
          await expect(runAll()).rejects.toThrow(/once does not hold/);
          expect(await errorOf(library.compile('.', { cwd, params: { ...params, big: '1' }, output: 'out' }))).toMatch(
            /is there already, and differs/,
          );
        }));
    });

    describe('under faults', () => {
      const environment = (more) => ({ NEO4J_URI: neo4j.uri, NEO4J_PASSWORD: PASSWORD, ...more });
      /** Its second statement cannot finish while the test holds the lock on the Gate node. */
      const BLOCKED = numbered('CREATE (:A);\nMATCH (g:Gate) CREATE (:B) SET g.passed = true;\nCREATE (:C);');

      /** Calls `disturb` while an apply is stuck in the middle of the migration, and resolves to how that apply ended. */
      async function interrupted(files, disturb) {
        await neo4j.database.fill('CREATE (:Gate)');
        const session = neo4j.database.driver.session();
        const holder = session.beginTransaction();
        await holder.run('MATCH (g:Gate) SET g.held = true');
        return inFolder(files, async (cwd) => {
          const { child, ended } = startGraphmig(['apply'], cwd, environment());
          const isStuck = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN count(*) > 0";
          while (child.exitCode === null && !(await value(isStuck))) await setTimeout(100);
          await disturb(child, cwd, ended);
          await session.close().catch(() => undefined);
          return ended;
        });
      }

      async function expectRerunToComplete() {
        while ((await live('status', BLOCKED)).lockedBy) await setTimeout(100);
        expect((await live('status', BLOCKED)).migrations).toMatchObject([
          { state: 'partial', note: expect.stringContaining('1 of its 3 steps') },
        ]);
        expect((await live('apply', BLOCKED)).verdict).toBe('applied');
        expect([await count('(:A)'), await count('(:B)'), await count('(:C)')]).toEqual([1, 1, 1]);
      }

      test('graphmig is killed', async () => {
        await interrupted(BLOCKED, (child, _, ended) => (child.kill('SIGKILL'), ended));
        await expectRerunToComplete();
      });

      test('Ctrl-C', async () => {
        const outcome = await interrupted(BLOCKED, (child, _, ended) => (child.kill('SIGINT'), ended));
        expect(outcome).toMatchObject({ status: 2, stderr: expect.stringMatching(/V1__m.cypher:2:1: interrupted/) });
        await expectRerunToComplete();
      });

      test('a second apply is turned away, and the first finishes', async () => {
        const first = await interrupted(BLOCKED, async (_, cwd) => {
          expect((await live('status', BLOCKED)).lockedBy).toContain('127.0.0.1');
          expect(graphmig(['apply'], cwd, environment())).toMatchObject({
            status: 2,
            stderr: expect.stringContaining('another apply is running'),
          });
        });
        expect([first.status, await count('(:A|B|C)')]).toEqual([0, 3]);
      });

      test('an apply whose lock is broken commits nothing more', async () => {
        const first = await interrupted(BLOCKED, () =>
          live('apply', { ...numbered('CREATE (:A);\nCREATE (:D);') }, { breakLock: true }),
        );
        expect([first.status, first.stderr, await count('(:B|C)'), await count('(:D)')]).toEqual([
          2,
          expect.stringContaining('broken the lock'),
          0,
          1,
        ]);
      });

      test('batches that were cut off run again only by name', async () => {
        const files = numbered(
          'UNWIND [1, 2] AS i CALL { WITH i MERGE (:A {i: i}) WITH i WHERE i = 2 MATCH (g:Gate) SET g.passed = true } IN TRANSACTIONS OF 1 ROW',
        );
        await interrupted(files, (child, _, ended) => (child.kill('SIGINT'), ended));
        expect(await errorOf(live('apply', files))).toMatch(/some batches .*--allow V1__m.cypher/);
        expect([(await live('apply', files, { allow: ['V1__m.cypher'] })).verdict, await count('(:A)')]).toEqual([
          'applied',
          2,
        ]);
      });

      test('a schema command that committed just before a crash is not a conflict', async () => {
        const files = numbered('CREATE (:A);\nCREATE CONSTRAINT k FOR (a:A) REQUIRE a.k IS UNIQUE;\nCREATE (:B);');
        await live('apply', numbered('CREATE (:A);'));
        await neo4j.database.rows('MATCH (m:__GraphmigMigration) SET m.isComplete = false, m.isInterrupted = true');
        await neo4j.database.rows('CREATE CONSTRAINT k FOR (a:A) REQUIRE a.k IS UNIQUE');
        expect([(await live('apply', files)).verdict, await count('(:A|B)')]).toEqual(['applied', 2]);
      });

      test('what is left after a crash is checked again, as it may have been edited', async () => {
        await live('apply', numbered('CREATE (:U {k: 1});'));
        await neo4j.database.rows('MATCH (m:__GraphmigMigration) SET m.isComplete = false, m.isInterrupted = true');
        const result = await live('apply', {
          ...numbered('CREATE (:U {k: 1});\nMATCH (u:U) REMOVE u.k;'),
          'invariants.yaml': 'invariants: { keyed: { every: "(u:U)", must: u.k IS NOT NULL } }',
        });
        expect([result.verdict, await count('(:U {k: 1})')]).toEqual(['unsafe', 1]);
      });

      test.each([
        [{ NEO4J_PASSWORD: 'not-the-password' }, /refused the user or the password/],
        [{ NEO4J_DATABASE: 'missing' }, /has no database called missing/],
      ])('%j', (wrong, message) =>
        inFolder(BLOCKED, (cwd) => {
          const { status, stdout, stderr } = graphmig(['apply'], cwd, environment(wrong));
          expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
          expect(stdout + stderr).not.toMatch(/not-the-password|only-for-this-test|\bat .*\.js/);
        }),
      );

      test.each(['bolt', 'neo4j'])('%s with TLS needs a certificate that is trusted, or +ssc', (scheme) =>
        inFolder(BLOCKED, (cwd) => {
          const status = (suffix, more) => {
            const NEO4J_URI = neo4j.uri.replace('bolt://127.0.0.1', `${scheme}+${suffix}://localhost`);
            return graphmig(['status'], cwd, environment({ NEO4J_URI, ...more }));
          };
          expect(status('s')).toMatchObject({ status: 2, stderr: expect.stringMatching(/not trusted.*SELF_SIGNED/) });
          expect(status('s', { NODE_EXTRA_CA_CERTS: neo4j.server.certificate }).status).toBe(0);
          expect(status('ssc').status).toBe(0);
        }),
      );

      test('the server crashes, is gone for a while, and comes back', async () => {
        const outcome = await interrupted(BLOCKED, async (_, cwd, ended) => {
          await neo4j.server.crash();
          await ended;
          expect(graphmig(['status'], cwd, environment())).toMatchObject({
            status: 2,
            stderr: expect.stringMatching(/cannot reach Neo4j at .*ECONNREFUSED/),
          });
          await neo4j.server.start();
        });
        expect(outcome).toMatchObject({
          status: 2,
          stderr: expect.stringMatching(/:2:1: cannot reach Neo4j.*graphmig status/),
        });
        await expectRerunToComplete();
      });
    });
  },
  { password: PASSWORD },
);
