// `query` on orders of which every other one lacks its customer, at two sizes.
const { inFolder } = require('../test/support/project');
const { BIN, measure, row, table } = require('./measure');

const SIZES = [10_000, 100_000];

const RULES = {
  placed: { every: '(o:Order)', must: 'EXISTS { (o)-[:PLACED_BY]->(:Customer) }' },
  credit: { every: '(c:Customer)', must: 'c.credit >= 500' },
};

const QUERIES = {
  'Stored values': 'MATCH (o:Order) WHERE o.total <= 100 RETURN o.id',
  'A missing neighbour': 'MATCH (o:Order)-[:PLACED_BY]->(c:Customer) WHERE c.credit >= 100 RETURN o.id',
  'A comparison with a missing value':
    'MATCH (o:Order)-[:PLACED_BY]->(c:Customer) WHERE o.total <= c.credit RETURN o.id',
};

const graphOf = (size) => `UNWIND range(1, ${Math.round(size / 3)}) AS i
CREATE (:Order {id: i, total: i % 1000})-[:PLACED_BY]->(:Customer {credit: 500 + i % 300}), (:Order {id: -i, total: i % 1000})`;

module.exports = async () => {
  table('Query', ...SIZES.map((size) => `${size.toLocaleString('en')} nodes`), 'Growth', 'Solver calls', 'Memory');
  for (const [name, text] of Object.entries(QUERIES)) {
    const runs = [];
    for (const size of SIZES) {
      const files = {
        'invariants.yaml': JSON.stringify({ invariants: RULES }),
        'g.cypher': graphOf(size),
        'q.cypher': text,
      };
      const args = (folder) => [
        BIN,
        'query',
        `${folder}/q.cypher`,
        '--graph',
        `${folder}/g.cypher`,
        '--project',
        folder,
        '--json',
      ];
      runs.push(await inFolder(files, (folder) => measure(args(folder), { runs: 1 })));
    }
    const [small, large] = runs;
    const { verdict, solverCalls } = JSON.parse(large.stdout);
    const times = runs.map(({ seconds }) => `${seconds.toFixed(1)} s`);
    row(
      `${name}: ${verdict}`,
      ...times,
      large.seconds / small.seconds,
      String(solverCalls),
      `${large.megabytes.toFixed(0)} MB`,
    );
  }
};
