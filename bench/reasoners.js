// `entails` beside Konclude, an OWL reasoner, on generated rules without paths. Konclude must be on the PATH.
const { execFileSync } = require('node:child_process');
const { entails, Solver } = require('../dist/src');
const { generateKnowledge } = require('../test/tasks/reason/support/knowledge');
const { inFolder } = require('../test/support/project');
const { row, secondsOf, table } = require('./measure');

const [COUNT, SECONDS] = [1000, 3];

function konclude(cwd) {
  try {
    const options = { cwd, encoding: 'utf8', timeout: SECONDS * 1000, killSignal: 'SIGKILL' };
    const output = execFileSync('Konclude', ['consistency', '-w', '2', '-i', 'rules.owl'], options);
    return /is (consistent|inconsistent)/.exec(output)?.[1] ?? 'unknown';
  } catch (error) {
    if (error.code === 'ENOENT') throw error;
    return 'unknown';
  }
}

const VERDICTS = { entailed: 'inconsistent', refuted: 'consistent', unknown: 'unknown' };

module.exports = async () => {
  const [solver, seeds, seconds] = [new Solver(), {}, { own: 0, theirs: 0 }];
  for (let seed = 1; seed <= COUNT; seed++) {
    const { claim, ontology } = generateKnowledge(seed, { counts: seed % 2 === 0 });
    await inFolder({ 'claim.yaml': claim, 'rules.owl': ontology }, async (cwd) => {
      let own, theirs;
      seconds.own += await secondsOf(async () => {
        own = VERDICTS[(await entails('claim.yaml', { cwd, solver, timeoutSeconds: SECONDS })).verdict];
      });
      seconds.theirs += await secondsOf(() => (theirs = konclude(cwd)));
      (seeds[`${own} | ${theirs}`] ??= []).push(seed);
    });
  }
  solver.close();
  // Konclude allows infinite graphs, so only it may find a model where the other finds none.
  table('graphmig', 'Konclude', 'Rule sets', 'First seeds');
  for (const [answers, some] of Object.entries(seeds)) row(answers, String(some.length), some.slice(0, 8).join(', '));
  table('graphmig', 'Konclude', 'Ratio');
  row(`${seconds.own.toFixed(0)} s`, `${seconds.theirs.toFixed(0)} s`, seconds.own / seconds.theirs);
};
