// The comparisons of commands, schemas, facts and runs name what is taken from today's, and let additions pass.
const { graphmig, ROOT } = require('../support/cli');
const { inFolder } = require('../support/project');
const { lostCommands } = require('./compare/commands');
const { lostFacts } = require('./compare/facts');
const { lostInRun } = require('./compare/runs');
const { lostSchemas } = require('./compare/schemas');
const { currentSurface } = require('./current-surface');
const { outcomeOf } = require('./record/runs');
const { readSchemas, recordSchemas } = require('./record/schemas');
const { FILES } = require('./sample');

let current;
beforeAll(() => {
  current = currentSurface();
});

function changed(original, change) {
  const copy = structuredClone(original);
  change(copy);
  return copy;
}

describe('commands', () => {
  const lossesAfter = (change) => lostCommands(current.commands, changed(current.commands, change));
  const setFlag = (name, settings) => (commands) => {
    commands.verify.flags[name] = { ...commands.verify.flags[name], ...settings };
  };

  test.each([
    ['plan replay is gone', (commands) => delete commands['plan replay']],
    ['apply --dry-run is gone', ({ apply }) => delete apply.flags['dry-run']],
    ['verify --strict had type "boolean" and has "option"', setFlag('strict', { type: 'option' })],
    ['verify --format had multiple true and has none', setFlag('format', { multiple: undefined })],
    ['verify --transaction lost the option per-statement', setFlag('transaction', { options: ['per-migration'] })],
    ['verify --runner now takes only liquibase', setFlag('runner', { options: ['liquibase'] })],
    ['verify --schema is now required', setFlag('schema', { required: true })],
    ['verify --licence is now required', setFlag('licence', { required: true })],
    ['verify --strict now excludes --json', setFlag('strict', { exclusive: ['json'] })],
    ['verify --strict now needs --schema', setFlag('strict', { dependsOn: ['schema'] })],
    [
      'plan reach --max-steps must now be at most 9',
      (commands) => Object.assign(commands['plan reach'].flags['max-steps'], { max: 9 }),
    ],
    ['verify <path> is gone', ({ verify }) => verify.args.pop()],
    ['verify <path> is now required', ({ verify }) => Object.assign(verify.args[0], { required: true })],
    ['verify <target> is now required', ({ verify }) => verify.args.push({ name: 'target', required: true })],
  ])('%s', (loss, change) => {
    expect(lossesAfter(change)).toEqual([loss]);
  });

  test('a short form and a variable, once released, must stay', () => {
    const released = changed(current.commands, setFlag('strict', { char: 'Z', env: 'EXTRA' }));
    expect(lostCommands(released, current.commands)).toEqual([
      expect.stringContaining('verify --strict had env "EXTRA"'),
      'verify --strict lost the short form -Z',
    ]);
  });

  test('additions pass, and so does a renamed flag that keeps its alias', () => {
    const losses = lossesAfter((commands) => {
      const { args, flags } = commands.verify;
      commands.extra = { args: [], flags: {} };
      args.push({ name: 'extra' });
      flags.extra = { type: 'boolean' };
      flags.transaction.options.push('extra');
      flags.schema.exclusive = ['extra'];
      flags.renamed = { ...flags.strict, aliases: ['strict'] };
      delete flags.strict;
    });
    expect(losses).toEqual([]);
  });
});

describe('schemas', () => {
  const lossesAfter = (change) => lostSchemas(current.schemas, recordSchemas(changed(readSchemas(ROOT), change)));
  const inConfig = (change) => (schemas) => change(schemas['config.schema.json']);

  test.each([
    ['plan.schema.json is gone', (schemas) => delete schemas['plan.schema.json']],
    [
      'invariants.schema.json: $.invariants.*.until is gone',
      (schemas) => delete schemas['rule.schema.json'].definitions.invariant.properties.until,
    ],
    ['config.schema.json: $.nameKey is gone', inConfig(({ properties }) => delete properties.nameKey)],
    [
      'config.schema.json: $.transaction no longer takes "per-migration"',
      inConfig(({ properties }) => properties.transaction.enum.shift()),
    ],
    [
      'config.schema.json: $.timeout no longer takes number',
      inConfig(({ properties }) => Object.assign(properties.timeout, { type: 'integer' })),
    ],
    [
      'config.schema.json: $.runner is now required',
      inConfig((config) => Object.assign(config, { required: ['runner'] })),
    ],
  ])('%s', (loss, change) => {
    expect(lossesAfter(change)).toContain(loss);
  });

  test('additions pass', () => {
    const add = inConfig(({ properties }) => {
      properties.extra = { type: 'object', required: ['name'], properties: { name: { type: 'string' } } };
      properties.transaction.enum.push('extra');
      properties.timeout.type = ['number', 'string'];
    });
    expect(lossesAfter(add)).toEqual([]);
  });
});

describe('facts', () => {
  test.each([
    ['export verify is gone', { 'export verify': undefined }],
    ['hook graphmig:runners is gone', { 'hook graphmig:runners': undefined }],
    ['exit code of attention was 1 and is 0', { 'exit code of attention': 0 }],
    ['value of EXIT_ERROR was 2 and is 4', { 'value of EXIT_ERROR': 4 }],
  ])('%s', (loss, change) => {
    expect(lostFacts(current.facts, { ...current.facts, ...change })).toEqual([loss]);
  });

  test('additions pass', () => {
    expect(lostFacts(current.facts, { ...current.facts, 'export extra': 'function' })).toEqual([]);
  });
});

describe('runs', () => {
  let run;
  beforeAll(async () => {
    const { status, stdout } = await inFolder(FILES, (cwd) =>
      graphmig(['check', '--graph', 'gaps.cypher', '--json'], cwd),
    );
    run = { exitCode: status, json: JSON.parse(stdout) };
  });
  const outcome = ({ exitCode, json }) => outcomeOf({ exitCode, stdout: JSON.stringify(json) });
  const lossesAfter = (change) => lostInRun(outcome(run), outcome(changed(run, change)));

  test.each([
    ['the exit code was 1 and is 0', (copy) => Object.assign(copy, { exitCode: 0 })],
    ['the verdict was violated and is broken', ({ json }) => Object.assign(json, { verdict: 'broken' })],
    ['$.rules[].count is gone', ({ json }) => json.rules.forEach((rule) => delete rule.count)],
    ['$.notInForce was array and is null', ({ json }) => Object.assign(json, { notInForce: null })],
  ])('%s', (loss, change) => {
    expect(lossesAfter(change)).toEqual([loss]);
  });

  test('additions pass', () => {
    expect(lossesAfter(({ json }) => Object.assign(json.rules[0], { extra: 1 }))).toEqual([]);
  });
});
