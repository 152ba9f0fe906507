// Holds the semantic checks to Neo4j's EXPLAIN, on valid statements and on small changes to them.
const { InputError } = require('../../../dist/src');
const { Random } = require('../../../dist/src/base/random');
const { fileSnippet } = require('../../../dist/src/base/source');
const { StatementReader } = require('../../../dist/src/project/readers/cypher-file');
const { mutated } = require('./mutations');

/** EXPLAIN does not look at the edition. */
const SERVER = { version: '5.26' };

/** 'refused', 'accepted', or 'unread' for what graphmig makes no claim about. */
function ownOutcome(text) {
  try {
    const { statement, refusal } = new StatementReader(new Map(), SERVER).statement(fileSnippet('statement', text));
    if (refusal) return { outcome: 'refused', reason: refusal };
    return { outcome: ['unmodelled', 'readOnly'].includes(statement.kind) ? 'unread' : 'accepted' };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { outcome: 'refused', reason: error.reason };
  }
}

/** A plugin could give what is missing, and the planner can fail on what compiles. */
const SAYS_NOTHING = /ProcedureNotFound|ParameterMissing|ExecutionFailed|Unknown function '\w+\./;

async function serverOutcome(text, database) {
  try {
    await database.rows(`EXPLAIN ${text}`);
    return { outcome: 'accepted' };
  } catch (error) {
    if (!error.code?.startsWith('Neo.')) throw error;
    const reason = `${error.code} ${error.message.split('\n')[0]}`;
    return { outcome: SAYS_NOTHING.test(reason) ? 'unread' : 'refused', reason };
  }
}

/** `pools` are lists of statements. Each is asked as it is, and then `count` changed ones, evenly from each pool. */
async function compareCompiling(pools, { count, seed = 1, database }) {
  const tally = { accepted: 0, refused: 0, unread: 0, missed: [], wronglyRefused: [] };
  const asked = new Set(['']);
  async function compare(text) {
    asked.add(text);
    const own = ownOutcome(text);
    const real = await serverOutcome(text, database);
    if (own.outcome === 'unread' || real.outcome === 'unread') tally.unread++;
    else if (own.outcome === real.outcome) tally[real.outcome]++;
    else if (real.reason) tally.missed.push(`${text}\n  Neo4j: ${real.reason}`);
    else tally.wronglyRefused.push(`${text}\n  graphmig: ${own.reason}`);
    return real.outcome === 'accepted';
  }

  const validPools = [];
  for (const pool of pools) {
    const valid = [];
    for (const text of pool) if (!asked.has(text) && (await compare(text))) valid.push(text);
    if (valid.length > 0) validPools.push(valid);
  }
  const random = new Random(seed);
  for (let tried = 0; tried < count; tried++) {
    const text = mutated(random.pick(random.pick(validPools)), random);
    if (!asked.has(text)) await compare(text);
  }
  return tally;
}

module.exports = { compareCompiling };
