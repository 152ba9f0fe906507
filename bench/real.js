// The speed and the verdicts of `verify` on real histories: one in each folder of the folder that it is given.
const fs = require('node:fs');
const { join } = require('node:path');
const { BIN, measure, measureStartUp, row, table } = require('./measure');

const VERDICTS = ['safe', 'conditional', 'unsafe', 'unknown'];

module.exports = async (folder) => {
  if (!folder) throw new Error('usage: npm run bench -- real FOLDER');
  const startUp = await measureStartUp();
  console.log(`Start-up takes ${startUp.seconds.toFixed(2)} s`);
  table('History', 'Time', '× start-up', 'Memory', ...VERDICTS, 'unreadable');
  for (const { name } of fs.readdirSync(folder, { withFileTypes: true }).filter((each) => each.isDirectory())) {
    const { seconds, megabytes, stdout } = await measure([BIN, 'verify', join(folder, name), '--json', '--no-cache']);
    const { migrations = [], errors = [] } = JSON.parse(stdout);
    const counts = VERDICTS.map((verdict) => String(migrations.filter((each) => each.verdict === verdict).length));
    const unreadable = String(new Set(errors.map(({ file }) => file)).size);
    row(
      name,
      `${seconds.toFixed(1)} s`,
      seconds / startUp.seconds,
      `${megabytes.toFixed(0)} MB`,
      ...counts,
      unreadable,
    );
  }
};
