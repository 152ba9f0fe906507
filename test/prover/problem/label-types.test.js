const { stagesOf } = require('../../../dist/src/project/history/stages');
const { LabelTypes } = require('../../../dist/src/prover/problem/label-types');
const { problemOf } = require('../../../dist/src/prover/problem/problem');
const { projectOf } = require('../../support/project');

const INVARIANTS = `invariants:
  kinds: { disjoint: [Customer, Order] }
  ends: { endpoints: "(:Customer)-[:PLACED]->(:Order)" }
  named: { every: "(c:Customer)", must: "c.name IS NOT NULL" }
`;

async function typed(cypher) {
  const [stage] = stagesOf(await projectOf({ 'invariants.yaml': INVARIANTS, 'migrations/V1__m.cypher': cypher }));
  const types = new LabelTypes(stage.given);
  const atRisk = problemOf(stage, types).obligations.map(({ rule }) => rule);
  return { atRisk, used: [...types.used].map(({ name }) => name).sort() };
}

test.each([
  ['MATCH (o:Order) REMOVE o.name', ['kinds']],
  ['MATCH ()-[:PLACED]->(o) REMOVE o.name', ['ends', 'kinds']],
])('%s needs no proof, given %j', async (cypher, used) => {
  expect(await typed(cypher)).toEqual({ atRisk: [], used });
});

test.each([
  ['a label that is not kept apart', 'MATCH (v:Vip) REMOVE v.name'],
  ['the other end', 'MATCH (c)-[:PLACED]->() REMOVE c.name'],
  ['a label that the migration adds', 'MATCH (c:Customer) SET c:Order; MATCH (o:Order) REMOVE o.name'],
  [
    'the end of a type that the migration creates',
    'MATCH (c:Customer) CREATE (c)-[:PLACED]->(c); MATCH ()-[:PLACED]->(o) REMOVE o.name',
  ],
])('a write to %s leaves the rule at risk', async (_, cypher) => {
  expect((await typed(cypher)).atRisk).toContain('named');
});
