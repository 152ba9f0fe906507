const { afterStepAt, gapsIn, gapsUpTo, stepsNeeded } = require('../../../../dist/src/tasks/plan/repair/insertions');

const insertions = (gaps) => new Map(Object.entries(gaps));

test('the gap that a step goes into becomes two, and the later ones move up', () => {
  const shifted = afterStepAt(insertions({ early: 0b001, there: 0b010, late: 0b100 }), 1);
  expect([...shifted.values()].map(gapsIn)).toEqual([[0], [1, 2], [3]]);
});

test('the gaps of the longest plan fit', () => expect(gapsIn(gapsUpTo(29))).toHaveLength(30));

test('flaws need a step each only if no insertion repairs both', () => {
  expect(stepsNeeded([insertions({ a: 0b11 }), insertions({ a: 0b10, b: 0b01 })])).toBe(1);
  expect(stepsNeeded([insertions({ a: 0b01 }), insertions({ a: 0b10 })])).toBe(2);
  expect(stepsNeeded([insertions({ a: 0b01 }), insertions({})])).toBe(Infinity);
});
