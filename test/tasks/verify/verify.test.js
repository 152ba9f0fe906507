const { history } = require('../../../bench/histories');
const { graphmig } = require('../../support/cli');
const { inFolder } = require('../../support/project');
const { versionsIn } = require('../gate/support/project');

test('two runs give the same report, and find the bugs that the benchmark plants', () =>
  inFolder(history({ migrations: 50, rules: 25 }), (cwd) => {
    const [first, second] = [1, 2].map(
      () => graphmig(['verify', '--json', '--no-cache', '--timeout', '120'], cwd).stdout,
    );
    expect(second).toBe(first);
    expect(versionsIn({ migrations: JSON.parse(first).migrations.filter(({ verdict }) => /^un/.test(verdict)) })).toBe(
      '10,20,30,40,50',
    );
  }));
