// Keeps the pages that describe the source true to it.
const fs = require('node:fs');
const { join } = require('node:path');
const { forbidden } = require('../../.dependency-cruiser');
const { LIMITS } = require('../../dist/src/base/limits');
const { ROOT } = require('../support/cli');

const read = (path) => fs.readFileSync(join(ROOT, path), 'utf8');
const rowsIn = (page, form) => [...read(page).matchAll(form)].map((match) => match.slice(1));

const foldersIn = (path) =>
  fs
    .readdirSync(join(ROOT, path), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort();

test('the manual quotes the table of limits', () => {
  const quoted = rowsIn('docs/limits.md', /\| ([\d,.]+) \| `([\w.]+)` \|/g);
  const amountOf = (name) => name.split('.').reduce((group, key) => group?.[key], LIMITS);
  expect(quoted.length).toBeGreaterThan(20);
  expect(quoted.map(([, name]) => [amountOf(name)?.toLocaleString('en'), name])).toEqual(quoted);
});

describe('the table of layers', () => {
  const layers = rowsIn(
    'docs/architecture.md',
    /^\| (\d) \| \[(\w+)\]\(\.\.\/src\/\w+\/index\.ts\) \|.*\|(.*)\|$/gm,
  ).map(([level, name, folders]) => ({ level, name, folders: folders.match(/[\w-]+/g) ?? [] }));

  test('has every layer, with its folders', () => {
    expect(layers.map(({ name }) => name).sort()).toEqual(foldersIn('src'));
    for (const { name, folders } of layers) expect(folders.toSorted()).toEqual(foldersIn(`src/${name}`));
  });

  test('allows the imports that the lint allows', () => {
    for (const from of layers.filter(({ name }) => name !== 'cli')) {
      const rule = forbidden.find(({ name }) => name === `${from.name}-uses-only-lower-layers`);
      const allowed = layers.filter(({ name }) => new RegExp(rule.to.pathNot).test(`src/${name}/`));
      expect(allowed).toEqual(layers.filter((to) => to === from || to.level < from.level));
    }
  });
});

test('each word of the glossary is defined where its link leads', () => {
  const words = rowsIn('docs/glossary.md', /^\| \[(\w+)\]\(\.\.\/(\S+)\)/gm);
  const isDefined = ([word, file]) => new RegExp(`^export (class|interface|type) ${word}\\b`, 'm').test(read(file));
  expect(words.length).toBeGreaterThan(30);
  expect(words.filter((each) => !isDefined(each))).toEqual([]);
});
