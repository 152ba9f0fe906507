// Each shortcut is a way to say `safe` wrongly. These checks hold them against Z3 alone, and against the interpreter.
const { Graph } = require('../../dist/src/interpreter/store/graph');
const { ruleHolds } = require('../../dist/src/interpreter/rules');
const { PLAIN_SCHEDULE } = require('../../dist/src/interpreter/world');
const { not } = require('../../dist/src/logic/terms/boolean');
const { Regression } = require('../../dist/src/logic/regression/regress');
const { Random } = require('../../dist/src/base/random');
const { decideByTableau } = require('../../dist/src/prover/tableau/tableau');
const { Decider } = require('../../dist/src/prover/decide');
const { stagesOf } = require('../../dist/src/project/history/stages');
const { judge } = require('../../dist/src/prover/judge');
const { LabelTypes } = require('../../dist/src/prover/problem/label-types');
const { rulePremise } = require('../../dist/src/prover/problem/premises');
const { problemOf } = require('../../dist/src/prover/problem/problem');
const { STRATEGIES } = require('../../dist/src/prover/strategies');
const { searchBySolver } = require('../../dist/src/prover/inquiry/searches');
const { refutedBy } = require('../../dist/src/prover/strategies/strategy');
const { allKeysNew } = require('../../dist/src/prover/strategies/new-keys');
const { newNodesOnly } = require('../../dist/src/prover/strategies/new-nodes-only');
const { quickProof } = require('../../dist/src/prover/strategies/solver-proofs');
const { Trial } = require('../../dist/src/prover/trial/trial');
const { ifConclusive } = require('../../dist/src/language/values/conclusive');
const { projectOf } = require('../support/project');
const { prepare, printWorld } = require('./checks');
const { graphMaker } = require('./graphs');
const { LABELS, StatementWriter, TYPES } = require('./statements');

const PLAIN = [quickProof, { name: 'search', decide: async (inquiry) => refutedBy(await searchBySolver(inquiry, 3)) }];
const WITHOUT_SOLVER = STRATEGIES.filter(({ asksSolver }) => !asksSolver);

function typingRules(random) {
  const [from, to] = [random.pick(LABELS), random.pick(LABELS)];
  return {
    ...(random.chance(0.7) && { kinds: { disjoint: random.shuffled(LABELS).slice(0, random.pick([2, 3, 3])) } }),
    ...(random.chance(0.5) && { ends: { endpoints: `(:${from})-[:${random.pick(TYPES)}]->(:${to})` } }),
  };
}

const sizesOf = ({ refuted }) => new Map(refuted.map(({ witness }) => [witness.rule, witness.before.graph.nodes.size]));

/** What label types and the tableau decide, Z3 must not decide the other way, nor find a smaller counterexample for. */
async function checkShortcuts(seed, { solver, tally }) {
  const { stage: lenient, describe } = await prepare(seed, typingRules(new Random(seed + 1)));
  const stage = { ...lenient, isStrict: true };
  const types = new LabelTypes(stage.given);
  const [typed, whole] = [problemOf(stage, types), problemOf(stage)];
  if (whole.obligations.length > typed.obligations.length) tally('label types left out an obligation');
  const quick = await judge(typed, { solver, seconds: 60, strategies: WITHOUT_SOLVER });
  const plain = await judge(whole, { solver, seconds: 60, strategies: PLAIN });
  const [own, theirs] = [sizesOf(quick), sizesOf(plain)];
  const isOpen = ({ open }, rule) =>
    open.some(({ obligation }) => obligation.rule === rule || obligation.kind === 'doubt');
  const disagreements = [];
  for (const rule of new Set([...whole.obligations.map((each) => each.rule), ...own.keys(), ...theirs.keys()])) {
    // An obligation may take it that the checks before it pass.
    const isProved = (judgement, sizes) =>
      !sizes.has(rule) && !isOpen(judgement, rule) && sizes.size + judgement.open.length === 0;
    const isInvariant = stage.wanted.some(({ name }) => name === rule);
    const hasOnlyViolations =
      quick.open.length === 0 && quick.refuted.every(({ witness }) => witness.kind === 'violation');
    if (theirs.has(rule) && (isProved(quick, own) || (isInvariant && hasOnlyViolations && !own.has(rule))))
      disagreements.push(describe(`${rule} is proved without Z3, which finds a failure`));
    if (own.has(rule) && isProved(plain, theirs)) disagreements.push(describe(`${rule} is proved by Z3, but fails`));
    if (own.get(rule) > theirs.get(rule) && !isOpen(quick, rule) && quick.open.length === 0)
      disagreements.push(describe(`${rule} fails on ${theirs.get(rule)} nodes, and not only on ${own.get(rule)}`));
    tally(own.has(rule) ? 'refuted without Z3' : isOpen(quick, rule) ? 'left to Z3' : 'proved without Z3');
  }
  return disagreements;
}

const GRAPHS_AGAINST_PROOF = 8;

/** The proofs for seed data are asked alone, since in a real run the empty database refutes most wrong ones first. */
async function checkSeedProofs(seed, { solver, tally }) {
  const { stage, makeGraph, describe } = await prepare(seed);
  const problem = problemOf(stage, new LabelTypes(stage.given));
  const empty = { graph: new Graph(), bindings: new Map() };
  const worlds = [empty, ...Array.from({ length: GRAPHS_AGAINST_PROOF }, makeGraph).filter(Boolean)];
  for (const strategy of [newNodesOnly, allKeysNew]) {
    const decider = new Decider(problem, { solver, seconds: 60, strategies: [strategy] });
    for (const obligation of problem.obligations.filter(({ kind }) => kind === 'violation')) {
      const { kind, conditions } = await decider.decide(obligation);
      tally(`${strategy.name}: ${kind}`);
      const trial = kind === 'proved' && new Trial(stage, conditions, () => [], obligation);
      const failing = trial && worlds.find((world) => trial.confirm(world, [PLAIN_SCHEDULE]));
      if (failing) return [describe(`${obligation.rule} is proved by ${strategy.name}, but fails`, failing)];
    }
  }
  return [];
}

/** The forms on which the tableau has rules of its own. */
function ownPredicate(random) {
  const number = () => random.pick(['x.k', 'x.m', 'y.k', 'y.m', '0', '1', '2', '1.0', '-1', '2.5']);
  const sum = () => random.pick([number, number, () => `${number()} ${random.pick(['+', '-', '*'])} ${number()}`])();
  const text = () => random.pick(["'a'", "'b'", "'A'", "'ab'", "'aa'", "' a'", "''"]);
  // 1 and 1.0 are equal, and yet these tell them apart.
  const formOf = (value) =>
    random.pick([
      `${value} IS :: INTEGER`,
      `${value} IS :: FLOAT`,
      `toString(${value}) = '1'`,
      `3 / (${value} + 1) = 1`,
    ]);
  const stored = random.pick(['x.k', 'x.m']);
  return random.pick([
    () => `${stored} = ${random.pick(['1', '1.0', '2.0', 'y.k'])} AND ${formOf(stored)}`,
    () => `${sum()} ${random.pick(['<', '<=', '>', '>=', '=', '<>'])} ${sum()}`,
    () => `${sum()} ${random.pick(['<', '<=', '>', '>='])} ${random.pick(['0', '1', '2', '3'])}`,
    () => `${number()} IS :: ${random.pick(['INTEGER', 'FLOAT', 'STRING'])}`,
    () => `toString(${number()}) = ${random.pick(["'1'", "'1.0'"])}`,
    () => `${random.pick([`x.t + ${text()}`, `${text()} + y.t`, `replace(x.t, ${text()}, ${text()})`])} = ${text()}`,
  ])();
}

const RULES_PER_GRAPH = 10;

function rulesFor(random) {
  const predicate = () =>
    random.chance(0.6)
      ? ownPredicate(random)
      : Object.assign(new StatementWriter(random), { nodes: ['x', 'y'] }).predicate(1);
  const pattern = () =>
    random.pick(['(x), (y)', `(x:${random.pick(LABELS)}), (y)`, `(x)-[:${random.pick(TYPES)}]->(y)`, '(x)-->(y:A)']);
  const where = () =>
    Array.from({ length: random.pick([1, 2, 3]) }, () => `${random.pick(['', '', 'NOT '])}(${predicate()})`);
  return Array.from({ length: RULES_PER_GRAPH }, () => ({ some: pattern(), where: where().join(' AND ') }));
}

const NO_THEORY = { always: [], about: () => [], formulasOf: () => [], keepsApart: () => undefined, names: [] };

/** What is true of a graph cannot be refuted, even with no more nodes than it has. Its opposite sometimes is. */
async function checkTableau(seed, { tally }) {
  const random = new Random(seed);
  const files = { 'migrations/V1__m.yaml': JSON.stringify({ steps: [], ensures: rulesFor(random) }) };
  const [stage] = stagesOf(await projectOf(files));
  const world = graphMaker(stage, ['(:A)-[:R]->(:B)', '(:C)'], random)();
  const regression = new Regression([]);
  const facts = stage.wanted.flatMap((rule) => {
    const holds = ifConclusive(() => ruleHolds(rule.body, world));
    const formula = regression.regress(rulePremise(rule, stage.migration).formula, 0);
    return holds === undefined ? [] : [{ formula: holds ? formula : not(formula), text: `${holds}: ${rule.text}` }];
  });
  const statusOf = (formulas, mostNodes) =>
    decideByTableau([...formulas, ...regression.axiomsFor(formulas).axioms], NO_THEORY, mostNodes).status;
  for (const some of [facts, ...facts.map((_, index) => facts.slice(index, index + 3))]) {
    const formulas = some.map(({ formula }) => formula);
    const statuses = [statusOf(formulas, Infinity), statusOf(formulas, world.graph.nodes.size)];
    tally(`true formulas: ${statuses[0]}`);
    tally(`with one turned round: ${statusOf([not(formulas[0]), ...formulas.slice(1)], Infinity)}`);
    if (statuses.includes('refuted'))
      return [
        [`seed ${seed}: the tableau refutes what is true`, ...some.map(({ text }) => text), printWorld(world)].join(
          '\n',
        ),
      ];
  }
  return [];
}

module.exports = { checkSeedProofs, checkShortcuts, checkTableau };
