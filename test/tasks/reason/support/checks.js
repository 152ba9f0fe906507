// Three ways to tell whether rules have a graph must agree: type elimination, Z3 with induction, and trying them all.
const { parseDlFormula } = require('../../../../dist/src/language/dl/parse');
const { ruleHolds } = require('../../../../dist/src/interpreter/rules');
const { TooLarge } = require('../../../../dist/src/base/errors');
const { satisfy } = require('../../../../dist/src/prover/reasoner/satisfy');
const { refute, solveLinear } = require('../../../../dist/src/prover/solver/problems');
const { fileSnippet } = require('../../../../dist/src/base/source');
const { translateRule } = require('../../../../dist/src/logic/translate/rule');
const { Regression } = require('../../../../dist/src/logic/regression/regress');
const { alive, constant } = require('../../../../dist/src/logic/terms/atoms');
const { generateKnowledge, LABELS, NAMES, TYPES } = require('./knowledge');
const { allWorlds } = require('./worlds');

const STEPS = 2_000_000;
const INDUCTIONS = ['inclusion', 'sets', 'finite', 'nearestTwice', 'cycles', 'exits', 'mirror'];

let smallWorlds;

async function checkReasoners(seed, { solver, tally }) {
  const { texts } = generateKnowledge(seed, { paths: true, counts: seed % 3 === 0 });
  const bodies = texts.map((text) => {
    const source = fileSnippet('rule', text);
    return { kind: 'dl', source, formula: parseDlFormula(source) };
  });
  const keepsAll = (world) => bodies.every((body) => ruleHolds(body, world));
  const limits = { timeoutMs: 60_000, effort: 200_000 };
  const answer = await satisfy(
    bodies.map(({ formula }) => formula),
    (lines, wanted) => solveLinear(solver, lines, wanted, limits),
    STEPS,
  )
    .then((found) => ({ ...found, built: found.world?.() }))
    .catch((error) => (error instanceof TooLarge ? { verdict: 'too large' } : Promise.reject(error)));
  const formulas = [
    ...bodies.map((body) => new Regression([]).regress(translateRule(body, new Map()), 0)),
    ...NAMES.map((name) => alive(constant(name, 'node'), 0)),
  ];
  const induction = INDUCTIONS[Math.floor(seed / 3) % INDUCTIONS.length];
  const isRefuted = (await refute(solver, formulas, [], { ...limits, effort: 30_000 }, induction)).status === 'unsat';
  const hasSmall = (smallWorlds ??= [1, 2].flatMap((size) => [
    ...allWorlds(size, { labels: LABELS, types: TYPES, names: NAMES }),
  ])).some(keepsAll);
  const isBuilt = answer.built !== undefined && keepsAll(answer.built);
  tally(`elimination: ${answer.verdict}${answer.beyond?.length ? ', unless by counting' : ''}`);
  if (isRefuted) tally('refuted by Z3');
  if (isBuilt && !hasSmall) tally('only larger graphs fit');
  const problems = [
    hasSmall && answer.verdict === 'impossible' && 'elimination rules out a small graph',
    (hasSmall || isBuilt) && isRefuted && `Z3 rules out a graph, by the induction ${induction}`,
    answer.beyond?.length === 0 && !isBuilt && 'the graph that elimination built breaks a rule',
  ];
  return problems.filter(Boolean).map((problem) => [`seed ${seed}: ${problem}`, ...texts].join('\n'));
}

module.exports = { checkReasoners };
