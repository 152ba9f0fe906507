// Breaks the translation and the interpreter on purpose, to show that the generated tests would notice.
const walk = require('../../dist/src/language/cypher/walk');
const grouping = require('../../dist/src/logic/translate/reads/grouping');
const set = require('../../dist/src/logic/translate/writes/set');
const uniqueness = require('../../dist/src/logic/translate/writes/uniqueness');
const deletion = require('../../dist/src/logic/translate/writes/delete');
const { Column } = require('../../dist/src/logic/terms/column');
const { UpdateIndex } = require('../../dist/src/logic/regression/update-index');
const { same } = require('../../dist/src/logic/terms/atoms');
const valueFacts = require('../../dist/src/prover/tableau/value-facts');
const { keysAreFree } = require('../../dist/src/logic/translate/rule');
const { KeyHolders } = require('../../dist/src/prover/problem/key-holders');
const { LabelTypes } = require('../../dist/src/prover/problem/label-types');
const { FIRST_DETOUR } = require('./detours');
const { FIRST_LINKED_SEEDS } = require('./linked-seeds');
const { FIRST_TABLE } = require('./tables');
const { FIRST_SEED_FILE } = require('./seed-files');
const { checkSeedProofs, checkShortcuts, checkTableau } = require('./shortcuts');
const { checkAgreement, checkProofs, checkVerdict, runSeeds } = require('./checks');
const { describeWithNeo4j, sharedSolver } = require('../support/servers');

const solver = sharedSolver();

function replace(module, name, make) {
  const original = module[name];
  jest.spyOn(module, name).mockImplementation(make(original));
}

const FAULTS = {
  'uniqueness is never checked': () => replace(uniqueness, 'checkUniqueness', () => () => undefined),
  'SET writes nothing': () => replace(set, 'setGroup', () => () => undefined),
  'every DELETE detaches': () =>
    replace(
      deletion,
      'translateDelete',
      (original) =>
        (clause, ...rest) =>
          original({ ...clause, detach: true }, ...rest),
    ),
  'MERGE creates once for each row': () => replace(grouping, 'firstPerKey', () => (rows) => rows),
  'a clause makes only its first write, in the interpreter too': () =>
    replace(walk, 'writeGroups', (original) => (clause) => original(clause).slice(0, 1)),
};

afterEach(() => jest.restoreAllMocks());

async function firstDisagreement(fault, check, tools) {
  FAULTS[fault]();
  const { disagreements } = await runSeeds(check, { count: 1500, untilFound: true, solver, ...tools });
  return disagreements[0];
}

test.each(['uniqueness is never checked', 'SET writes nothing', 'every DELETE detaches'])(
  'a false proof is noticed when %s',
  async (fault) => expect(await firstDisagreement(fault, checkProofs)).toMatch(/is proved, but fails/),
);

test('a false safe verdict is noticed', async () => {
  expect(await firstDisagreement('SET writes nothing', checkVerdict)).toMatch(/it is called safe, but fails/);
});

/** Label types learn nothing from the updates that fit. */
const overlooking = (isOverlooked) => () =>
  replace(
    LabelTypes.prototype,
    'learn',
    (original) =>
      function (updates) {
        original.call(
          this,
          updates.filter((update) => !isOverlooked(update)),
        );
      },
  );

const WRONG_SHORTCUTS = {
  'label types overlook added labels': [overlooking(({ kind }) => kind === 'label'), checkVerdict, FIRST_DETOUR],
  'label types overlook created relationships': [
    overlooking(({ site }) => site?.sort === 'relationship'),
    checkVerdict,
    FIRST_DETOUR,
  ],
  'the tableau takes 1 and 1.0 as the same': [
    () =>
      replace(valueFacts, 'impliedBy', (original) => (fact) => [
        ...original(fact),
        ...(fact.op.kind === 'equal' ? [same(...fact.args)] : []),
      ]),
    checkTableau,
  ],
  'the first cell of a list speaks for all': [
    () =>
      jest.spyOn(Column.prototype, 'answer').mockImplementation(function (_, test) {
        return test(this.cells[0]);
      }),
    checkVerdict,
    FIRST_TABLE,
  ],
  'no relationship is found from its created end': [
    () =>
      replace(
        UpdateIndex.prototype,
        'sitesFor',
        (original) =>
          function (clue, ...range) {
            return clue.ends?.some(Boolean) ? [] : original.call(this, clue, ...range);
          },
      ),
    checkSeedProofs,
    FIRST_LINKED_SEEDS,
  ],
  'a key that a statement sets is taken as inborn': [
    () => jest.spyOn(UpdateIndex.prototype, 'isNeverWritten').mockReturnValue(true),
    checkSeedProofs,
    FIRST_LINKED_SEEDS,
  ],
  'label types settle every rule': [
    () => jest.spyOn(LabelTypes.prototype, 'mayFalsify').mockReturnValue(false),
    checkShortcuts,
  ],
  'no earlier statement is taken to write a key': [
    () =>
      jest
        .spyOn(KeyHolders.prototype, 'factAbout')
        .mockImplementation((constraint, keys) => keysAreFree(constraint, keys)),
    checkVerdict,
    FIRST_SEED_FILE,
  ],
};

test.each(Object.entries(WRONG_SHORTCUTS))('a wrong shortcut is noticed when %s', async (_, [fault, check, first]) => {
  fault();
  const { disagreements } = await runSeeds(check, { first, count: 1500, untilFound: true, solver });
  expect(disagreements[0]).toMatch(/but fails|which finds a failure|refutes what is true/);
});

describeWithNeo4j('Neo4j disagrees', (neo4j) => {
  test.each(Object.keys(FAULTS))('when %s', async (fault) => {
    expect(await firstDisagreement(fault, checkAgreement, neo4j)).toMatch(/the regression |no run of the interpreter/);
  });
});
