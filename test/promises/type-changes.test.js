// The comparison of types names what is taken from today's declarations, and lets additions pass.
const { lostTypes } = require('./compare/types');
const { currentSurface } = require('./current-surface');

let types;
beforeAll(() => {
  types = currentSurface().types;
});

/** Replaces a text in the declaration that has `start`. Each declaration is one line, with spaces between its tokens. */
function edited(text, [start, before, after]) {
  const line = text.split('\n').find((declaration) => declaration.includes(start));
  expect(line).toContain(before);
  return text.replace(line, line.replace(before, after));
}

/** Each is the loss to be named, then the edit. */
const BREAKS = [
  ['printName is gone', 'export {', ' printName,', ''],
  ['Fix is gone', 'export {', ' Fix,', ''],
  ['VerifyOptions.fixes is gone', 'interface VerifyOptions ', 'fixes ? : boolean ;', ''],
  ['ApplyOptions.dryRun is now required', 'interface ApplyOptions ', 'dryRun ?', 'dryRun'],
  ['QueryOptions.licence is now required', 'interface QueryOptions ', '{', '{ licence : string ;'],
  ['ProgressOptions.after lost string[]', 'interface ProgressOptions ', 'string | string [ ]', 'string'],
  ['TransactionMode lost "per-statement"', 'type TransactionMode ', "| 'per-statement'", ''],
  ['loadProject(path) is now required', 'function loadProject ', 'path ?', 'path'],
  ['compareVersions(c) is now required', 'function compareVersions ', ')', ', c : string )'],
  ['sliceSnippet(end) is gone', 'function sliceSnippet ', ', end ? : number', ''],
  ['formatText(result) no longer takes VerifyResult', 'function formatText ', 'VerifyResult', 'InitResult'],
  [
    'SchemaCheckOptions.onProgress(text) was string and is number',
    'interface SchemaCheckOptions ',
    'text : string',
    'text : number',
  ],
  ['Finding.query is gone', 'interface Finding ', 'query ? : string ;', ''],
  ['StatusResult.drift may now be undefined', 'interface StatusResult ', 'drift :', 'drift ? :'],
  ['InitResult.count was number and is string', 'interface InitResult ', 'count : number', 'count : string'],
  ['AppliedMigration.state lost "waiting"', 'interface AppliedMigration ', "| 'waiting'", ''],
  ['CheckResult.formatVersion was 1 and is 2', 'interface CheckResult ', 'formatVersion : 1', 'formatVersion : 2'],
  ['ActionStep.description is gone', 'type ActionStep ', 'description : string ;', ''],
  ['Solver.close is gone', 'class Solver ', 'close ( ) : void ;', ''],
  ['new InputError(location) is now required', 'class InputError ', ', location ?', ', location'],
  ['Runner.version is now required', 'interface Runner ', '{', '{ version : string ;'],
  ['Condition.label is now required', 'interface Condition ', '{', '{ label : string ;'],
  ['Files.shown is gone', 'interface Files ', 'shown (', 'displayed ('],
  ['InferResult.nearMisses is gone', 'interface CommandJson ', '< InferResult >', '< WrittenResult >'],
];

const ADDITIONS = [
  ['export {', '{', '{ printName as quoteName,'],
  ['interface VerifyOptions ', '{', '{ extra ? : boolean ;'],
  ['interface ProgressOptions ', 'after :', 'after ? :'],
  ['interface ApplyOptions ', 'allow ? : string [ ]', 'allow ? : string | readonly string [ ]'],
  ['interface SchemaCheckOptions ', 'text : string', 'text : string , extra : number'],
  ['function compareVersions ', ')', ', extra ? : string )'],
  ['interface VerifyResult ', '{', '{ extra : number ;'],
  ['interface Finding ', 'query ? :', 'query :'],
  ['interface AppliedMigration ', "'waiting'", "'waiting' | 'extra'"],
  ['type ActionStep ', "{ kind : 'other'", "{ kind : 'extra' } | { kind : 'other'"],
  ['class Solver ', '{', '{ extra ( ) : void ;'],
  ['interface Files ', '{', '{ extra : string ;'],
  ['interface Runner ', '{', '{ extra ? : string ;'],
];

describe('a break is named', () => {
  // One compilation serves all, since no edit hides another.
  let losses;
  beforeAll(() => {
    const edits = BREAKS.map(([, ...edit]) => edit);
    losses = lostTypes(types, edits.reduce(edited, types));
  });

  test.each(BREAKS.map(([loss]) => loss))('%s', (loss) => {
    expect(losses).toContain(loss);
  });
});

test('additions pass', () => {
  expect(lostTypes(types, ADDITIONS.reduce(edited, types))).toEqual([]);
});

test('declarations with a name that does not resolve are refused', () => {
  const broken = edited(types, ['interface Finding ', ': Excerpt', ': Missing']);
  expect(() => lostTypes(types, broken)).toThrow("Cannot find name 'Missing'");
});
