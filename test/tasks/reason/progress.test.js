const fs = require('node:fs');
const { join } = require('node:path');
const { entails, progress } = require('../../../dist/src');
const { runSeeds } = require('../../differential/checks');
const { checkProgress } = require('./support/updates');
const { errorOf, inFolder, outline, verifyFiles } = require('../../support/project');
const { sharedSolver } = require('../../support/servers');
const { blocksIn, inExample } = require('../../support/shell');

const solver = sharedSolver();
const rules = (texts) => texts.map((dl) => ({ dl }));
const known = (...facts) => ({ 'known.yaml': JSON.stringify({ given: rules(facts) }) });

/** `migration` is Cypher, or a list of DL actions. */
function after(facts, migration, options) {
  const name = typeof migration === 'string' ? 'V1__m.cypher' : 'V1__m.yaml';
  const text = typeof migration === 'string' ? migration : JSON.stringify({ steps: rules(migration) });
  return inFolder({ ...known(...facts), [name]: text }, (cwd) =>
    progress('known.yaml', { cwd, after: name, ...options }),
  );
}

const follows = (given, goal) =>
  inFolder({ 'q.yaml': JSON.stringify({ given, goal }) }, async (cwd) => {
    return (await entails('q.yaml', { cwd, solver, timeoutSeconds: 120 })).verdict;
  });

const SPOUSES = ['john', 'mary'].map(
  (name) => `peter in exists parent.(Happy or {${name}}) && sarah in exists parent.(Happy or {${name}})`,
);

test.each([
  [
    'Mary',
    ['john in exists has_child.Happy', 'mary in Happy and Clever'],
    'Happy -= {mary}',
    ['john in exists has_child.(Happy or {mary})', 'mary in not Happy and Clever'],
  ],
  [
    'the spouses',
    [
      'john != mary && (john, mary) in spouse',
      'peter in exists parent.Happy && sarah in exists parent.Happy',
      'john in not Happy or forall spouse.(not {mary} or not Happy)',
    ],
    'Happy -= {john, mary}',
    ['john != mary && (john, mary) in spouse', SPOUSES.join(' || '), 'john in not Happy && mary in not Happy'],
  ],
  ['lemma 3', ['a in forall r.A'], 'A -= {b}', ['b in not A', 'a in forall r.(A or {b})']],
  ['lemma 6', ['a in exists r.A'], 'role r -= {(a, b)}', ['a in exists r.(A and not {b}) or @b A', '!((a, b) in r)']],
])('the result for %s is that of Liu and others', async (_, facts, action, expected) => {
  const { given } = await after(facts, [action]);
  expect([await follows(given, rules(expected)), await follows(rules(expected), given)]).toEqual([
    'entailed',
    'entailed',
  ]);
});

test('the graphs that fit afterwards are exactly the migrated ones', async () => {
  const { counts, disagreements } = await runSeeds(checkProgress, { count: 150 });
  expect(disagreements).toEqual([]);
  expect(counts['lose a graph']).toBeGreaterThan(100);
});

test('the output grows linearly with the depth of a fact', async () => {
  const size = async (depth) =>
    (await after([`a in ${'exists r.forall r.'.repeat(depth)}A`], ['role r -= {(a, b)}', 'role r += {(b, c)}'])).text
      .length;
  expect((await size(20)) / (await size(10))).toBeLessThan(2.1);
});

test('Cypher reaches a node that a fact names', async () => {
  const [facts, cypher] = [['ann in forall R.A'], "MATCH (p {id: 'bob'}) REMOVE p:A"];
  expect(await errorOf(after(facts, cypher))).toMatch(/^V1__m.cypher:1:1: .*no name.*entails FILE --after/);
  expect((await after([...facts, "{bob} equiv [id = 'bob']"], cypher)).given).toContainEqual({
    dl: 'ann in forall R.(A or {bob})',
  });
});

test.each(['MATCH (n) SET n.k = 1', 'CREATE (:A)', 'CALL acme.rewrite()'])('%s is refused', async (cypher) =>
  expect(await errorOf(after([], cypher))).toMatch(/does more.*entails/),
);

test('a migration can require the result', async () => {
  const { given } = await after(['a in forall r.A'], ['A -= {b}']);
  const migration = { requires: given, steps: rules(['A += {b}']), ensures: rules(['a in forall r.A']) };
  expect(outline(await verifyFiles({ 'migrations/V2__m.yaml': JSON.stringify(migration) }, { solver }))).toBe('safe');
});

describe('a migration that requires a file', () => {
  const requiring = (requires, facts) => {
    const migration = { requires, steps: rules(['A += {b}']), ensures: rules(['a in forall r.A']) };
    return verifyFiles({ 'migrations/V2__m.yaml': JSON.stringify(migration), 'after.yaml': facts }, { solver });
  };

  test('is proved from the result, and not from less', async () => {
    const { text } = await after(['a in forall r.A'], ['A -= {b}']);
    expect(outline(await requiring('../after.yaml', text))).toBe('safe');
    expect((await requiring('../after.yaml', 'given: [{ dl: b in not A }]')).verdict).toBe('unsafe');
  });

  test.each([
    ['after.yaml', /V2__m.yaml:1:2: cannot read migrations\/after.yaml: it does not exist/],
    ['../after.yaml', /V2__m.yaml:1:2: after.yaml has no `given`/],
    ['(:A)', /V2__m.yaml:1:2: `requires` takes a list of rules, or the path/],
  ])('is refused for %s', async (path, message) =>
    expect(await errorOf(requiring(path, 'description: no facts'))).toMatch(message),
  );
});

test("it does not overwrite a file of the user's", async () =>
  expect(await errorOf(after([], ['A += {a}'], { output: 'known.yaml' }))).toMatch(/is there already/));

test('the manual shows what its commands write, and they can be repeated', () =>
  inExample('backfill', (run, cwd) => {
    const [[commands], [written]] = ['sh', 'yaml'].map((language) => blocksIn('docs/progress.md', language));
    expect(run(commands + commands)).toMatchObject({ status: 0 });
    expect(fs.readFileSync(join(cwd, 'after.yaml'), 'utf8')).toBe(written);
  }));

test('a property test means the same each time that it is read', async () => {
  const fact = { dl: 'a in [age > 3]' };
  expect(await follows([fact], fact)).toBe(await follows([{ dl: 'a in [age > 4]' }], { dl: 'a in [age > 2]' }));
  expect(await follows([fact], fact)).not.toBe(await follows([fact], { dl: 'a in [age > 5]' }));
});
