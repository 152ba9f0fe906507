const { graphmig } = require('../../support/cli');
const { inFolder } = require('../../support/project');
const { blocksIn } = require('../../support/shell');

const shown = (language) => blocksIn('docs/plugins.md', language)[0];

const verifyWith = (hook) =>
  inFolder(
    {
      'node_modules/graphmig-playlist/package.json': shown('json'),
      'node_modules/graphmig-playlist/hook.js': hook,
      'graphmig.yaml': shown('yaml'),
      'migrations/playlist.txt': 'people.cypher\ncleanup.cypher\n',
      'migrations/people.cypher': 'CREATE (:Person);',
      'migrations/cleanup.cypher': 'MATCH (p:Person) DELETE p;',
    },
    (cwd) => JSON.parse(graphmig(['verify', '--json'], cwd).stdout),
  );

test("the manual's third-party plugin reads its own format", async () => {
  expect(await verifyWith(shown('js'))).toMatchObject({
    runner: 'playlist',
    migrations: [
      { file: 'migrations/people.cypher', verdict: 'safe' },
      { file: 'migrations/cleanup.cypher', verdict: 'unsafe' },
    ],
  });
});

test.each([
  'fail',
  "() => ({ name: 'broken', recognises: fail })",
  "() => ({ name: 'broken', recognises: () => true, read: fail })",
])('the plugin %s is named when it fails', async (hook) => {
  const { error } = await verifyWith(
    `const fail = () => { throw new Error('out of order'); }; module.exports = ${hook};`,
  );
  expect(error.message).toMatch(/graphmig.yaml:1:\d+: the plugin graphmig-playlist failed: out of order/);
});
