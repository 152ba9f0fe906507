const { runSeeds } = require('../../differential/checks');
const { checkAnswers } = require('./support/answers');
const { describeWithNeo4j } = require('../../support/servers');
const { blocksIn, inExample } = require('../../support/shell');
const { solver, ask, orcs, ARMY, STRONGER } = require('./support/ask');

test('no completion lacks a certain row, and one lacks each other row', async () => {
  const { counts, disagreements } = await runSeeds(checkAnswers, { count: 150, solver });
  expect(disagreements).toEqual([]);
  expect(Math.min(counts['have a derived row'], counts['rows refuted'], counts.inconsistent)).toBeGreaterThan(5);
});

test('the manual shows what its commands print', () =>
  inExample('backfill', (run) => {
    const [[commands], [printed]] = ['sh', 'text'].map((language) => blocksIn('docs/query.md', language));
    expect(run(commands)).toMatchObject({
      status: 0,
      stdout: `o.id\n1\n2\n\ncomplete: 2 certain rows; kept, but not used to derive rows: customer_id\n${printed}`,
    });
  }));

describeWithNeo4j('on a live database', (neo4j) => {
  test('it reads what the query and the rules need, and writes nothing', async () => {
    await neo4j.database.fill(ARMY);
    const live = (text) => ask(orcs(50), '', text, { graph: undefined, uri: neo4j.uri });
    expect(await live(STRONGER)).toMatchObject({ verdict: 'complete', rows: [['b']] });
    expect((await live('MATCH (y)-->(:Wizard) RETURN y')).rows).toMatchObject([
      [{ properties: { id: 'a', points: 40 } }],
    ]);
    expect(await neo4j.database.rows('MATCH (n:Warrior) RETURN n')).toEqual([]);
  });
});
