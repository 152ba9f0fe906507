// All that can be told of a built checkout without running a command.
const { recordCommands } = require('./commands');
const { recordFacts } = require('./facts');
const { readSchemas, recordSchemas } = require('./schemas');
const { recordTypes } = require('./types');

async function recordSurface(root) {
  const types = await recordTypes(root);
  return {
    types,
    facts: recordFacts(root, types),
    commands: await recordCommands(root),
    schemas: recordSchemas(readSchemas(root)),
  };
}

module.exports = { recordSurface };
