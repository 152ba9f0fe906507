const { setTimeout: sleep } = require('node:timers/promises');
const { spend } = require('../../../dist/src/base/work');
const { Budget, clockFor } = require('../../../dist/src/prover/solver/budget');
const { Solver } = require('../../../dist/src/prover/solver/solver');
const { StoppableSolver } = require('../../../dist/src/prover/solver/stoppable-solver');

test('a part charges the whole, and running out of it does not end the whole', () => {
  const whole = new Budget(60, 100);
  const part = whole.part(10);
  part.run(() => spend(11));
  expect(part.causes).toEqual([expect.stringMatching(/limit on work/)]);
  expect(whole.work).toBe(89);
  expect(whole.isSpent).toBe(false);
});

test('a clock whose time is up names what the user allowed', () => {
  expect(() => clockFor(7).throwIfStopped()).not.toThrow();
  expect(() => clockFor(7, 0).throwIfStopped()).toThrow('time ran out after 7 s');
});

test('a breath shows progress, and then notices an interruption', async () => {
  const controller = new AbortController();
  const clock = clockFor(60);
  clock.signal = controller.signal;
  clock.onBreath = () => controller.abort();
  while (!clock.needsBreath) await sleep(10);
  await expect(clock.breathe()).rejects.toThrow('it was interrupted');
});

test('an interruption does not wait for the solver', async () => {
  const controller = new AbortController();
  const clock = clockFor(60);
  clock.signal = controller.signal;
  const solver = new Solver();
  const request = { text: '(assert true)', timeoutMs: 60_000, tracked: [], wantsModel: false };
  const answer = new StoppableSolver(solver, clock).check(request);
  while (solver.pid === undefined) await sleep(0);
  controller.abort();
  try {
    await expect(answer).rejects.toThrow('it was interrupted');
    expect(solver.isWarm).toBe(false);
  } finally {
    solver.close();
  }
});
