// Small planning problems from a seed: a graph with repeated parts, a few actions and rules, and a goal.
const { Random } = require('../../../../dist/src/base/random');

const NODE = 'NODE';

function actionsOf(random, valueType) {
  const [label, type] = [() => random.pick(['A', 'B']), () => random.pick(['R', 'R', 'S'])];
  const cypher = (params, text, more) => ({ params, steps: [{ cypher: text }], ...more });
  const [one, two] = [{ x: valueType }, { x: valueType, y: valueType }];
  const [l, m, t, u] = [label(), label(), type(), type()];
  const byValue = [
    () => cypher(two, `MATCH (a:${l} {id: $x})-[r:${t}]->(), (b:${m} {id: $y}) DELETE r CREATE (a)-[:${t}]->(b)`),
    () => cypher(two, `MATCH (a {id: $x})-[r:R]->(), (b {id: $y}) DELETE r MERGE (a)-[:R]->(b)`),
    () => cypher(two, `MATCH (a {id: $x}), (b:${label()} {id: $y}) MERGE (a)-[:${type()}]->(b)`),
    () => cypher(two, `MATCH (a {id: $x})-[:${t}]->(b), (c {id: $y}) WHERE c <> b CREATE (c)-[:${u}]->(b)`),
    () => cypher(one, `MATCH ({id: $x})-[r:${type()}]${random.pick(['-', '->'])}() DELETE r`),
    () => cypher(one, `MATCH (a {id: $x}) SET a:On`),
    () => cypher(one, `MATCH (a {id: $x}) REMOVE a:On`),
    () => cypher(one, `MATCH (:On)-[:${t}]-(a {id: $x}) SET a:On`),
    () => cypher(one, `MATCH (a {id: $x})-[:${t}]->(b) SET b:${l} REMOVE a:${l}`),
    () => cypher({}, `MATCH (:On)-[:${t}]->(b) SET b:On`),
    () => cypher({}, `MATCH (a:${l}) WHERE NOT (a)-[:${t}]-() DETACH DELETE a`),
    () => cypher(one, `MATCH (a {id: $x}) ${random.pick(['', 'DETACH '])}DELETE a`),
    () => cypher(one, `MERGE (:${label()} {id: $x})`),
    () => cypher(one, `MATCH (a {id: $x}) CREATE (a)-[:${type()}]->(:${label()} {k: a.k})`),
    () => cypher(one, `MATCH (a {id: $x}) SET a.k = coalesce(a.k, 0) + 1`),
    () => cypher(one, `MATCH (a {id: $x})-[:${t}]->(b) WHERE COUNT { (a)-[:${t}]->() } = 1 SET b.k = a.k`),
    () => cypher(two, `MATCH (a {id: $x}) SET a.id = $y`),
    () => cypher(one, `MATCH (a {id: $x}) OPTIONAL MATCH (a)-[r:${t}]->(:On) DELETE r SET a:On`),
    () => cypher(one, `MATCH (a {id: $x}) SET a:${l}`, { requires: [{ never: `({id: $x})-[:${t}]->(:On)` }] }),
    () => ({
      params: one,
      steps: [
        {
          if: { some: `(:On {id: $x})` },
          then: [{ cypher: `MATCH ({id: $x})<-[r:${t}]-(b) DELETE r SET b:On` }],
          else: [{ cypher: 'MATCH (a {id: $x}) SET a.k = 2' }],
        },
      ],
    }),
  ];
  const dl = (params, ...steps) => ({ params, steps: steps.map((text) => ({ dl: text })) });
  const byNode = [
    () => dl({ x: NODE }, `On ${random.pick(['+=', '-='])} {$x}`),
    () => dl({ x: NODE }, `${l} += {$x} and exists ${t}.On`),
    () => dl({ x: NODE }, `On += forall ${t}.{$x} and ${l}`, `role ${t} -= ran(${t}, {$x})`),
    () => dl({ x: NODE, y: NODE }, `role ${type()} += {($x, $y)}`),
    () => dl({}, `On += >= 2 inv(${t}).Top`),
    () => ({
      params: { x: NODE, y: NODE },
      steps: [
        {
          if: { dl: `$x in ${l} && !($y in On)` },
          then: [{ dl: `role R -= dom(R, {$x})` }, { dl: `role R += {($x, $y)}` }],
        },
      ],
    }),
    () => cypher({ x: NODE }, `MATCH (a)-[r:${t}]->() WHERE a = $x DELETE r SET a:On`),
  ];
  const pool = random.pick([byValue, byValue, byNode, [...byValue, ...byNode]]);
  return Object.fromEntries(
    random
      .shuffled(pool)
      .slice(0, 3)
      .map((make, index) => [`act${index}`, make()]),
  );
}

const RULES = [
  { every: '(a:A)', must: 'COUNT { (a)-[:R]->() } = 1' },
  { every: '(a)', must: 'COUNT { (a)<-[:R]-() } <= 1' },
  { every: '(a:B)', must: 'COUNT { (a)<-[:R]-() } <= coalesce(a.k, 1)' },
  { every: '(a:On)', must: 'EXISTS { (a)--() }' },
  { never: '(:On)-[:R]->(:On)' },
  { never: '(a)-[:R]->(b)', where: 'a.k > b.k' },
  { endpoints: '(:A)-[:R]->(:B)' },
  { disjoint: ['A', 'B'] },
  { acyclic: 'R' },
  { dl: 'On sub forall S.On' },
  { some: '(:On)' },
];

function graphOf(random) {
  let count = 0;
  const node = (details) => `(n${count} ${details.replace('{', `{id: 'v${count++}'`)})`;
  const details = (label) => `:${label}${random.chance(0.25) ? ':On' : ''} {${random.chance(0.3) ? ', k: 1' : ''}}`;
  const parts = [];
  while (count < 4) {
    const [from, to, type] = [details('A'), details('B'), random.pick(['R', 'R', 'S', undefined])];
    for (let copies = 1 + random.below(2); copies > 0 && count < 5; copies--)
      parts.push(type ? `${node(from)}-[:${type}]->${node(to)}` : node(to));
  }
  for (let more = random.below(3); more > 0; more--)
    parts.push(`(n${random.below(count)})-[:${random.pick(['R', 'S'])}]->(n${random.below(count)})`);
  return `CREATE ${parts.join(', ')}`;
}

/** Things that could be said of a graph. Those that a random walk makes true become the goal. */
function claimsOf(random) {
  const ids = ['v0', 'v1', 'v2', 'v3'].map((id) => `{id: '${id}'}`);
  const patterns = [
    ...ids.flatMap((a) => [
      `(:On ${a})`,
      `(:A ${a})`,
      `(:B ${a})`,
      `(${a})`,
      `(${a.replace('}', ', k: 2}')})`,
      `(${a})-[:R]->()`,
      `(${a})<-[:R]-(:On)`,
    ]),
    ...ids.flatMap((a) => ids.flatMap((b) => [`(${a})-[:R]->(${b})`, `(${a})-[:S]->(${b})`])),
    ...['(:On)', '(:B:On)', '()-[:R]->()', '()-[:S]->()-[:R]->()', '(:On)-[:R]->(:On)', '(:A)-[:S]->(:A)', '({k: 2})'],
  ];
  return random.shuffled([
    ...patterns.flatMap((pattern) => [{ some: pattern }, { never: pattern }]),
    ...['A', 'B'].flatMap((label) => [
      { dl: `${label} sub On` },
      { some: `(:${label})`, where: `COUNT { (:${label}) } > 3` },
    ]),
    { dl: 'v0 in >= 2 inv(R).Top' },
  ]);
}

function problemOf(seed) {
  const random = new Random(seed);
  return {
    random,
    actions: actionsOf(random, seed % 3 === 0 ? 'ANY' : 'STRING'),
    rules: random.shuffled(RULES).slice(0, 4),
    schema: random.chance(0.3) ? 'CREATE CONSTRAINT id FOR (a:A) REQUIRE a.id IS UNIQUE' : '',
    graph: graphOf(random),
    claims: claimsOf(random),
  };
}

module.exports = { problemOf };
