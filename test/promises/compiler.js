// Runs the TypeScript compiler as a strict program that uses the package would.
const { dirname, join } = require('node:path');
const ts = require('typescript');

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.CommonJS,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  typeRoots: [dirname(dirname(require.resolve('@types/node/package.json')))],
};

// Parsing the standard library again would be most of each compilation.
const parsedFiles = new Map();

/** Compiles the files at `paths`. Those in `texts`, a map from paths to contents, need not exist. */
function compileFiles(paths, texts = new Map()) {
  const host = ts.createCompilerHost(OPTIONS, true);
  const parseFile = host.getSourceFile;
  host.getSourceFile = (path, language) => {
    if (texts.has(path)) return ts.createSourceFile(path, texts.get(path), language, true);
    if (!parsedFiles.has(path)) parsedFiles.set(path, parseFile(path, language));
    return parsedFiles.get(path);
  };
  return ts.createProgram(paths, OPTIONS, host);
}

const withoutAlias = (checker, symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** The symbols that a file exports, by name. */
function exportsOf(program, path) {
  const checker = program.getTypeChecker();
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
  return new Map(symbols.map((symbol) => [symbol.name, withoutAlias(checker, symbol)]));
}

/** Compiles texts of declarations together, so that their types can be compared. Gives the exports of each. */
function compileDeclarations(...texts) {
  const files = new Map(texts.map((text, index) => [join(__dirname, `declarations-${index}.d.ts`), text]));
  const paths = [...files.keys()];
  const program = compileFiles(paths, files);
  for (const path of paths) {
    // A name that does not resolve is taken as `any`, which would hide every loss behind it.
    const [error] = ts.getPreEmitDiagnostics(program, program.getSourceFile(path));
    if (error)
      throw new Error(`the declarations do not compile: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`);
  }
  return { checker: program.getTypeChecker(), modules: paths.map((path) => exportsOf(program, path)) };
}

module.exports = { compileDeclarations, compileFiles, exportsOf, withoutAlias };
