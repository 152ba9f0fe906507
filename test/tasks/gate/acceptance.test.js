const { errorOf, findingsOf, verifyFiles } = require('../../support/project');
const { solver, PROJECT } = require('./support/project');

describe('accepting one finding', () => {
  const commented = (comment) => ({ 'migrations/V1__a.cypher': `${comment}\n${PROJECT['migrations/V1__a.cypher']}` });
  const configured = (entry) => ({ 'graphmig.yaml': `accept: [{ ${entry} }]` });

  test.each([
    [commented('// graphmig: accept named because all have one'), 'safe', 0],
    [commented('// graphmig: accept other because it is fine'), 'unsafe', 1],
    [commented("RETURN ' // graphmig: accept named because of a string';"), 'unsafe', 0],
    [configured('migration: V1__a.cypher, rule: named, reason: all have one'), 'safe', 0],
    [configured('migration: 1, rule: named, reason: all have one'), 'safe', 0],
    [configured('migration: 2, rule: named, reason: all have one'), 'unsafe', 1],
    [configured('migration: V9__gone.cypher, rule: named, reason: all have one'), 'unsafe', 1],
  ])('%j leaves the gate %s', async (files, gate, stale) => {
    expect(await verifyFiles({ ...PROJECT, ...files }, { solver })).toMatchObject({
      verdict: 'unsafe',
      gate,
      stale: { length: stale },
    });
  });

  test('a comment in a changelog is for its own change set', async () => {
    const changeSet = (id, comment) =>
      `<changeSet id="${id}" author="a">\n<sql>MATCH (n) DELETE n</sql>\n${comment}</changeSet>\n`;
    const log = `<databaseChangeLog>${changeSet(1, '<!-- graphmig: accept delete-connected because so -->')}${changeSet(2, '')}</databaseChangeLog>`;
    expect(
      findingsOf(await verifyFiles({ 'migrations/log.xml': log }, { solver })).map(({ accepted }) => accepted?.reason),
    ).toEqual(['so', undefined]);
  });

  test.each([
    [commented('// graphmig: accept named'), /V1__a.cypher:1:1: expected .*REASON/],
    [configured('migration: 1, rule: named'), /graphmig.yaml:1:\d+: .*`reason`/],
    [configured('migration: 1, rule: named, reason: " "'), /`reason` is empty/],
    [{ 'graphmig-baseline.json': '{ "formatVersion": 2, "findings": [] }' }, /baseline.json:1:3: .*later graphmig/],
  ])('%j is refused', async (files, message) =>
    expect(await errorOf(verifyFiles({ ...PROJECT, ...files }))).toMatch(message),
  );
});
