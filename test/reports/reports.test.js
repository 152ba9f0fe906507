const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { join } = require('node:path');
const { SaxesParser } = require('saxes');
const { formatReport } = require('../../dist/src');
const { inBrowser, testInBrowser } = require('../support/browser');
const { graphmig, ROOT } = require('../support/cli');
const { findingsOf, inFolder, verifyFiles } = require('../support/project');

require('@microsoft/jest-sarif');

const LABEL = '</text><img src=x>';
const VALUE = '"]]><script>x()</script>';
const RULE = 'r%0A,\n::error::```<b>';
const FILE = 'migrations/V1__a b,"&<.cypher';
const HOSTILE = {
  'invariants.yaml': JSON.stringify({
    invariants: { [RULE]: { every: `(n:\`${LABEL}\`)`, must: 'EXISTS { (n)-[:R]->(:B) }' } },
  }),
  [FILE]: `MATCH (:\`${LABEL}\`)-[r:R]->(b:B {k: '${VALUE}'}) DELETE r CREATE (b)-[:S]->(b);`,
  'migrations/V2__b.cypher': '// graphmig: accept delete-connected because <i>none</i> is\nMATCH (n:C) DELETE n;',
  'migrations/V3__c.cypher': 'CALL acme.rewrite();',
  'migrations/V4__d.cypher': 'CREATE CONSTRAINT k FOR (n:D) REQUIRE n.k IS UNIQUE;',
  'migrations/V5__e.cypher': 'MATCH (n:E) REMOVE n.old;',
};

let result;
beforeAll(async () => (result = await verifyFiles(HOSTILE)));

test('SARIF is valid, and points at the statement and the rule', async () => {
  const log = JSON.parse(await formatReport(result, 'sarif'));
  expect(log).toBeValidSarifLog();
  const [broken, ...others] = log.runs[0].results;
  const uris = [broken.locations, broken.relatedLocations].map(([{ physicalLocation }]) =>
    decodeURIComponent(physicalLocation.artifactLocation.uri),
  );
  expect(uris).toEqual([FILE, 'invariants.yaml']);
  expect(broken.partialFingerprints).toMatchObject({ 'graphmig/v1': findingsOf(result)[0].fingerprint });
  expect([broken, ...others].map(({ level }) => level)).toEqual(['error', 'error', 'note', 'warning']);
});

test.each([
  [false, ['failure', 'skipped', 'error']],
  [true, ['failure', 'skipped', 'error', 'failure']],
])('JUnit is well-formed, with strict %s', async (strict, outcomes) => {
  const tags = [];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => tags.push(tag));
  parser.write(await formatReport(result, 'junit', { strict })).close();
  expect(tags.map(({ name }) => name).filter((name) => !/^(test|system)/.test(name))).toEqual(outcomes);
  expect(tags[2].attributes.name).toBe(FILE);
});

test('each GitHub annotation is one line', async () => {
  const lines = (await formatReport(result, 'github')).split('\n');
  expect(lines.map((line) => line.split(' ')[0])).toEqual(['::error', '::error', '::notice', '::warning', 'unsafe:']);
  expect(lines[0]).toContain('file=migrations/V1__a b%2C"&<.cypher,line=1,');
  expect(lines[0]).toContain('r%250A,%0A::error::');
});

test('GitLab gets one issue for each new finding and warning', async () => {
  const issues = JSON.parse(await formatReport(result, 'gitlab'));
  expect(issues.map(({ severity }) => severity)).toEqual(['critical', 'major', 'info', 'minor']);
  expect(new Set(issues.map(({ fingerprint }) => fingerprint)).size).toBe(4);
  expect(issues[0].location).toEqual({ path: FILE, lines: { begin: 1 } });
});

test('Markdown holds no markup of the user, and draws in Mermaid', async () => {
  const text = await formatReport(result, 'markdown');
  const [, diagram] = /```mermaid\n([^]*?)\n```/.exec(text);
  expect(diagram).toMatch(/before_n\d -\.->\|"R"\| before_n\d[^]*after_n\d ==>\|"S"\|/);
  expect(diagram.replaceAll('<br>', '')).not.toMatch(/<|"\]\]/);
  expect(text.replace(/^ *(`{3,})\w+\n[^]*?\n *\1$/gm, '')).not.toMatch(/(?<!\\)[<`]/);
});

testInBrowser('the HTML page draws hostile names as text, inside their boxes', async () => {
  const seen = await inBrowser(
    await formatReport(result, 'html'),
    `{
    foreign: page.querySelectorAll('img, script, i, link').length,
    texts: [...page.querySelectorAll('svg text')].map((each) => each.textContent),
    marks: [...page.querySelectorAll('section:first-of-type figure')].map((figure) => ['.offender', '.link.removed', '.link.added'].map((kind) => figure.querySelectorAll(kind).length)),
    overflowing: [...page.querySelectorAll('.node')].filter((node) => node.getBBox().width > node.querySelector('rect').getBBox().width).length,
  }`,
  );
  expect(seen).toMatchObject({
    foreign: 0,
    overflowing: 0,
    marks: [
      [1, 1, 0],
      [1, 0, 1],
    ],
  });
  expect(seen.texts).toEqual(expect.arrayContaining([expect.stringContaining(LABEL), `k: ${JSON.stringify(VALUE)}`]));
});

const DELETING = { 'migrations/V1__a.cypher': 'MATCH (n:A) DELETE n' };

test.each([
  ['--format sarif --output out/a --format junit --output b', /^✗ unsafe/],
  ['--format sarif,junit --output out/a --output b', /^✗ unsafe/],
  ['--format github --format sarif --output out/a --format junit --output b', /^::error/],
])('one run writes several reports: %s', (flags, shown) =>
  inFolder(DELETING, (cwd) => {
    expect(graphmig(['verify', ...flags.split(' ')], cwd)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(shown),
    });
    expect(['out/a', 'b'].map((name) => fs.readFileSync(join(cwd, name), 'utf8').slice(0, 5))).toEqual([
      '{\n  "',
      '<?xml',
    ]);
  }),
);

(process.platform === 'linux' ? test : test.skip)(
  'colour and progress are for a terminal, and NO_COLOR turns colour off',
  () =>
    inFolder(DELETING, (cwd) => {
      const command = `"${process.execPath}" "${join(ROOT, 'bin/run.js')}" verify --no-cache`;
      const onTerminal = (NO_COLOR) =>
        spawnSync('script', ['-qc', command, '/dev/null'], {
          cwd,
          encoding: 'utf8',
          env: { ...process.env, TERM: 'xterm', NO_COLOR },
        }).stdout;
      const marksIn = (text) => [text.includes('\u001B[31m'), text.includes('verifying 1 of 1')];
      const { stdout, stderr } = graphmig(['verify', '--no-cache'], cwd, { NO_COLOR: '' });
      expect([onTerminal(''), onTerminal('1'), stdout + stderr].map(marksIn)).toEqual([
        [true, true],
        [false, true],
        [false, false],
      ]);
    }),
);
