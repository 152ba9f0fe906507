// Compares two outcomes of one command line.
const { lostFacts } = require('./facts');

const factsOf = ({ exitCode, verdict, formatVersion, fields }) => ({
  'the exit code': exitCode,
  ...(verdict && { 'the verdict': verdict }),
  ...(formatVersion && { 'the format version': formatVersion }),
  ...fields,
});

const lostInRun = (released, current) => lostFacts(factsOf(released), factsOf(current));

module.exports = { lostInRun };
