const { Stopped } = require('../../../../dist/src/prover/solver/budget');
const { concluded } = require('../../../../dist/src/tasks/plan/task/outcome');
const { SearchRecord } = require('../../../../dist/src/tasks/plan/task/search-record');

const BOUNDS = { maxSteps: 4 };

function recordWith(ruledOut, doubts = {}) {
  const record = new SearchRecord();
  record.ruleOut(ruledOut);
  for (const [reason, steps] of Object.entries(doubts)) record.doubt(reason, steps);
  return record;
}

test('a doubt turns the lack of a plan into unknown, and the one about the shortest plans is named', async () => {
  const record = recordWith(4, { late: 3, early: 2, last: 4 });
  const result = await concluded(record, BOUNDS, async () => ({ verdict: 'unreachable', anyLength: true }));
  expect(result).toMatchObject({ verdict: 'unknown', message: 'early', ruledOut: 1, anyLength: undefined });
});

test('a plan is the shortest unless there is doubt about shorter ones', async () => {
  const found = async () => ({ verdict: 'found', plan: [{}, {}] });
  expect(await concluded(recordWith(1, { luck: 2 }), BOUNDS, found)).toMatchObject({ isShortest: true });
  expect(await concluded(recordWith(1, { luck: 1 }), BOUNDS, found)).toMatchObject({
    isShortest: false,
    message: 'a shorter plan may exist, since luck',
  });
});

test('a search that is stopped says how far it got', async () => {
  const result = await concluded(recordWith(2), BOUNDS, () => Promise.reject(new Stopped('it was interrupted')));
  expect(result).toMatchObject({ verdict: 'unknown', message: 'it was interrupted', ruledOut: 2 });
});
