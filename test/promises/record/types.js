// The types of a checkout's exports and of its commands' JSON, as one file of declarations.
const { join, sep } = require('node:path');
const ts = require('typescript');
const { compileFiles, exportsOf } = require('../compiler');
const { Bundle } = require('./bundle');
const { loadCommands } = require('./commands');

/** oclif prints what a command's `run` returns. */
function resultNodeOf(program, path) {
  const command = program.getTypeChecker().getDeclaredTypeOfSymbol(exportsOf(program, path).get('default'));
  return command.getProperty('run').valueDeclaration.type;
}

async function recordTypes(root) {
  const entry = join(root, require(join(root, 'package.json')).types);
  const values = Object.keys(require(root));
  const commands = (await loadCommands(root)).map(({ id, relativePath }) => ({
    id,
    path: join(root, ...relativePath).replace(/\.js$/, '.d.ts'),
  }));
  const program = compileFiles([entry, ...commands.map(({ path }) => path)]);
  const bundle = new Bundle(program.getTypeChecker(), join(root, 'dist', sep), values);

  const exported = [];
  for (const [name, symbol] of exportsOf(program, entry)) {
    // `export type *` also passes on the names of functions and constants, which no program can call or read.
    if (!values.includes(name) && !(symbol.flags & ts.SymbolFlags.Type)) continue;
    const localName = bundle.add(symbol, name);
    exported.push(localName === name ? name : `${localName} as ${name}`);
  }
  const results = commands.map(({ id, path }) => `'${id}': ${bundle.textOf(resultNodeOf(program, path))};`);

  return [
    ...bundle.declarations(),
    `/** No export of the package: what each command prints with --json. */`,
    `export interface CommandJson { ${results.join(' ')} }`,
    `export { ${exported.sort().join(', ')} };`,
  ].join('\n');
}

module.exports = { recordTypes };
