// Files of seed data, in the shapes that public histories have, under constraints and rules.
const { history } = require('./histories');

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const repeated = (make) => (count) => times(count, make);
const rowsFrom = (first, count) =>
  times(count, (n) => `{id: ${first + n}, name: 'Item ${first + n}', stock: ${n % 7}}`).join(', ');

/** Each gives the statements for that many items. `Kind3` needs no parent, and is the parent of `Kind2`. */
const SHAPES = {
  'MERGE on the key, then SET': repeated(
    (n) => `MERGE (x:Kind3 {id: ${n}}) ON CREATE SET x.stock = ${n}, x.name = 'item ${n}'`,
  ),
  'MATCH, then CREATE with a relationship': repeated(
    (n) => `MATCH (g:Kind3 {id: ${n % 9}}) CREATE (:Kind2 {id: 'part ${n}', stock: ${n}})-[:IN_2]->(g)`,
  ),
  'MATCH, then four MERGEs that repeat their nodes': repeated(
    (n) =>
      `MATCH (g:Kind3 {id: ${n % 3}}) MERGE (a:Kind7 {id: 'aisle ${n % 17}', floor: 1}) MERGE (b:Bay {name: 'bay ${n}'})
       MERGE (a)-[:HOLDS]->(b) MERGE (g)-[:STOCKS]->(a)`,
  ),
  'MERGE, WITH, MATCH and MERGE': repeated(
    (n) =>
      `MERGE (x:Kind3 {serial: ${n}}) ON CREATE SET x.id = randomUUID(), x.stock = 0
       WITH x MATCH (c:Country {code: ${n % 40}}) MERGE (x)-[:MADE_IN]->(c)`,
  ),
  'All nodes first, then MATCH and CREATE to link them': (count) => [
    ...times(10, (n) => `CREATE (:Kind3 {id: ${n}})`),
    ...times(count / 2, (n) => `CREATE (:Kind2 {id: ${n}})`),
    ...times(count / 2, (n) => `MATCH (x:Kind2 {id: ${n}}), (g:Kind3 {id: ${n % 10}}) CREATE (x)-[:IN_2]->(g)`),
  ],
  'UNWIND of twenty maps, with a computed key': (count) =>
    times(
      count / 20,
      (n) => `UNWIND [${rowsFrom(20 * n, 20)}] AS row CREATE (:Kind3 {id: toLower(row.name), stock: row.stock})`,
    ),
  'One UNWIND of all': (count) => [
    `UNWIND [${rowsFrom(0, count)}] AS row MERGE (x:Kind3 {id: row.id}) SET x.name = row.name, x.stock = row.stock`,
  ],
  'One statement of MERGEs': (count) => [
    times(
      count / 2,
      (n) => `MERGE (x${n}:Kind3 {id: ${n}}) ON CREATE SET x${n}.stock = ${n} MERGE (x${n})-[:NEAR]->(x${n >> 1})`,
    ).join('\n'),
  ],
};

const seedProject = (statements) => ({
  ...history({ migrations: 0, rules: 100 }),
  'migrations/V1__seed.cypher': statements.map((each) => `${each};\n`).join(''),
});

const seedStatements = (shape, count) => SHAPES[shape](count);

module.exports = { seedProject, seedStatements, SHAPES };
