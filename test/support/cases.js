// Reads test/cases. A case is `=== name`, some `field: value` lines, and its files, each after `-- path`.
//   use     starts from the files of an earlier entry
//   run     the command line, if it is more than `verify`
//   expect  the verdicts allowed, as in `safe|unknown`, then a finding's kind and rules, as in `unsafe abort tag_name`
//           (a kind without rules is not checked); or `error` and a word of the message
//   nodes   the size of the smallest counterexample
//   steps   the length of the plan, and `any` if a goal is out of reach at any length
//   warns   the kinds of all its warnings, or `none`
//   order   the names of the migrations as they are checked
//   left    the files that are left out
//   unreplayable  why the test server cannot confirm the counterexample
// witness.cypher is one database on which the history fails. It is for readers, and graphmig is not given it.
const fs = require('node:fs');
const { join } = require('node:path');
const { parseArgs } = require('node:util');

const FOLDER = join(__dirname, '../cases');

const FLAGS = {
  'from-empty': { type: 'boolean' },
  rollbacks: { type: 'boolean' },
  transaction: { type: 'string' },
  schema: { type: 'string' },
  graph: { type: 'string' },
  invariants: { type: 'string' },
  after: { type: 'string' },
  'keep-rules': { type: 'boolean' },
  'max-steps': { type: 'string' },
  'max-new': { type: 'string' },
};

function casesIn(file) {
  const entries = [];
  let [entry, path] = [];
  for (const line of fs.readFileSync(join(FOLDER, file), 'utf8').split('\n')) {
    if (line.startsWith('=== ')) {
      entries.push((entry = { name: line.slice(4), file, run: 'verify', files: {} }));
      path = undefined;
    } else if (/^-- \S+$/.test(line)) entry.files[(path = line.slice(3))] = '';
    else if (path) entry.files[path] += `${line}\n`;
    else if (entry && line) entry[line.split(':')[0]] = line.slice(line.indexOf(':') + 2);
  }
  for (const each of entries) {
    each.files = { ...(each.use && entries.find(({ name }) => name === each.use).files), ...each.files };
    delete each.files['witness.cypher'];
    const { values, positionals } = parseArgs({ args: each.run.split(' '), options: FLAGS, allowPositionals: true });
    const words = /^(plan|schema)$/.test(positionals[0]) ? 2 : 1;
    const [maxSteps, maxNew] = ['max-steps', 'max-new'].map((flag) => values[flag] && Number(values[flag]));
    Object.assign(each, {
      command: positionals.slice(0, words).join(' '),
      path: positionals[words],
      options: { ...values, fromEmpty: values['from-empty'], keepRules: values['keep-rules'], maxSteps, maxNew },
    });
  }
  return entries.filter((each) => each.expect);
}

/** Those for `verify`. */
const allCases = () =>
  fs
    .readdirSync(FOLDER)
    .flatMap(casesIn)
    .filter(({ command }) => command === 'verify');

module.exports = { allCases, casesIn };
