// Damages the files of the cases at random. Whatever comes of it must be read, or be refused with a place.
const { InputError } = require('../../dist/src');
const { Random } = require('../../dist/src/base/random');
const { stagesOf } = require('../../dist/src/project/history/stages');
const { problemOf } = require('../../dist/src/prover/problem/problem');
const { Advisor } = require('../../dist/src/tasks/advise/warnings/advisor');
const { allCases } = require('../support/cases');
const { projectOf } = require('../support/project');

const SEEDS = Number(process.env.FUZZ_SEEDS ?? 2500);
const NOISE = [...'()[]{}<>\'"`;:,.$*&|#\\\n é', '//', '/*', '--', '${', 'null', '1e999', '__proto__', '\ud800'];

const cases = allCases();
const tokensIn = (text) => text.match(/\w+|\W/g) ?? [];
const anyToken = tokensIn(cases.flatMap(({ files }) => Object.values(files)).join(' '));

function damaged(text, random) {
  const tokens = tokensIn(text);
  for (let edits = 1 + random.below(2); edits > 0; edits--) {
    const at = random.below(tokens.length + 1);
    const put = random.pick([[], [random.pick(NOISE)], [random.pick(anyToken)], tokens.slice(at, at + 6)]);
    tokens.splice(at, random.pick([0, 1, 1, 3]), ...put);
  }
  return tokens.join('');
}

async function errorsIn(files, { options, path }) {
  try {
    const project = await projectOf(files, options, path);
    new Advisor(project);
    stagesOf(project).forEach((stage) => problemOf(stage));
    return project.errors;
  } catch (error) {
    return [error];
  }
}

test('damaged files give a result or a located error', async () => {
  const [faults, counts] = [[], { read: 0, refused: 0 }];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const random = new Random(seed);
    const { files, ...command } = random.pick(cases);
    const path = random.pick(Object.keys(files));
    const text = damaged(files[path], random);
    const errors = await errorsIn({ ...files, [path]: text }, command);
    const isClear = (error) =>
      error instanceof InputError &&
      (error.location?.line > 0 || /^no migrations|is not a migration/.test(error.message));
    counts[errors.length > 0 ? 'refused' : 'read']++;
    for (const error of errors.filter((each) => !isClear(each)))
      faults.push(`seed ${seed}, ${path}: ${text}\n${error.stack}`);
  }
  expect(faults.slice(0, 5)).toEqual([]);
  expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(SEEDS / 10);
});
