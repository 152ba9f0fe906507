// Files of seed data, in the shapes that public histories have, under constraints and rules.
const { history } = require('./histories');

/** Each takes the number of a statement. `Kind3` needs no parent, and is the parent of `Kind2`. */
const SHAPES = {
  'MERGE on the key, then SET': (n) => `MERGE (x:Kind3 {id: ${n}}) ON CREATE SET x.stock = ${n}, x.name = 'item ${n}'`,
  'MATCH, then CREATE with a relationship': (n) =>
    `MATCH (g:Kind3 {id: ${n % 9}}) CREATE (:Kind2 {id: 'part ${n}', stock: ${n}})-[:IN_2]->(g)`,
  'MATCH, then four MERGEs that repeat their nodes': (n) =>
    `MATCH (g:Kind3 {id: ${n % 3}}) MERGE (a:Kind7 {id: 'aisle ${n % 17}', floor: 1}) MERGE (b:Bay {name: 'bay ${n}'})
     MERGE (a)-[:HOLDS]->(b) MERGE (g)-[:STOCKS]->(a)`,
  'MERGE, WITH, MATCH and MERGE': (n) =>
    `MERGE (x:Kind3 {serial: ${n}}) ON CREATE SET x.id = randomUUID(), x.stock = 0
     WITH x MATCH (c:Country {code: ${n % 40}}) MERGE (x)-[:MADE_IN]->(c)`,
};

const seedProject = (statements) => ({
  ...history({ migrations: 0, rules: 100 }),
  'migrations/V1__seed.cypher': statements.map((each) => `${each};\n`).join(''),
});

const seedStatements = (shape, count) => Array.from({ length: count }, (_, n) => SHAPES[shape](n));

module.exports = { seedProject, seedStatements, SHAPES };
