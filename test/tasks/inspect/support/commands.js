// The cases about one graph, and a way to run their commands.
const library = require('../../../../dist/src');
const { casesIn } = require('../../../support/cases');
const { inFolder } = require('../../../support/project');
const { sharedSolver } = require('../../../support/servers');

const solver = sharedSolver();
const cases = casesIn('one-graph.cases').map((entry) => [entry.name, entry]);

const inProject = (command, files, options) =>
  inFolder(files, (cwd) => library[command]('.', { cwd, solver, timeoutSeconds: 120, ...options }));

module.exports = { solver, cases, inProject };
