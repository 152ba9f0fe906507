// The command lines that each release was recorded on still give its exit codes and JSON fields.
const { ROOT } = require('../support/cli');
const { lostInRun } = require('./compare/runs');
const { recordRuns } = require('./record/runs');
const { readReleases } = require('./releases');

const releases = readReleases();

let current;
beforeAll(async () => {
  const commandLines = new Set(releases.flatMap(({ runs }) => Object.keys(runs)));
  current = await recordRuns(ROOT, [...commandLines]);
});

describe.each(releases)('as in $name', ({ runs }) => {
  test.each(Object.keys(runs))('graphmig %s', (commandLine) => {
    expect(lostInRun(runs[commandLine], current[commandLine])).toEqual([]);
  });

  test('the runs reach each exit code', () => {
    const exitCodes = new Set(Object.values(runs).map(({ exitCode }) => exitCode));
    expect([...exitCodes]).toEqual(expect.arrayContaining([0, 1, 2, 3]));
  });
});
