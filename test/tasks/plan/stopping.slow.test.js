const { setTimeout: sleep } = require('node:timers/promises');
const library = require('../../../dist/src');
const { startGraphmig } = require('../../support/cli');
const { inFolder } = require('../../support/project');

const { searchPlan } = library;

describe('a search that cannot finish', () => {
  const files = {
    'graph.cypher': 'UNWIND range(1, 30) AS i CREATE (:Counter {id: i, n: i})',
    'q.yaml': JSON.stringify({
      actions: {
        add: { params: { id: 'INTEGER' }, steps: [{ cypher: 'MATCH (c:Counter {id: $id}) SET c.n = c.n + 1' }] },
      },
      goal: [{ every: '(c:Counter)', must: 'c.n > 1000' }],
    }),
  };

  test('says how far it got when time runs out', async () => {
    const progress = [];
    const options = {
      graph: 'graph.cypher',
      maxSteps: 500,
      timeoutSeconds: 3,
      onProgress: (text) => progress.push(text),
    };
    const result = await inFolder(files, (cwd) => searchPlan('q.yaml', { cwd, ...options }));
    expect(result).toMatchObject({
      verdict: 'unknown',
      message: expect.stringMatching(/--timeout/),
      ruledOut: expect.any(Number),
    });
    expect(progress[0]).toMatch(/trying plans/);
  });

  test('stops on Ctrl-C', () =>
    inFolder(files, async (cwd) => {
      const { child, ended } = startGraphmig(
        'plan search q.yaml --graph graph.cypher --max-steps 500 --timeout 900'.split(' '),
        cwd,
      );
      await sleep(10_000);
      child.kill('SIGINT');
      expect(await ended).toMatchObject({ status: 3, stdout: expect.stringMatching(/interrupted/) });
    }));
});
