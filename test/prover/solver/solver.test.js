const { Solver } = require('../../../dist/src');
const { findingsOf, verifyFiles } = require('../../support/project');
const { sharedSolver } = require('../../support/servers');

const solver = sharedSolver();
const ask = (text, timeoutMs = 60_000) => solver.check({ text, timeoutMs, tracked: [], wantsModel: false });

/** Only Z3 knows of division. */
const HALVE = 'MATCH (n:A) SET n.k = n.k / 2';
const FILES = {
  'invariants.yaml': 'invariants: { r: { every: "(n:A)", must: "n.k >= 0" } }',
  'migrations/V1__a.cypher': HALVE,
  'migrations/V2__b.cypher': HALVE,
};

test('text that Z3 cannot read is a failure, and never an answer', async () => {
  expect((await ask('(assert (oops)) (assert false)')).status).toBe('failed');
  expect((await ask('(assert false)')).status).toBe('unsat');
});

test('a question that takes too long is unknown', async () => {
  const cubes = `(declare-const x Int) (declare-const y Int) (declare-const z Int)
    (assert (= (+ (* x x x) (* y y y) (* z z z)) 42))`;
  expect((await ask(cubes, 200)).status).toBe('unknown');
  expect((await ask('(assert true)')).status).toBe('sat');
});

test('a crash is one unknown, and the run goes on', async () => {
  class Killed extends Solver {
    async check(request) {
      const answer = super.check(request);
      if (!this.wasKilled) setImmediate(() => process.kill(this.pid, 'SIGKILL'));
      this.wasKilled = true;
      return answer;
    }
  }
  const killed = new Killed();
  const result = await verifyFiles(FILES, { solver: killed }).finally(() => killed.close());
  expect(result.migrations.map(({ verdict }) => verdict).sort()).toEqual(['safe', 'unknown']);
  expect(findingsOf(result)).toMatchObject([
    { kind: 'timeout', message: expect.stringContaining('the solver failed') },
  ]);
});

test('when time runs out, the verdict is unknown and says so', async () => {
  const result = await verifyFiles(FILES, { solver, timeoutSeconds: 1e-6 });
  expect(result.verdict).toBe('unknown');
  expect(findingsOf(result)[0]).toMatchObject({ kind: 'timeout', message: expect.stringContaining('--timeout') });
});
