// Holds the semantic checks to Neo4j's EXPLAIN: npm run compiling -- [--count N] [--seed N] [--uri URI] FOLDER...
// Each folder gives statements, from its .cypher, .cql, .cases and .feature files.
const fs = require('node:fs');
const { extname, join } = require('node:path');
const { parseArgs } = require('node:util');
const { InputError } = require('../dist/src');
const { fileSnippet } = require('../dist/src/base/source');
const { splitStatements } = require('../dist/src/language/cypher/split');
const { compareCompiling } = require('../test/differential/compiling/judge');
const { Database } = require('../test/support/neo4j/database');
const { startNeo4j } = require('../test/support/neo4j/server/start');
const { scenariosIn } = require('./conformance/scenarios');

const LONGEST_STATEMENT = 500;

const partsOf = (text, form) => [...text.matchAll(form)].map(([, part]) => part);

/** The pieces of Cypher in each kind of file. */
const CYPHER_IN = {
  '.cypher': (text) => [text],
  '.cql': (text) => [text],
  '.cases': (text) => partsOf(text, /^-- \S+\.cypher\n([^]*?)(?=^-- \S+$|^===)/gm),
};

function statementsIn(cypher) {
  try {
    return splitStatements(fileSnippet('', cypher)).map(({ text }) => text);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** One statement of each shape, since seed data repeats a few shapes thousands of times. */
function poolFrom(folder) {
  const files = fs.readdirSync(folder, { recursive: true }).filter((file) => extname(file) in CYPHER_IN);
  const pieces = files.sort().flatMap((file) => CYPHER_IN[extname(file)](fs.readFileSync(join(folder, file), 'utf8')));
  const steps = scenariosIn(folder).flatMap((scenario) => scenario.steps);
  const queries = steps
    .filter(({ text }) => text.startsWith('executing query'))
    .map(({ argument }) => argument.docString.content);
  const statements = [...pieces, ...queries]
    .flatMap(statementsIn)
    .filter((text) => text.length < LONGEST_STATEMENT && text[0] !== ':');
  const shapeOf = (text) => text.replace(/'[^']*'|"[^"]*"|\d+|:\w+|\.\w+(?![\w.(])/g, '_');
  return [...new Map(statements.map((text) => [shapeOf(text), text])).values()];
}

async function main() {
  const options = { count: { type: 'string' }, seed: { type: 'string' }, uri: { type: 'string' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const server = values.uri ? undefined : await startNeo4j();
  const database = new Database(values.uri ?? server.uri);
  try {
    const settings = { count: Number(values.count ?? 5000), seed: Number(values.seed ?? 1), database };
    const { missed, wronglyRefused, ...agreed } = await compareCompiling(positionals.map(poolFrom), settings);
    console.log([...missed, ...wronglyRefused].join('\n'));
    console.log({ ...agreed, missed: missed.length, wronglyRefused: wronglyRefused.length });
    process.exitCode = missed.length + wronglyRefused.length > 0 ? 1 : 0;
  } finally {
    await database.close();
    await server?.stop();
  }
}

main();
