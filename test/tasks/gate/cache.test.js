const fs = require('node:fs');
const { join } = require('node:path');
const { writeFiles } = require('../../support/project');
const { rules, PROJECT, inProject } = require('./support/project');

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
