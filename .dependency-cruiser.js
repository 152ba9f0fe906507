// The direction of imports, which `npm run lint` checks. docs/architecture.md says what each layer is for.

/** From the bottom up. A layer may use the rows before its own. Layers in one row do not use each other. */
const ROWS = [
  ['base'],
  ['language'],
  ['project'],
  ['logic', 'interpreter'],
  ['prover', 'neo4j'],
  ['tasks'],
  ['reports'],
];

const inside = (layers) => `^src/(${layers.join('|')})/`;
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

const layerRules = ROWS.flatMap((row, height) =>
  row.map((layer) =>
    forbid(
      `${layer}-uses-only-lower-layers`,
      { path: inside([layer]) },
      { path: '^(src|plugins)/', pathNot: inside([layer, ...ROWS.slice(0, height).flat()]) },
    ),
  ),
);

module.exports = {
  forbidden: [
    ...layerRules,
    forbid(
      'cli-uses-only-the-library',
      { path: '^src/cli/' },
      { path: '^(src|plugins)/', pathNot: '^src/(cli/|index)' },
    ),
    forbid('plugins-use-only-the-library', { path: '^plugins/' }, { path: '^src/', pathNot: '^src/index' }),
    forbid('every-file-has-a-layer', { path: '^src/', pathNot: [inside([...ROWS.flat(), 'cli']), '^src/index'] }, {}),
    forbid('only-the-solver-knows-z3', { pathNot: '^src/prover/solver/' }, { path: 'node_modules/z3-solver/' }),
    forbid('only-the-driver-knows-neo4j', { pathNot: '^src/neo4j/driver/' }, { path: 'node_modules/neo4j-driver' }),
    forbid('no-cycle-of-files', {}, { circular: true }),
    { ...forbid('no-cycle-of-folders', { path: '^(src|plugins)/' }, { circular: true }), scope: 'folder' },
  ],
  options: {
    // An import of a type counts too: a reader has to follow it all the same.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    doNotFollow: { path: 'node_modules' },
  },
};
