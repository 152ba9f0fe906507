const { errorOf } = require('../../support/project');
const { inProject } = require('../../tasks/inspect/support/commands');

test.each([
  [{}, /no database is named/],
  [{ uri: 'http://127.0.0.1:1' }, /must be like bolt/],
  [{ uri: 'bolt://me:secret@127.0.0.1:1' }, /^the address must hold no user or password[^:]*$/],
])('%j is refused before it connects', async (options, message) =>
  expect(await errorOf(inProject('check', {}, options))).toMatch(message),
);

test('a password in the config is refused, and not repeated', async () => {
  const message = await errorOf(inProject('check', { 'graphmig.yaml': 'connection: { password: secret }' }));
  expect(message).toMatch(/:1:15: a password does not belong in a file. Set NEO4J_PASSWORD$/);
});
