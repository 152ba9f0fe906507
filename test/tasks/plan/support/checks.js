// Compares the plan commands with plain breadth-first search, on generated problems.
const { certifyPlan, reachGoal, searchPlan } = require('../../../../dist/src');
const { ruleHolds } = require('../../../../dist/src/interpreter/rules');
const { Relevance } = require('../../../../dist/src/tasks/plan/moves/relevance');
const { blankNode, PlanRunner } = require('../../../../dist/src/tasks/plan/task/run');
const { ShortestPlan } = require('../../../../dist/src/tasks/plan/shortest');
const { startFromFile } = require('../../../../dist/src/tasks/plan/start');
const { loadTask } = require('../../../../dist/src/tasks/plan/task/task');
const { TaskValues } = require('../../../../dist/src/tasks/plan/moves/values');
const { beginSearch } = require('../../../../dist/src/tasks/plan/task/search-record');
const { inFolder, writeFiles } = require('../../../support/project');
const { groundMoves, plainSearch } = require('./plain-search');
const { problemOf } = require('./problems');

const BOUNDS = { maxSteps: 3, maxNew: 1 };
const [WALK, TRIES] = [6, 60];

async function loaded(cwd) {
  const task = await loadTask('q.yaml', { cwd });
  return { task, start: await startFromFile('graph.cypher', task, new Map()).world() };
}

/** Keeps the rules that hold at the start, and takes the goal from the end of a walk that may ignore them. */
function withProblem(seed, use) {
  const { random, actions, rules, schema, graph, claims } = problemOf(seed);
  const filesFor = (invariants, goal) => ({
    'schema.cypher': schema,
    'invariants.yaml': JSON.stringify({
      invariants: Object.fromEntries(invariants.map((rule, index) => [`rule${index}`, rule])),
    }),
    'graph.cypher': graph,
    'q.yaml': JSON.stringify({ actions, goal }),
  });
  return inFolder(filesFor(rules, claims), async (cwd) => {
    const { task, start } = await loaded(cwd);
    const kept = task.invariants.filter(({ body }) => ruleHolds(body, start));
    const runner = new PlanRunner(task, random.chance(0.7) ? kept : []);
    let end = start;
    for (let [steps, tries] = [0, 0]; steps < WALK && tries < TRIES; tries++) {
      const moves = groundMoves(task, end, ['fresh'], [blankNode(1)]);
      const after = moves.length > 0 && runner.step(end, random.pick(moves), steps);
      if (after && after.graph.fingerprint() !== end.graph.fingerprint()) [end, steps] = [after, steps + 1];
    }
    const holding = (world) => claims.filter((_, index) => ruleHolds(task.frame.ensures[index].body, world));
    const [before, after] = [holding(start), holding(end)];
    const goal = [
      ...after.filter((each) => !before.includes(each)).slice(0, 4),
      ...after.filter((each) => before.includes(each)).slice(0, 12),
    ];
    const files = filesFor(
      rules.filter((_, index) => kept.includes(task.invariants[index])),
      goal,
    );
    writeFiles(cwd, files);
    const problems = await use({ cwd, actions, goal, graph, ...(await loaded(cwd)) });
    return problems.map((problem) => `seed ${seed}: ${problem}\n${Object.values(files).join('\n')}`);
  });
}

async function lengthBy(only, task, start) {
  const relevance = new Relevance(task);
  const problem = { task, relevance, values: new TaskValues(task, relevance, BOUNDS.maxNew), only, ...BOUNDS };
  const search = new ShortestPlan(problem, start, beginSearch({ timeoutSeconds: 600 }));
  if (only === 'repair' && !search.canRepair) return undefined;
  return search.find().then(
    (plan) => plan?.length ?? 'none',
    (error) => (error.name === 'Unsupported' ? undefined : Promise.reject(error)),
  );
}

const checkPlans = (seed, { tally }) =>
  withProblem(seed, async ({ cwd, task, start }) => {
    const expected = plainSearch(task, start, BOUNDS);
    const result = await searchPlan('q.yaml', { cwd, graph: 'graph.cypher', timeoutSeconds: 600, ...BOUNDS });
    const lengths = {
      search: result.plan?.length ?? result.verdict,
      repair: await lengthBy('repair', task, start),
      'breadth-first': await lengthBy('breadth-first', task, start),
    };
    tally(`length ${expected}`);
    if (lengths.repair !== undefined) tally('searched by repair');
    return Object.entries(lengths).flatMap(([name, length]) =>
      length === undefined || length === expected ? [] : `${name} gives ${length}, and plain search ${expected}`,
    );
  });

/** The graph is one that fits `given`, so what it shows can be neither ruled out nor certified away. */
const checkPlanProofs = (seed, { tally, solver }) =>
  withProblem(seed, async ({ cwd, task, start, actions, goal }) => {
    const given = [];
    const bounds = { maxSteps: 2, maxNew: 0 };
    const opposite = ({ some, never, ...rest }) => (some ? { never: some, ...rest } : never && { some: never });
    for (const [index, rule] of goal.entries())
      given.push(ruleHolds(task.frame.ensures[index].body, start) ? rule : opposite(rule));
    const plan = [Object.entries(actions)[0]].map(([action, { params }]) => ({
      action,
      args: Object.fromEntries(Object.keys(params).map((name, index) => [name, `v${index}`])),
    }));
    const options = { cwd, solver, keepRules: true, timeoutSeconds: 20, ...bounds };
    const save = (wanted) =>
      writeFiles(cwd, {
        'p.yaml': JSON.stringify({ actions, given: given.filter(Boolean).slice(0, 4), goal: wanted, plan }),
      });
    save(goal.slice(0, 4));
    const [length, reach] = [plainSearch(task, start, bounds), await reachGoal('p.yaml', options)];
    tally(`reach: ${reach.verdict}`);
    const problems =
      length !== 'none' && reach.ruledOut >= length
        ? [`reach rules out ${reach.ruledOut} steps, and plain search takes ${length}`]
        : [];

    const [action] = task.actions;
    const nodes = [...start.graph.nodes];
    const args = [...action.parameters.values()].map((type, index) => (type === 'NODE' ? nodes[index] : `v${index}`));
    const after = new PlanRunner(task, task.invariants).step(start, { action, args }, 0);
    const broken = after ? goal.find((_, index) => !ruleHolds(task.frame.ensures[index].body, after)) : goal[0];
    save([broken ?? goal[0]]);
    const { verdict } = await certifyPlan('p.yaml', options);
    tally(`certify: ${verdict}`);
    return [...problems, ...(broken && verdict === 'certified' ? ['a plan that fails is certified'] : [])];
  });

module.exports = { checkPlanProofs, checkPlans, withProblem };
