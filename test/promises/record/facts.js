// The names and numbers of a checkout that must stay exactly as they are.
const { join } = require('node:path');
const { compileDeclarations } = require('../compiler');

/** Each verdict of each command, including those that only a live database gives. */
function verdictsIn(types) {
  const { checker, modules } = compileDeclarations(types);
  const [signature] = checker.getTypeOfSymbol(modules[0].get('exitCodeFor')).getCallSignatures();
  const verdicts = checker.getTypeOfSymbol(signature.parameters[0]).types;
  return verdicts.map(({ value }) => value).sort();
}

function recordFacts(root, types) {
  const library = require(root);
  const { name, bin, exports, oclif } = require(join(root, 'package.json'));
  const facts = {
    'package name': name,
    'value of EXIT_ERROR': library.EXIT_ERROR,
    'value of RUNNERS_HOOK': library.RUNNERS_HOOK,
    'separator of topics': oclif.topicSeparator,
  };
  for (const program of Object.keys(bin)) facts[`program ${program}`] = true;
  for (const path of Object.keys(exports)) facts[`entry point ${path}`] = true;
  for (const hook of Object.keys(oclif.hooks)) facts[`hook ${hook}`] = true;
  for (const flag of oclif.additionalHelpFlags ?? []) facts[`help flag ${flag}`] = true;
  for (const flag of oclif.additionalVersionFlags ?? []) facts[`version flag ${flag}`] = true;
  for (const key of Object.keys(library).sort()) facts[`export ${key}`] = typeof library[key];
  for (const verdict of verdictsIn(types)) {
    facts[`exit code of ${verdict}`] = library.exitCodeFor(verdict);
    facts[`strict exit code of ${verdict}`] = library.exitCodeFor(verdict, true);
  }
  return facts;
}

module.exports = { recordFacts };
