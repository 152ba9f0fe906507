const { allCases } = require('../../support/cases');
const { replayAll } = require('../../support/neo4j/replay');
const { describeWithNeo4j } = require('../../support/servers');
const { expectOutcome, outcomeOf, QUICK_FILES } = require('./support/run-case');

const cases = allCases();
const slowCases = cases.filter(({ file }) => !QUICK_FILES.includes(file));

test.each(slowCases.map((entry) => [entry.name, entry]))('%s', (_, entry) => expectOutcome(entry));

describeWithNeo4j('counterexamples fail on Neo4j as reported', (neo4j) => {
  const unsafe = cases.filter((entry) => entry.expect.startsWith('unsafe') && !entry.unreplayable);
  test.each(unsafe.map((entry) => [entry.name, entry]))('%s', async (_, entry) => {
    const outcomes = await replayAll(neo4j.database, await outcomeOf(entry));
    expect(new Set(outcomes)).toEqual(new Set(['confirmed']));
  });
});
