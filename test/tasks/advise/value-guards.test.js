const { verifyProject } = require('../../../dist/src');
const { findingsOf, projectOf } = require('../../support/project');
const { sharedSolver } = require('../../support/servers');

const solver = sharedSolver();

test.each([
  ['SET b.format = [b.width, b.height]', 'b.width IS NOT NULL AND b.height IS NOT NULL'],
  ['SET b:$(b.genre)', "b.genre <> ''"],
  ['SET b.added = datetime({epochMillis: b.millis})', 'b.millis IS NOT NULL'],
])('%s gets the guard %s', async (write, guard) => {
  const project = await projectOf({ 'migrations/V1__m.cypher': `MATCH (b:Book)\n${write};` });
  const [finding] = findingsOf(await verifyProject(project, { solver }));
  expect(finding.rule).toBe('expression-error');
  expect(finding.fix.summary).toBe(`add the guard ${guard}`);
});
