const { byVersion } = require('../../../dist/src/project/runners/discover');
const { FileReader } = require('../../../dist/src/project/text/files');

const historyOf = (...names) =>
  byVersion(
    names.map((name) => `/p/${name}`),
    new FileReader('/p'),
  );

test('versions are ordered as numbers, and a file without one comes last', () => {
  const { migrations } = historyOf('V10__c.cypher', 'V2__b.cypher', 'seed.cypher');
  expect(migrations.map(({ path, version }) => `${version} ${path}`)).toEqual([
    '2 /p/V2__b.cypher',
    '10 /p/V10__c.cypher',
    '10 /p/seed.cypher',
  ]);
});

test('a rollback goes to its migration, and what has no role is named', () => {
  const { migrations, leftOut } = historyOf('1_a.down.cypher', '1_a.up.cypher', '2_b.down.cypher', '3_notes.txt');
  expect(migrations.map(({ rollback }) => rollback.path)).toEqual(['/p/1_a.down.cypher']);
  expect(leftOut.map(({ file }) => file)).toEqual(['3_notes.txt', '2_b.down.cypher']);
});

test('a repeated version is an error, a warning or nothing, as its runner has it', () => {
  const warningsOf = (...names) => historyOf(...names).migrations.flatMap(({ warnings = [] }) => warnings);
  expect(() => historyOf('V1__a.cypher', 'V1__b.cypher')).toThrow('duplicate version 1');
  expect(warningsOf('1_a.cypher', '1_b.cypher')).toMatchObject([{ kind: 'order' }]);
  expect(warningsOf('2024-01-31_a.cypher', '2024-01-31_b.cypher')).toEqual([]);
});
