// Runs the openCypher TCK against the parser and the interpreter: npm run conformance -- PATH_TO_TCK [--verbose]
const fs = require('node:fs');
const { isDeepStrictEqual } = require('node:util');
const { InputError } = require('../dist/src');
const { parseStatement } = require('../dist/src/language/cypher/parse');
const { SemanticChecker } = require('../dist/src/language/semantics/checker');
const { columnsOf } = require('../dist/src/language/cypher/query-forms');
const { Unsupported } = require('../dist/src/base/errors');
const { Graph } = require('../dist/src/interpreter/store/graph');
const { runQuery } = require('../dist/src/interpreter/run');
const { fileSnippet } = require('../dist/src/base/source');
const { canonical, canonicalText, contentsOf, sideEffects } = require('./conformance/results');
const { scenariosIn } = require('./conformance/scenarios');

const INTERPRETED = ['create', 'merge', 'set', 'remove', 'delete', 'match', 'match-where', 'with', 'unwind'];
const TARGET = 0.95;

function read(text) {
  const source = fileSnippet('query', text.replace(/;\s*$/, ''));
  const statement = parseStatement(source);
  if (statement.kind === 'query') new SemanticChecker(source).statement(statement);
  return statement;
}

function execute(text, world) {
  const query = read(text);
  const rows = runQuery(query, world);
  const isDangling = [...world.graph.relationships].some(({ start, end }) => start.deleted || end.deleted);
  if (isDangling) throw new Error('a deleted node still has relationships');
  return columnsOf(query) ? rows : [];
}

const tableOf = ({ argument }) => argument?.dataTable.rows.map(({ cells }) => cells.map(({ value }) => value)) ?? [];

function compareRows(step, rows) {
  const [columns, ...expected] = tableOf(step);
  const inAnyOrder = step.text.includes('ignoring element order');
  const arranged = (list) => (step.text.includes('in order') ? list : list.toSorted());
  const got = arranged(
    rows.map((row) =>
      columns.map((name) => (row.has(name) ? canonical(row.get(name), inAnyOrder) : 'missing')).join(' | '),
    ),
  );
  const wanted = arranged(expected.map((row) => row.map((cell) => canonicalText(cell, inAnyOrder)).join(' | ')));
  return isDeepStrictEqual(got, wanted) ? undefined : `got ${got.join('; ')}, expected ${wanted.join('; ')}`;
}

/** Says why the scenario fails; undefined if it passes. */
function run({ steps }) {
  const world = { graph: new Graph(), bindings: new Map() };
  let rows, error, before, after;
  for (const step of steps) {
    const [{ text }, query] = [step, step.argument?.docString?.content];
    let problem;
    if (/^(an empty|any) graph/.test(text)) continue;
    else if (text.includes('having executed')) execute(query, world);
    else if (text.startsWith('parameters are'))
      for (const [name, value] of tableOf(step))
        world.bindings.set(`$${name}`, execute(`RETURN ${value} AS x`, world)[0].get('x'));
    else if (text.startsWith('executing control')) rows = execute(query, world);
    else if (text.startsWith('executing query')) {
      before = contentsOf(world.graph);
      try {
        rows = execute(query, world);
      } catch (thrown) {
        error = thrown;
      }
      after = contentsOf(world.graph);
    } else if (text.includes('should be raised')) {
      const isEarlyEnough = error instanceof InputError || !text.includes('compile time');
      return error && !(error instanceof Unsupported) && !(error instanceof TypeError) && isEarlyEnough
        ? undefined
        : `expected that ${text}`;
    } else if (error) problem = error.message;
    else if (text === 'the result should be empty') problem = rows.length > 0 ? 'expected no rows' : undefined;
    else if (text.startsWith('the result should be')) problem = compareRows(step, rows);
    else if (text.includes('side effects')) {
      const [got, wanted] = [
        sideEffects(before, after),
        Object.fromEntries(
          tableOf(step)
            .map(([name, count]) => [name, Number(count)])
            .filter(([, count]) => count > 0),
        ),
      ];
      problem = isDeepStrictEqual(got, wanted)
        ? undefined
        : `side effects ${JSON.stringify(got)}, expected ${JSON.stringify(wanted)}`;
    } else problem = `unknown step: ${text}`;
    if (problem) return problem;
  }
  return undefined;
}

function failures(items, test) {
  return items.flatMap((item) => {
    let problem;
    try {
      problem = test(item);
    } catch (error) {
      problem = error.message;
    }
    return problem ? [`${item.uri} ${item.name}: ${problem}`] : [];
  });
}

function main([path, flag]) {
  if (!path || !fs.existsSync(path)) {
    console.error('usage: npm run conformance -- PATH_TO_TCK [--verbose]');
    return 2;
  }
  const scenarios = scenariosIn(path);
  const valid = scenarios.filter(({ steps }) => !steps.some(({ text }) => text.includes('should be raised')));
  const queries = valid.flatMap(({ uri, name, steps }) =>
    steps.flatMap(({ argument }) => (argument?.docString ? [{ uri, name, text: argument.docString.content }] : [])),
  );
  const unread = failures(queries, ({ text }) => void read(text));
  console.log([`${queries.length - unread.length} of ${queries.length} valid queries are read`, ...unread].join('\n'));
  let [passed, total] = [0, 0];
  for (const clause of INTERPRETED) {
    const own = scenarios.filter(({ uri }) => uri.replaceAll('\\', '/').includes(`clauses/${clause}/`));
    const failed = failures(own, run);
    console.log(
      [`${clause}: ${own.length - failed.length} of ${own.length}`, ...(flag === '--verbose' ? failed : [])].join(
        '\n  ',
      ),
    );
    [passed, total] = [passed + own.length - failed.length, total + own.length];
  }
  console.log(`The interpreter passes ${passed} of ${total} scenarios (${((100 * passed) / total).toFixed(1)}%)`);
  return unread.length === 0 && passed / total >= TARGET ? 0 : 1;
}

process.exitCode = main(process.argv.slice(2));
