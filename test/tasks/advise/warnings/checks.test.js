// Keeps the folder of checks, their list and docs/warnings.md in step, and runs the examples of that page.
const fs = require('node:fs');
const { basename, join } = require('node:path');
const { WARNING_CHECKS } = require('../../../../dist/src/tasks/advise/warnings/checks');
const { ROOT } = require('../../../support/cli');
const { verifyFiles } = require('../../../support/project');

const KINDS_FOLDER = 'src/tasks/advise/warnings/kinds';

const read = (path) => fs.readFileSync(join(ROOT, path), 'utf8');

/** Each fenced block is a file: the one that a comment on its first line names, or else a first migration. */
function filesIn(text) {
  const files = {};
  for (const [, block] of text.matchAll(/^```\w+\n([^]*?)^```/gm)) {
    const named = /^(?:\/\/|#) (\S+\.\w+)\n/.exec(block);
    files[named?.[1] ?? 'migrations/V1__example.cypher'] = block;
  }
  return files;
}

/** The blocks before the paragraph that starts with "Instead" are the example, and those after it the remedy. */
function sectionOf(text) {
  const [kind] = text.split('\n');
  const [problem, advice = ''] = text.slice(kind.length).split(/^(?=Instead)/m);
  return { kind, prose: problem.trim().replace(/\s+/g, ' '), example: filesIn(problem), remedy: filesIn(advice) };
}

const SECTIONS = read('docs/warnings.md').split(/^## /m).slice(1).map(sectionOf);
const hasFiles = (files) => Object.keys(files).length > 0;

async function warningsAbout(files) {
  const { migrations, errors } = await verifyFiles(files);
  expect(errors).toEqual([]);
  return migrations.flatMap(({ warnings }) => warnings);
}

const kindsDrawnBy = async (files) => (await warningsAbout(files)).map(({ kind }) => kind);

test('the list has one check for each file of the folder, of the kind that the file is named after', () => {
  const named = fs.readdirSync(join(ROOT, KINDS_FOLDER)).map((file) => basename(file, '.ts'));
  expect(WARNING_CHECKS.map(({ kind }) => kind).sort()).toEqual(named.sort());
  for (const check of WARNING_CHECKS) {
    expect(Object.values(require(join(ROOT, 'dist', KINDS_FOLDER, check.kind)))).toContain(check);
  }
});

test.each(WARNING_CHECKS)('$kind has a section that starts with its sentence, and has an example', (check) => {
  const section = SECTIONS.find(({ kind }) => kind === check.kind);
  expect(section?.prose.slice(0, check.warnsOf.length)).toBe(check.warnsOf);
  expect(hasFiles(section.example)).toBe(true);
});

test('each kind that arises outside the folder has a section too', () => {
  const sources = ['src', 'plugins'].flatMap((folder) =>
    fs.readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)),
  );
  // Warnings are the objects with a kind and then a message, in the files that speak of them.
  const kinds = sources
    .filter((file) => file.endsWith('.ts'))
    .map(read)
    .filter((text) => /\bWarning\b|\.warnings = /.test(text))
    .flatMap((text) => [...text.matchAll(/kind: '([\w-]+)',\s+message\b/g)].map(([, kind]) => kind));
  expect(kinds).toEqual(expect.arrayContaining(['encoding', 'never-matches', 'order', 'splitting']));
  expect(SECTIONS.map(({ kind }) => kind)).toEqual(expect.arrayContaining(kinds));
});

test.each(SECTIONS.filter(({ example }) => hasFiles(example)))(
  'the example of $kind draws that warning alone, and its remedy none',
  async ({ kind, example, remedy }) => {
    expect(await kindsDrawnBy(example)).toEqual([kind]);
    if (hasFiles(remedy)) expect(await kindsDrawnBy({ ...example, ...remedy })).toEqual([]);
  },
);

test('a file in Latin-1 draws encoding', async () => {
  const bytes = Buffer.from("MERGE (:User {name: 'Zoë'});", 'latin1');
  expect(await kindsDrawnBy({ 'migrations/V1__example.cypher': bytes })).toEqual(['encoding']);
});

test('warnings come statement by statement, and those about the whole migration last', async () => {
  const statements = [
    'CREATE (:Run);',
    'MATCH (o:Order) SET o.each = o.total / o.count REMOVE o.note;',
    'MATCH (u:User) REMOVE u.phone;',
  ];
  const warnings = await warningsAbout({ 'migrations/R1__example.cypher': statements.join('\n') });
  expect(warnings.map(({ line, kind }) => `${line} ${kind}`)).toEqual([
    '2 data-loss',
    '2 unchecked-expression',
    '3 data-loss',
    '1 not-idempotent',
  ]);
});

test('a copy of one key counts in later migrations, and a copy of all only in its own', async () => {
  const afterCopying = (value) =>
    kindsDrawnBy({
      'migrations/V1__copy.cypher': `MATCH (u:User) CREATE (a:Archive) SET a += ${value};`,
      'migrations/V2__remove.cypher': 'MATCH (u:User) REMOVE u.phone;',
    });
  expect(await afterCopying('{number: u.phone}')).toEqual([]);
  expect(await afterCopying('properties(u)')).toEqual(['data-loss']);
});
