const fs = require('node:fs');
const { join } = require('node:path');
const library = require('../../dist/src');
const { graphmig, ROOT } = require('../support/cli');
const { inFolder } = require('../support/project');

const run = (text, ...args) => inFolder({ 'migrations/V1__a.cypher': text }, (cwd) => graphmig(args, cwd));

const CONSTRAIN = 'CREATE CONSTRAINT k FOR (n:A) REQUIRE n.k IS UNIQUE';

test.each([
  ['safe', 'MATCH (n:A) DETACH DELETE n', [], 0],
  ['conditional', CONSTRAIN, [], 0],
  ['conditional', CONSTRAIN, ['--strict'], 1],
  ['unsafe', 'MATCH (n:A) DELETE n', [], 1],
  ['unknown', 'CALL acme.rewrite()', [], 3],
])('a %s migration: %s %j exits with %i', async (verdict, text, flags, status) => {
  expect(await run(text, 'verify', ...flags)).toMatchObject({
    status,
    stderr: '',
    stdout: expect.stringContaining(`\n${verdict}: 1 migration`),
  });
  const json = await run(text, 'verify', '--json', ...flags);
  expect([json.status, JSON.parse(json.stdout).verdict]).toEqual([status, verdict]);
});

test.each([
  [['verify'], /^error: migrations\/V1__a.cypher:1:10: invalid Cypher/],
  [['verify', 'nowhere'], /cannot read nowhere/],
  [['verify', '--nonsense'], /--nonsense/],
  [['verify', '--timeout', 'soon'], /seconds/],
  [['explain'], /migration/],
  [['nonsense'], /nonsense/],
])('%j exits with 2 and no stack trace', async (args, message) => {
  const { status, stderr } = await run('MATCH (n SET', ...args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\bat .*\.js/);
  const json = await run('MATCH (n SET', ...args, '--json');
  expect([json.status, JSON.parse(json.stdout).error.message]).toEqual([2, expect.any(String)]);
});

// Programs rely on what these snapshots hold. They may gain entries, but none may change or go.
test.each([
  ['verify', '--output', 'migrations/V1__a.cypher'],
  ['baseline', '--baseline', 'migrations/V1__a.cypher'],
])('%s %s does not replace a migration', (...args) =>
  inFolder({ 'migrations/V1__a.cypher': 'CREATE (:A)' }, (cwd) => {
    expect(graphmig(args, cwd).status).toBe(2);
    expect(fs.readFileSync(join(cwd, args[2]), 'utf8')).toBe('CREATE (:A)');
  }),
);

describe('the public interface', () => {
  test('JSON', async () => {
    const { stdout } = await run(`${CONSTRAIN};\nMATCH (n:A) DELETE n;`, 'verify', '--json');
    expect(JSON.parse(stdout)).toMatchSnapshot();
  });

  test('commands and flags', () => {
    const folder = join(ROOT, 'dist/src/cli/commands');
    const commands = fs
      .readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith('.js'))
      .map((file) => ({ ...require(join(folder, file)).default, id: file.slice(0, -3).replace('/', ' ') }));
    const summary = commands.map(({ id, args = {}, flags = {} }) =>
      [
        id,
        ...Object.keys(args),
        ...Object.keys(flags)
          .map((flag) => `--${flag}`)
          .sort(),
      ].join(' '),
    );
    expect(summary.sort()).toMatchSnapshot();
  });

  test('exports', () => expect(Object.keys(library).sort()).toMatchSnapshot());
});
