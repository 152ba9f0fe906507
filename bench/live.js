// The commands on a live database, at two sizes, beside queries that were written by hand for the same questions.
const { preflightQueries } = require('../dist/src');
const { ruleSearches } = require('../dist/src/neo4j/queries/rules');
const { Database } = require('../test/support/neo4j/database');
const { startNeo4j } = require('../test/support/neo4j/server/start');
const { inFolder, projectOf } = require('../test/support/project');
const { BIN, measure, row, secondsOf, table } = require('./measure');

const SIZES = [100_000, 1_000_000];
const USERS_PER_TEAM = 10;

/** Each rule, and a query for what breaks it. */
const RULES = {
  named: [{ every: '(u:User)', must: 'u.name IS NOT NULL' }, 'MATCH (u:User) WHERE u.name IS NULL RETURN count(*)'],
  credit: [
    { every: '(u:User)', must: 'u.credit >= 0' },
    'MATCH (u:User) WHERE NOT coalesce(u.credit >= 0, false) RETURN count(*)',
  ],
  'one-team': [
    { every: '(u:User)', must: 'COUNT { (u)-[:IN]->() } = 1' },
    'MATCH (u:User) WHERE COUNT { (u)-[:IN]->() } <> 1 RETURN count(*)',
  ],
  code: [
    { never: '(a:Team), (b:Team)', where: 'a.code = b.code AND a <> b' },
    'MATCH (t:Team) WITH t.code AS code, count(*) AS holders WHERE holders > 1 RETURN count(*)',
  ],
  ends: [{ endpoints: '(:User)-[:IN]->(:Team)' }, 'MATCH (a)-[:IN]->(b) WHERE NOT (a:User AND b:Team) RETURN count(*)'],
  staffed: [
    { dl: 'Team sub exists inv(IN).User' },
    'MATCH (t:Team) WHERE NOT EXISTS { (t)<-[:IN]-(:User) } RETURN count(*)',
  ],
};

/** For each rule that the migration could break. */
const BY_HAND = {
  login: 'MATCH (u:User) WITH toLower(u.login) AS login, count(*) AS holders WHERE holders > 1 RETURN login LIMIT 5',
  credit: 'MATCH (u:User) WHERE NOT coalesce(u.credit - 1 >= 0, false) RETURN u LIMIT 5',
};

const FILES = {
  'schema.cypher': 'CREATE CONSTRAINT login FOR (u:User) REQUIRE u.login IS UNIQUE',
  'invariants.yaml': JSON.stringify({
    invariants: Object.fromEntries(Object.entries(RULES).map(([name, [rule]]) => [name, rule])),
  }),
  'migrations/V1__bulk.cypher': 'MATCH (u:User) SET u.login = toLower(u.login), u.credit = u.credit - 1',
};

const GROW = `UNWIND range($from, $to) AS t CALL (t) {
  CREATE (team:Team {code: t}) WITH team UNWIND range(1, ${USERS_PER_TEAM - 1}) AS i
  CREATE (:User {login: 'U' + t + '-' + i, name: 'User ' + i, credit: i, role: ['admin', 'member'][i % 2]})-[:IN]->(team)
} IN TRANSACTIONS OF 2000 ROWS`;

/** Rehearses without asking the queries first, which the command never does. */
const rehearsal = (folder, uri) => [
  '-e',
  `require(${JSON.stringify(require.resolve('../dist/src'))}).preflight(${JSON.stringify(folder)}, { uri: '${uri}', rehearse: 'always' })`,
];

async function fastest(database, queries) {
  const times = [];
  while (times.length < 3)
    times.push(
      await secondsOf(async () => {
        for (const query of queries) await database.rows(query);
      }),
    );
  return Math.min(...times);
}

async function compareQueries(database, folder, uri) {
  const { invariants } = await projectOf(FILES);
  const { questions } = await preflightQueries(folder, { uri });
  const pairs = [
    ...invariants.map(({ name, body }) => [
      `\`check\`, ${name}`,
      ruleSearches(body, new Map()).map(({ clauses }) => `${clauses}\nRETURN count(*)`),
      RULES[name][1],
    ]),
    ...questions.map(({ rule, queries }) => [`\`preflight\`, ${rule}`, queries, BY_HAND[rule]]),
  ];
  table('Question', 'Generated', 'By hand', 'Ratio');
  for (const [name, generated, byHand] of pairs) {
    const [own, theirs] = [await fastest(database, generated), await fastest(database, [byHand])];
    row(name, `${own.toFixed(2)} s`, `${theirs.toFixed(2)} s`, own / theirs);
  }
}

module.exports = async () => {
  process.env.GRAPHMIG_NEO4J_PAGE_CACHE = '2g';
  const { uri, stop } = await startNeo4j({ heap: '8g' });
  const database = new Database(uri);
  await database.fill(FILES['schema.cypher']);
  await inFolder(FILES, async (folder) => {
    const command = (...words) => [BIN, ...words, folder, '--uri', uri];
    const commands = {
      '`check`': command('check'),
      '`schema infer`': [...command('schema', 'infer'), '--output', '-'],
      '`preflight`': command('preflight'),
      Rehearsal: rehearsal(folder, uri),
    };
    const results = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
    for (const [index, size] of SIZES.entries()) {
      await database.rows(GROW, {
        from: BigInt((SIZES[index - 1] ?? 0) / USERS_PER_TEAM + 1),
        to: BigInt(size / USERS_PER_TEAM),
      });
      // The first run at the small size also warms the server up.
      for (const [name, args] of Object.entries(commands))
        results[name].push(await measure(args, { runs: index === 0 ? 3 : 1 }));
    }
    table('Command', ...SIZES.map((size) => `${size.toLocaleString('en')} nodes`), 'Growth', 'Memory');
    for (const [name, [small, large]] of Object.entries(results))
      row(
        name,
        `${small.seconds.toFixed(1)} s`,
        `${large.seconds.toFixed(1)} s`,
        large.seconds / small.seconds,
        `${large.megabytes.toFixed(0)} MB`,
      );
    await compareQueries(database, folder, uri);
  }).finally(() => database.close().then(stop));
};
