const { formatText, writeBaseline } = require('../../../dist/src');
const { findingsOf, inFolder, outline, verifyFiles } = require('../../support/project');
const { graphmig } = require('../../support/cli');

const verifyOn = (server, cypher) =>
  verifyFiles({ ...(server && { 'graphmig.yaml': JSON.stringify({ server }) }), 'migrations/V1__a.cypher': cypher });

test.each([
  ['MATCH (b:Bike) WHERE b.size != 1 DELETE b', /Write `<>`/],
  ['MATCH (b:Bike) DELETE b.bell', /REMOVE takes off/],
  ['MATCH (b:Bike) WITH collect(b) AS all DETACH DELETE all', /UNWIND a list/],
  ['MATCH ()-[r:AT]->() SET r:Docked', /a label needs NODE, and is given RELATIONSHIP/],
  ['MATCH (b:Bike) SET b.name = toUpper(b)', /toUpper\(\) needs STRING, and is given NODE/],
  ['MATCH (b:Bike) SET b.name = "a" + true', /\+ cannot join STRING and BOOLEAN/],
  ['FOREACH (n IN [1] | MATCH (b:Bike) SET b.n = n)', /FOREACH can only hold/],
  ['MATCH (b:Bike) RETURN b.a AS a UNION MATCH (b:Bike) RETURN b.b AS b', /same columns/],
  ['MATCH (b:Bike) RETURN count(count(b))', /Aggregate in two steps/],
  ['MATCH (b:Bike) WITH b LIMIT b.n DELETE b', /cannot depend on a variable/],
  ['MATCH (b:Bike) CALL (b) { WITH 1 AS b CREATE () }', /comes from outside/],
  ['CALL () { CALL () { CREATE () } IN TRANSACTIONS }', /inside another subquery/],
  ["MATCH (b:Bike) CALL apoc.create.addLabels(b, ['A']) YIELD node", /cannot end with a YIELD/],
  ["MATCH (b:Bike) CALL apoc.create.addLabels(b, ['A']) RETURN b", /needs a YIELD here. It yields node/],
  ["MATCH (b:Bike) CALL apoc.create.relationship(b, 'R', {}, b) YIELD a RETURN a", /no column `a`. It yields rel/],
  ["CALL apoc.periodic.iterate('RETURN 1', 'CREATE ()')", /needs 3 arguments/],
  ["MATCH (b:Bike) SET b.a = apoc.text.JOIN(b.parts, '')", /Did you mean apoc.text.join/],
  ['MATCH (b) USING INDEX b:Bike(code) DELETE b', /the hint needs Bike/],
  ['CREATE INDEX FOR (b:Bike) ON c.code', /`c` is not defined/],
])('%s is invalid', async (cypher, cause) => {
  const result = await verifyOn(undefined, cypher);
  expect(result.error.message).toMatch(cause);
  expect(findingsOf(result)).toMatchObject([{ isInvalid: true, message: expect.stringMatching(cause) }]);
  expect(formatText(result)).toMatch(/V1__a.cypher is invalid: [^]*invalid: 1 migration \(1 invalid\)/);
});

test.each([
  ['MATCH (b:Bike) WHERE exists(b.bell) SET b.loud = true', '4.4', '5.26'],
  ['MATCH (s:Station) SET s.bikes = size((s)<--())', '4', '5'],
  ['MATCH (s:Station)<--(b) WITH s, b.size + count(*) AS n SET s.n = n', '4.4', '2025.01'],
  ['CREATE INDEX ON :Bike(code)', '3.5', '5.1'],
  ["CALL apoc.periodic.iterate('MATCH (b:Bike) WHERE exists(b.bell) RETURN b', 'SET b.loud = true', {})", '4.4', '5'],
  ['MATCH (b:Bike) CALL (b) { SET b.seen = true }', '5', '5.20'],
  ['MATCH (b:Bike) SET b.seen = true MATCH (s:Station) SET s.seen = true', '2025.06', '5.26'],
  ['MATCH (b:Bike) FILTER b.size > 1 SET b.large = true', '2026.01', '5.26'],
  ['MATCH (b:Bike) SET b.n = toInt(b.text)', '3.5', '5.26'],
])('%s runs on %s and is refused on %s', async (cypher, fitting, other) => {
  expect(outline(await verifyOn(undefined, cypher))).toBe('safe');
  expect(outline(await verifyOn({ version: fitting }, cypher))).toBe('safe');
  const refused = await verifyOn({ version: other }, cypher);
  expect(outline(refused)).toBe('unsafe, abort refused');
  expect(findingsOf(refused)[0].counterexample.nodes).toEqual([]);
});

test.each(['CREATE CONSTRAINT named FOR (b:Bike) REQUIRE b.name IS NOT NULL', 'GRANT ROLE reader TO clerk'])(
  '%s needs Enterprise',
  async (cypher) => {
    expect(outline(await verifyOn({ edition: 'community' }, cypher))).toMatch(/^unsafe, abort refused/);
    expect(outline(await verifyOn({ edition: 'enterprise' }, cypher))).not.toMatch(/refused/);
  },
);

test('a function that graphmig has never heard of is refused by a known server, and otherwise invalid', async () => {
  const cypher = 'MATCH (b:Bike) SET b.name = shout(b.name)';
  expect(outline(await verifyOn({ version: '5.26' }, cypher))).toBe('unsafe, abort refused');
  expect((await verifyOn(undefined, cypher)).error.message).toMatch(/no function shout/);
});

test('a call that the server does not list may come from a plugin', async () => {
  const cypher = 'MATCH (b:Bike) SET b.name = apoc.text.shout(b.name)';
  expect(outline(await verifyOn({ version: '5.26' }, cypher))).toBe('unknown, unsupported');
});

test('a rule may use `!=`, since it is never sent as it is written', async () => {
  const files = {
    'invariants.yaml': 'invariants: { sized: { every: "(b:Bike)", must: b.size != 0 } }',
    'migrations/V1__a.cypher': 'MATCH (b:Bike) SET b.size = 0',
  };
  expect(outline(await verifyFiles(files))).toBe('unsafe, violation sized');
});

test('an invalid migration can be baselined, since an applied file cannot be edited', () =>
  inFolder({ 'migrations/V1__a.cypher': 'MATCH (b:Bike) DELETE b.bell' }, async (cwd) => {
    expect(graphmig(['verify'], cwd).status).toBe(2);
    await writeBaseline('.', { cwd });
    expect(graphmig(['verify'], cwd).status).toBe(0);
  }));
