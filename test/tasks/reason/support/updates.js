// The graphs that fit what `progress` writes must be exactly those that the migration makes of the graphs that fit before.
const { loadProject, progress } = require('../../../../dist/src');
const { parseDlFormula } = require('../../../../dist/src/language/dl/parse');
const { runMigration } = require('../../../../dist/src/interpreter/run');
const { ruleHolds } = require('../../../../dist/src/interpreter/rules');
const { Random } = require('../../../../dist/src/base/random');
const { fileSnippet } = require('../../../../dist/src/base/source');
const { stagesOf } = require('../../../../dist/src/project/history/stages');
const { allWorlds } = require('./worlds');
const { inFolder } = require('../../../support/project');

const NAMES = ['a', 'b'];
const SMALL = { labels: ['A', 'B'], types: ['R'], names: NAMES };

function concept(random, depth) {
  if (depth === 0) return random.pick(['A', 'A', 'B', 'not A', '{a}', '{b}', 'Top']);
  const [c, d] = [concept(random, depth - 1), concept(random, random.below(depth))];
  const role = random.pick(['R', 'R', 'inv(R)', 'R*']);
  const hop = random.pick(['R', 'inv(R)']);
  return random.pick([
    `not ${c}`,
    `(${c} and ${d})`,
    `(${c} or ${d})`,
    `exists ${role}.${c}`,
    `forall ${role}.${c}`,
    `<= 1 ${hop}.${c}`,
    `>= 2 ${hop}.${c}`,
    `@${random.pick(NAMES)} ${c}`,
  ]);
}

const pair = (random) => `(${random.pick(NAMES)}, ${random.pick(NAMES)})`;

function fact(random) {
  const member = () => `${random.pick(NAMES)} in ${concept(random, random.below(3))}`;
  return random.pick([
    member,
    member,
    member,
    () => `${member()} || ${member()}`,
    () => `${random.pick(['', '!'])}(${pair(random)} in R)`,
    () => `${concept(random, 1)} ${random.pick(['sub', 'sub', 'equiv'])} ${concept(random, 1)}`,
    () => 'a != b',
  ])();
}

function step(random, mayBranch = true) {
  const [change, [x, y]] = [random.pick(['+=', '-=']), random.shuffled(NAMES)];
  const label = (members) => ({ dl: `${random.pick(['A', 'A', 'B'])} ${change} ${members}` });
  const role = (pairs) => ({ dl: `role R ${change} ${pairs}` });
  return random.pick([
    () => label(`{${x}}`),
    () => label(`{${x}, ${y}} and ${concept(random, 1)}`),
    () => role(`{${pair(random)}}`),
    () => role(`{${pair(random)}} | dom({${pair(random)}}, ${concept(random, 1)})`),
    () => role(`ran(dom(inv(R), {${x}}), {a, b})`),
    () =>
      mayBranch
        ? { if: { dl: fact(random) }, then: [step(random, false), step(random, false)], else: [step(random, false)] }
        : label(`{${y}}`),
  ])();
}

/** On the nodes that `IDS` names. */
const statement = (random) =>
  random.pick([
    "MATCH (x {id: 'a'}), (y {id: 'b'}) MERGE (x)-[:R]->(y) SET y:A",
    "MATCH (x:A {id: 'a'}) REMOVE x:A SET x:B",
    "MATCH (x:B {id: 'b'}) REMOVE x:B:A",
    "MATCH (x {id: 'a'})-[r:R]->(y {id: 'b'}) CREATE (y)-[:R]->(x) DELETE r",
    "MATCH (x {id: 'a'})-[r:R]->(x), (y {id: 'b'}) DELETE r CREATE (x)-[:R]->(y)",
    "MATCH (x {id: 'b'}) WHERE (x)-[:R]->(:A) SET x:A",
  ]);
const IDS = ["{a} equiv [id = 'a'] && {b} equiv [id = 'b']"];

function bodyOf(text) {
  const source = fileSnippet('fact', text);
  return { kind: 'dl', source, formula: parseDlFormula(source) };
}

const keyOf = ({ graph, bindings }) =>
  JSON.stringify([
    [...graph.nodes].map(({ labels }) => [...labels].sort()),
    [...new Set([...graph.relationships].map(({ start, end }) => `${start.id} ${end.id}`))].sort(),
    [...bindings.values()].map(({ id }) => id),
  ]);

function withIds(world) {
  for (const [name, node] of world.bindings) node.properties.set('id', name);
  return world;
}

let worlds;

const compareModels = (files, tally) =>
  inFolder(files, async (cwd) => {
    const after = Object.keys(files).slice(1);
    const { given, text } = await progress('known.yaml', { cwd, after });
    const stages = stagesOf(await loadProject('.', { cwd }), {});
    const modelsOf = (facts) => {
      const bodies = facts.map(({ dl }) => bodyOf(dl));
      worlds ??= [...allWorlds(1, SMALL), ...allWorlds(2, SMALL)].map(withIds);
      return worlds.filter((world) => bodies.every((body) => ruleHolds(body, world)));
    };
    const migrated = (start) =>
      stages.reduce((world, { timeline }) => runMigration(timeline.operations, world).world, start);
    const before = modelsOf(JSON.parse(files['known.yaml']).given);
    const [expected, found] = [before.map(migrated), modelsOf(given)].map((some) => new Set(some.map(keyOf)));
    if (before.some((world) => !expected.has(keyOf(world)))) tally('lose a graph');
    const odd = [...expected, ...found].find((key) => expected.has(key) !== found.has(key));
    return odd ? [`${odd} is ${found.has(odd) ? 'let in' : 'ruled out'}\n${JSON.stringify(files)}\n${text}`] : [];
  });

function checkProgress(seed, { tally }) {
  const random = new Random(seed);
  const some = (make) => Array.from({ length: 1 + random.below(2) }, () => make(random));
  const hasCypher = seed % 4 === 0;
  const files = {
    'known.yaml': JSON.stringify({
      given: [...some(fact), ...(hasCypher ? IDS : [fact(random)])].map((dl) => ({ dl })),
    }),
    'migrations/V1__m.yaml': JSON.stringify({ steps: some(step) }),
    ...(hasCypher
      ? { 'migrations/V2__m.cypher': statement(random) }
      : { 'migrations/V2__m.yaml': JSON.stringify({ steps: [step(random, false)] }) }),
  };
  return compareModels(files, tally);
}

module.exports = { checkProgress };
