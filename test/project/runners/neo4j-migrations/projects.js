// Seeded projects for neo4j-migrations. Each statement that writes leaves a mark, which shows that it ran.
const { Random } = require('../../../../dist/src/base/random');
const { VERSION } = require('../../../support/runners/neo4j-migrations');

const FOLDER = 'src/main/resources/neo4j/migrations';

// In each pair of lists, the second has the forms that may well go wrong. M stands for the mark.
const STATEMENTS = [
  [
    'CREATE (:Mark {id: M})',
    'MERGE (m:Mark {id: M})\n  // in passing\n  SET m.seen = true',
    "CREATE (:Mark {id: M, note: 'one; two'})",
    "CREATE (:Mark {id: M, note: 'costs $5 // or so'})",
    'CREATE (:Mark /* ; */ {id: M})',
    'CREATE (m:Mark {id: M})\n// assume that this is only prose\nSET m.seen = true',
    'UNWIND [1] AS n CALL { CREATE (:Mark {id: M}) } IN TRANSACTIONS',
    'UNWIND [1] AS n\nCALL (n) { CREATE (:Mark {id: M}) } in transactions of 2 rows',
    'UNWIND [1] AS n CALL (n) { CREATE (:Mark {id: M}) } IN 2 CONCURRENT TRANSACTIONS',
    'CALL () { CREATE (:Mark {id: M}) }',
  ],
  [
    'CREATE INDEX IF NOT EXISTS FOR (m:Mark) ON (m.id)',
    'CREATE INDEX IF NOT EXISTS FOR (m:Mark) ON (m.id)',
    "CREATE (:Mark {id: M, note: 'one;\ntwo'})",
    'CREATE (:Mark /* one;\ntwo */ {id: M})',
    'CREATE (m:Mark {id: M}) // first;\nSET m.seen = true',
    'CREATE (:Mark {id: M, note: $note})',
    "CREATE (:Mark {id: M, note: 'CALL { x } IN TRANSACTIONS'})",
    "CREATE (:Mark {id: M}) WITH 1 AS n RETURN 'a CALL { x } IN TRANSACTIONS' AS text",
    "CREATE (:Mark {id: M}) WITH 1 AS n CALL (n) { RETURN 1 AS one } RETURN 'x' AS text // in two transactions\n",
    'CALL { CREATE (:Mark {id: M}) } IN TRANSACTIONS',
    'CALL () { CREATE (:Mark {id: M}) } IN TRANSACTIONS',
    'UNWIND [1] AS n CALL () { CREATE (:Mark {id: M}) } IN TRANSACTIONS',
    'UNWIND [1] AS n CALL (*) { CREATE (:Mark {id: M}) } IN TRANSACTIONS',
    'UNWIND [1] AS n WITH * CALL { CREATE (:Mark {id: M}) } IN TRANSACTIONS',
    'UNWIND [1] AS `n` CALL { CREATE (:Mark {id: M}) } IN TRANSACTIONS',
    'UNWIND [1] AS n CALL { CREATE (:Mark {id: M}) } IN TRANSACTIONS RETURN {n: n} AS map',
    'UNWIND [1] AS n CALL { CREATE (:Mark {id: M}) } /* batched */ IN TRANSACTIONS',
    'UNWIND [1] AS n CALL { CREATE (:Mark {id: M}) } IN TRANSACTIONS // of {n} rows\n',
    'UNWIND [1] AS n CALL { CREATE (:Mark {id: M}) } IN (1 + 1) CONCURRENT TRANSACTIONS',
    '// Not as `a CALL { x } IN\n// TRANSACTIONS`\nCREATE (:Mark {id: M})',
    'CREATE (m:Mark {id: M}) // not as `a CALL { x } IN\n// TRANSACTIONS`\nSET m.seen = true',
    'CREATE (m:Mark {id: M}) // not as a CALL { x } in two transactions\nSET m.seen = true',
    'UNWIND [1] AS n CALL { CREATE (:Mark {id: M}) } IN TRANSACTIONS // of `{n}` rows\n',
    ':use neo4j\nCREATE (:Mark {id: M})',
    ':begin\nCREATE (:Mark {id: M});\n:commit',
    ':param n => 1\nCREATE (:Mark {id: M})',
  ],
];
const JOINTS = [
  [';\n', ';\n', ';\n\n', '\n;\n', ';\n// next\n', ';\n/* next */\n', ';\n// old();\n', ';;\n', ';\n;\n'],
  [
    '; ',
    '; \n',
    ';\t\n',
    '; // done\n',
    '; // done;\n',
    '; /* done */\n',
    ';;;\n',
    ';\n# next\n',
    ';\n-- next\n',
    ';\n// a\n\n// b;\n',
    ';\n/* a;\nb */\n',
  ],
];
const ENDINGS = [
  [';\n', ';\n', ';', '\n', '; \n', '; // done\n', ';\n// done\n', ';\n// a\n  // b\n', ' // done;\n'],
  [';\n/* done */\n', ';\n// a\n\n// b\n', '; /* done */', ';;', '; ;\n', ';;;', ';\n\n;', '\n// done;\n;\n'],
];
const HEADS = [
  [
    '',
    '',
    '',
    '// What it does\n',
    '// assume that edition is community\n',
    '//Assume that edition is ENTERPRISE\n',
    '// assume that version is 4.4 or 5.26\n',
    '// assume that version is 5.2\n',
    '// assume that version is 4.4, 5.1\n',
    '// assume that version is ge 5.26.1\n',
    '// First\n  // assume that version is lt 5.0\n',
    '// First\n\n// assume that version is lt 5.0\n',
    '/* First */\n// assume that edition is enterprise\n',
    '// assert that version is ge 4.4 (for batches)\n',
    "// assume q' RETURN true\n",
    "// assume in target q' RETURN 1 = 2\n",
    "// assume in schema q' RETURN false\n",
    "// assert q' MATCH (n:Absent) RETURN count(n) = 0\n",
    '// We assume that all is well\n',
    '// assume nothing\n',
  ],
  [
    '\ufeff',
    '\ufeff// assume that edition is enterprise\n',
    '// Assume that all is well.\n',
    '// see above // assert that it is\n',
    '// assert that edition is enterprise\n',
    '// assert that version is lt 5\n',
    '// assume that version is lt 5\n// assert that edition is enterprise\n',
    '// assume that edition is aura\n',
    '// assume that edition is community or so\n',
    '// assume that version is five\n',
    '// assume that version is 5.26 at least\n',
    '// assume in target that version is 5.26\n',
    "// assume q'\n",
    "// assume q' MATCH (n:Absent) RETURN n.size = 0\n",
    "// assume q' MATCH (n:Absent) RETURN count(n)\n",
    "// assume q' MATCH (n:Absent) RETURN max(n.size) < 3\n",
    '// Then :use elsewhere\n',
  ],
];
/** N stands for the version. */
const NAMES = [
  [
    'VN__step.cypher',
    'VN__step.cypher',
    'VN_1__two words.cypher',
    'VN.2__step_2.cypher',
    'RN__step.cypher',
    'more/VN__step.cypher',
  ],
  [
    'VN__two-words.cypher',
    'VN__step.cql',
    'vN__step.cypher',
    'VN_step.cypher',
    'VN.2_3__step.cypher',
    'VN__étape.cypher',
    'VN__step.v2.cypher',
    'VN__step.CYPHER',
    'VN__step.cypher.bak',
    'old_VN__step.cypher',
    'VN__.cypher',
    'down/VN__step.cypher',
    'VN__step_rollback.cypher',
    'UN__step.cypher',
    'VN__group/VN__step.cypher',
    'N_step.cypher',
    'V1__again.cypher',
    'V01__again.cypher',
    'afterMigrate.cypher',
    'beforeMigrate__step_N.cypher',
    'afterMigrate__step-N.cypher',
    'afterClean.cypher',
    'VN__beforeMigrate.cypher',
  ],
];

const POM = `<project><dependencies><dependency>
  <groupId>eu.michael-simons.neo4j</groupId><artifactId>neo4j-migrations</artifactId><version>${VERSION}</version>
</dependency></dependencies></project>`;

/** The runner is named in graphmig.yaml, or must be told from the build. `settings` are for the real one. */
function setUp(random) {
  const isPerStatement = random.chance(0.25);
  const mode = isPerStatement ? 'PER_STATEMENT' : undefined;
  const server = 'server: { version: "5.26", edition: community }\n';
  if (random.chance(0.5)) {
    const config = `${server}runner: neo4j-migrations\n${isPerStatement ? 'transaction: per-statement\n' : ''}`;
    return { files: { 'graphmig.yaml': config }, settings: { mode, order: 'SEMANTIC' } };
  }
  const order = random.pick([undefined, 'SEMANTIC']);
  const properties = Object.entries({ 'transaction-mode': mode, 'version-sort-order': order })
    .map(([key, value]) => (value ? `org.neo4j.migrations.${key}=${value}\n` : ''))
    .join('');
  const files = { 'graphmig.yaml': server, 'pom.xml': POM, 'src/main/resources/application.properties': properties };
  return { files, settings: { mode, order } };
}

function projectFor(seed) {
  const random = new Random(seed);
  const from = ([usual, risky], risk) => random.pick(random.chance(risk) ? risky : usual);
  let marks = 0;
  const statement = () => from(STATEMENTS, 0.13).replace(/\bM\b/, `'mark${marks++}'`);
  const script = () => {
    let text = from(HEADS, 0.1) + statement();
    while (random.chance(0.4)) text += from(JOINTS, 0.15) + (random.chance(0.2) ? from(HEADS, 0) : '') + statement();
    text += from(ENDINGS, 0.1);
    return random.chance(0.1) ? text.replaceAll('\n', '\r\n') : text;
  };
  const { files, settings } = setUp(random);
  files[`${FOLDER}/V1__start.cypher`] = `${statement()};\n`;
  for (const version of [2, 10].slice(random.below(2))) {
    files[`${FOLDER}/${from(NAMES, 0.25).replace(/N(?=[_.])/g, version)}`] = script();
  }
  return { files, settings };
}

module.exports = { FOLDER, projectFor };
