// Installs the dependencies if they are missing, compiles the TypeScript and generates the parsers, into dist/.
const { execFileSync, execSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');
const dist = join(root, 'dist');

function installIfMissing() {
  const { dependencies, devDependencies } = require('../package.json');
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => fs.existsSync(join(root, 'node_modules', name)))) return;
  // `npm install --global` passes its settings on to this script, and they must not apply here.
  const command = 'npm install --include=dev --ignore-scripts --global=false --location=project --dry-run=false';
  execSync(`${command} --no-audit --no-fund`, { cwd: root, stdio: ['ignore', process.stderr, process.stderr] });
}

installIfMissing();
const peggy = require('peggy');

/** Gives each name in capitals that the grammar's rules use a rule that matches it as a keyword. */
function withKeywordRules(grammar) {
  const keywords = new Set();
  const collect = (node) => {
    if (node?.type === 'rule_ref' && /^[A-Z]{2,}$/.test(node.name)) keywords.add(node.name);
    if (node && typeof node === 'object') Object.values(node).forEach(collect);
  };
  collect(peggy.parser.parse(grammar, { reservedWords: [] }));
  const rule = (word) => `${word} "${word}" = "${word}"i !NameCharacter _ { return '${word}'; }`;
  return [grammar, ...[...keywords].map(rule)].join('\n');
}

function generateParser(folder, options) {
  const grammar = withKeywordRules(fs.readFileSync(join(root, 'src', folder, 'grammar.peggy'), 'utf8'));
  const source = peggy.generate(grammar, { output: 'source', format: 'commonjs', ...options });
  fs.writeFileSync(join(dist, 'src', folder, 'generated-parser.js'), source);
}

/** Compiling the schemas at each start would take longer than most runs. */
function generateValidators() {
  const Ajv = require('ajv');
  const folder = join(root, 'schemas');
  const schemas = fs.readdirSync(folder).map((name) => require(join(folder, name)));
  const ajv = new Ajv({ schemas, allErrors: true, verbose: true, allowUnionTypes: true, code: { source: true } });
  const exported = Object.fromEntries(schemas.map(({ $id }) => [$id.replace('.schema.json', ''), $id]));
  fs.writeFileSync(
    join(dist, 'src/project/text/generated-validators.js'),
    require('ajv/dist/standalone')(ajv, exported),
  );
}

function generateSignatures() {
  const folder = 'src/language/semantics';
  const lines = fs.readFileSync(join(root, folder, 'signatures.txt'), 'utf8').match(/^\w.*/gm);
  fs.writeFileSync(join(dist, folder, 'generated-signatures.js'), `exports.LINES = ${JSON.stringify(lines)};\n`);
}

/** Cached verdicts are for one build, which the version number alone does not tell. */
function generateBuildId() {
  const hash = createHash('sha256').update(fs.readFileSync(join(root, 'package.json')));
  const files = fs.readdirSync(dist, { recursive: true }).filter((name) => /(?<!generated-build)\.js$/.test(name));
  for (const name of files.sort()) hash.update(fs.readFileSync(join(dist, name)));
  const { version } = require('../package.json');
  fs.writeFileSync(
    join(dist, 'src/base/generated-build.js'),
    `module.exports = ${JSON.stringify({ VERSION: version, BUILD: hash.digest('hex') })};\n`,
  );
}

/** The output of a source file that is gone would still be run as a command, and packed. */
function removeStaleOutput() {
  const outputs = fs.existsSync(dist) ? fs.readdirSync(dist, { recursive: true }) : [];
  for (const output of outputs.filter((name) => /\.(js|d\.ts)$/.test(name))) {
    const stem = join(root, output.replace(/\.(js|d\.ts)$/, ''));
    if (!fs.existsSync(`${stem}.ts`) && !fs.existsSync(`${stem}.d.ts`)) fs.rmSync(join(dist, output));
  }
}

removeStaleOutput();
try {
  const options = ['-p', root, '--incremental', '--tsBuildInfoFile', join(dist, 'build.tsbuildinfo')];
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...options], { stdio: 'inherit' });
} catch {
  process.exit(1);
}
generateParser('language/cypher', {
  allowedStartRules: ['Statement', 'WholeExpression', 'WholePatterns', 'WholeType'],
});
generateParser('language/dl', { allowedStartRules: ['WholeFormula', 'WholeAction'], cache: true });
generateValidators();
generateSignatures();
generateBuildId();
