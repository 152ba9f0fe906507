// A program written against a release keeps working: the build has all that each recorded release had.
const { lostCommands } = require('./compare/commands');
const { lostFacts } = require('./compare/facts');
const { lostSchemas } = require('./compare/schemas');
const { lostTypes } = require('./compare/types');
const { currentSurface } = require('./current-surface');
const { readReleases } = require('./releases');

let current;
beforeAll(() => {
  current = currentSurface();
});

describe.each(readReleases())('the build keeps, of $name,', (release) => {
  test('the exports, exit codes, entry points and plugin hook', () => {
    expect(lostFacts(release.facts, current.facts)).toEqual([]);
  });

  test("the types of the exports and of each command's JSON", () => {
    expect(lostTypes(release.types, current.types)).toEqual([]);
  });

  test('the commands, arguments and flags', () => {
    expect(lostCommands(release.commands, current.commands)).toEqual([]);
  });

  test('the keys of the JSON Schemas', () => {
    expect(lostSchemas(release.schemas, current.schemas)).toEqual([]);
  });
});
