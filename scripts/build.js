// Installs the dependencies if they are missing, compiles the TypeScript and generates the parsers, into dist/.
const { execFileSync, execSync } = require('node:child_process');
const fs = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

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
  fs.writeFileSync(join(root, 'dist', folder, 'generated-parser.js'), source);
}

fs.rmSync(join(root, 'dist'), { recursive: true, force: true });
try {
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', root], { stdio: 'inherit' });
} catch {
  process.exit(1);
}
generateParser('cypher', { allowedStartRules: ['Statement', 'WholeExpression', 'WholePatterns', 'WholeType'] });
generateParser('dl', { allowedStartRules: ['WholeFormula', 'WholeAction'], cache: true });
