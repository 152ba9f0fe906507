// What the report says was assumed about the runner.
const { formatText } = require('../../../dist/src/reports/text');
const { verifyFiles } = require('../../support/project');

const LOG = { 'migrations/V1__log.cypher': 'CREATE (:Log);' };
const POM = '<groupId>eu.michael-simons.neo4j</groupId><artifactId>neo4j-migrations</artifactId>';

const assumedOf = async (files) => (await verifyFiles(files)).runnerAssumptions.join(' ');

test('the report names the file that told the runner, and the default that it took', async () => {
  const result = await verifyFiles({ ...LOG, 'pom.xml': POM });
  expect(formatText(result)).toMatch(/taken to be neo4j-migrations, from pom\.xml\.\n.*one transaction, its default/);
});

test('a guess is reported only if it matters', async () => {
  expect(await assumedOf(LOG)).toBe('');
  expect(await assumedOf({ 'migrations/V1__a-log.cypher': 'CREATE (:Log);' })).toMatch(/only a guess/);
});

test('nothing is assumed of a runner that is named', async () => {
  expect(await assumedOf({ ...LOG, 'pom.xml': POM, 'graphmig.yaml': 'runner: neo4j-migrations' })).toBe('');
});

test('a build file beyond the repository tells nothing', async () => {
  const files = { 'pom.xml': POM, 'migrations/.git/HEAD': '', ...LOG };
  expect(await assumedOf(files)).toBe('');
});

test.each([
  ['neo4j-migrations', 'unsafe'],
  ['morpheus', 'safe'],
])('a byte order mark under %s is %s', async (runner, verdict) => {
  const result = await verifyFiles({ 'migrations/V1__log.cypher': '\ufeffCREATE (:Log);' }, { runner });
  expect(result.verdict).toBe(verdict);
});
