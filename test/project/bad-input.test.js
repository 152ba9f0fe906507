const { errorOf, outline, verifyFiles } = require('../support/project');

const FINE = { 'migrations/V1__a.cypher': 'MATCH (n:A) SET n.k = 1;' };
const cypher = (text) => ({ 'migrations/V1__a.cypher': text });
const yaml = (text) => ({ 'migrations/V1__a.yaml': text });
const EXPLODING = [
  'a0: &a0 [x]',
  ...Array.from({ length: 30 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`),
].join('\n');
const rules = (text) => ({ ...FINE, 'invariants.yaml': `invariants:\n${text}` });

test.each([
  ['bad Cypher', cypher('MATCH (n:A)\nSET n.k = = 1'), /V1__a.cypher:2:11: invalid Cypher: unexpected `=`/],
  ['a misspelt keyword', cypher('MATCH (n) DELTE n'), /:1:11: .*Did you mean `DELETE`/],
  ['an open string', cypher("MATCH (n) SET n.k = 'a"), /:1:21: .*never closed/],
  ['an undefined variable', cypher('MATCH (user) SET usr.k = 1'), /:1:18: the variable `usr` is not defined.*`user`/],
  ['a misplaced semicolon', cypher('MATCH (n);\nRETURN 1'), /:1:1: .*semicolon/],
  ['deep brackets', cypher(`RETURN ${'('.repeat(5000)}1${')'.repeat(5000)}`), /:1:108: brackets nest deeper/],
  ['bytes that are no text', cypher(Buffer.from('RETURN 1\0\0')), /:1:9: this is not text/],
  ['a no-break space', yaml('steps:\n  - cypher:\u00a0RETURN 1'), /V1__a.yaml:2:5: .*no-break space/],
  ['a Markdown fence', yaml('```yaml\nsteps: []\n```'), /V1__a.yaml:1:1: .*Markdown fence/],
  ['bad YAML', yaml('steps: [a'), /V1__a.yaml:1:\d+: invalid YAML/],
  ['unquoted Cypher', yaml('steps:\n  - match: (n {k: 1})\n    set: n.k = 2'), /:2:\d+: .*must be in quotes/],
  ['a misspelt key', yaml('steps:\n  - macth: (n)'), /:2:5: unknown key `macth`. Did you mean `match`/],
  ['bad Cypher in YAML', yaml('steps:\n  - match: (n)\n    set: m.k = 1'), /:3:10: the variable `m`/],
  ['an undeclared parameter', yaml('steps:\n  - create: "(:A {k: $k})"'), /:2:22: the parameter \$k is not declared/],
  ['aliases that explode', yaml(EXPLODING), /V1__a.yaml:\d+:\d+: .*alias/],
  ['bad XML', { 'migrations/V1__a.xml': '<migration>\n<apply></migration>' }, /V1__a.xml:2:\d+: invalid XML/],
  [
    'an XML entity',
    { 'migrations/V1__a.xml': '<!DOCTYPE m [<!ENTITY a "b">]><migration>&a;</migration>' },
    /:1:\d+: invalid XML/,
  ],
  ['deep XML', { 'migrations/V1__a.xml': '<migration>'.repeat(5000) }, /:1:\d+: elements nest deeper/],
  [
    'a missing include',
    { 'migrations/log.xml': '<databaseChangeLog>\n<include file="x.xml"/></databaseChangeLog>' },
    /log.xml:2:1: cannot find x.xml/,
  ],
  ['a missing plugin', { ...FINE, 'graphmig.yaml': 'plugins: [graphmig-none]' }, /graphmig.yaml:1:11: the plugin/],
  ['bad DL', yaml('steps:\n  - dl: A += exists R'), /:2:\d+: invalid DL/],
  ['`every` alone', rules('  r: { every: (n) }'), /invariants.yaml:2:3: `every` needs `must`/],
  ['a rule given twice', rules('  r: { never: (n) }\n  r: { some: (n) }'), /invariants.yaml:3:3: .*unique/],
  ['a misspelt setting', { ...FINE, 'graphmig.yaml': 'transactoin: x' }, /graphmig.yaml:1:1: .*`transaction`/],
  ['data in the schema', { ...FINE, 'schema.cypher': '\nCREATE (n)' }, /schema.cypher:2:1: a schema file holds/],
  ['a duplicate version', { ...FINE, 'migrations/V1__b.cypher': '' }, /:1:1: duplicate version/],
  [
    'an orphan sidecar',
    { ...FINE, 'migrations/V2__b.graphmig.yaml': '' },
    /V2__b.graphmig.yaml:1:1: no Cypher migration/,
  ],
  ['no migrations', { 'notes.txt': '' }, /no migrations found/],
  [
    'contradictory rules',
    rules('  a: { some: "(:A)" }\n  b: { never: "(:B)" }\n  c: { dl: A sub B }'),
    /invariants.yaml:4:3: a and b and c contradict each other/,
  ],
])('%s is an error that says where and why', async (_, files, message) => {
  expect(await errorOf(verifyFiles(files))).toMatch(message);
});

test('a statement that cannot be read does not hide the other verdicts', async () => {
  const { migrations, errors } = await verifyFiles({
    ...cypher('CREATE (:A);\nMATCH (n SET'),
    'migrations/V2__b.cypher': 'MATCH (n) DELETE n',
  });
  expect(migrations.map(({ verdict }) => verdict)).toEqual(['unknown', 'unsafe']);
  expect(errors).toMatchObject([{ file: 'migrations/V1__a.cypher', line: 2, column: 10 }]);
});

test.each([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ['lower-case keywords', (text) => text.replace(/MATCH|DELETE/g, (word) => word.toLowerCase())],
])('a file with %s reads like a clean one', async (_, save) => {
  expect(outline(await verifyFiles(cypher(save('// a; b\nMATCH (n:Café)\nDELETE n'))))).toBe(
    'unsafe, abort delete-connected',
  );
});

test('names and values stay text in the solver and in the counterexample', async () => {
  const [label, text] = ['`A|) (assert false) ;`', `'")) (assert false) \\' ;'`];
  const result = await verifyFiles({
    ...cypher(`MATCH (n:${label} {k: ${text}}) SET n.m = 1`),
    'invariants.yaml': JSON.stringify({ invariants: { r: { never: `(:${label} {m: 1})` } } }),
  });
  expect(result.migrations[0].findings[0].counterexample.cypher).toBe(`CREATE (n0:${label} {k: ${text}})`);
});
