// Writes the signatures of the tests' Neo4j and its APOC into the source: node scripts/signatures.js [URI]
const fs = require('node:fs');
const { join } = require('node:path');
const { Database } = require('../test/support/neo4j/database');
const { startNeo4j } = require('../test/support/neo4j/server/start');

const TARGET = join(__dirname, '../src/language/semantics/signatures.txt');

const typeOf = ({ type }) => type.replaceAll(' NOT NULL', '');
const parameterOf = (each) => typeOf(each) + (each.default === undefined ? '' : '?');
const headOf = ({ name, argumentDescription }) => `${name}(${argumentDescription.map(parameterOf).join(', ')})`;

async function linesFrom(database) {
  const functions = await database.rows('SHOW FUNCTIONS YIELD *');
  const procedures = await database.rows('SHOW PROCEDURES YIELD *');
  const columnsOf = ({ returnDescription }) => returnDescription.map((each) => `${each.name} ${typeOf(each)}`);
  return [
    ...functions.map((each) => `${headOf(each)} returns ${typeOf({ type: each.returnDescription })}`),
    ...procedures.map((each) => `${headOf(each)} yields ${columnsOf(each).join(', ')}`.trimEnd()),
  ];
}

async function main([given]) {
  const server = given ? undefined : await startNeo4j();
  const database = new Database(given ?? server.uri);
  try {
    const header = '# Written by scripts/signatures.js. An argument with a ? may be left out.';
    fs.writeFileSync(TARGET, `${[header, ...(await linesFrom(database)).sort()].join('\n')}\n`);
  } finally {
    await database.close();
    await server?.stop();
  }
}

main(process.argv.slice(2));
