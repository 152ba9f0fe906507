// How time and memory grow with the number of seed statements.
const { inFolder } = require('../test/support/project');
const { BIN, measure, row, table } = require('./measure');
const { seedProject, seedStatements, SHAPES } = require('./seed-data');

const verified = (shape, count) =>
  inFolder(seedProject(seedStatements(shape, count)), (folder) =>
    measure([BIN, 'verify', folder, '--json', '--no-cache'], { runs: 1 }),
  );

module.exports = async () => {
  table('Shape', 'Verdict', '500', '5,000', 'Ratio', 'Memory');
  for (const shape of Object.keys(SHAPES)) {
    const [few, many] = [await verified(shape, 500), await verified(shape, 5000)];
    const times = [few, many].map(({ seconds }) => `${seconds.toFixed(1)} s`);
    row(
      shape,
      JSON.parse(many.stdout).verdict,
      ...times,
      many.seconds / few.seconds,
      `${many.megabytes.toFixed(0)} MB`,
    );
  }
};
