// Breadth-first search with every action grounded over every node and value. It shares only the interpreter with
// `plan search`, and is the yardstick for its plans and its speed.
const { findAll } = require('../../../../dist/src/language/cypher/walk');
const { keyOfWorld, blankNode, PlanRunner } = require('../../../../dist/src/tasks/plan/task/run');
const { treesOf } = require('../../../../dist/src/project/history/frame-stage');
const { hasType } = require('../../../../dist/src/language/values/types');

function groundMoves(task, world, constants, blanks) {
  const stored = world.graph.entities.flatMap(({ properties }) => [...properties.values()]);
  const values = [...new Set([...stored, ...constants])];
  const named = [...world.bindings].filter(([name]) => name.startsWith('new ')).map(([, node]) => node);
  const nodes = [...[...world.graph.nodes].filter((node) => !named.includes(node)), ...blanks];
  return task.actions.flatMap((action) =>
    [...action.parameters.values()]
      .map((type) => (type === 'NODE' ? nodes : values.filter((value) => hasType(value, type))))
      .reduce((lists, options) => lists.flatMap((args) => options.map((arg) => [...args, arg])), [[]])
      .map((args) => ({ action, args })),
  );
}

/** The length of a shortest plan, 'none', or 'late' after the deadline. */
function plainSearch(task, start, { maxSteps, maxNew, deadline = Infinity }) {
  const runner = new PlanRunner(task, task.invariants, start.graph.nodesCreated + maxNew);
  const numbers = Array.from({ length: maxNew }, (_, index) => index + 1);
  const constants = [
    ...findAll([task.frame, ...task.actions].map(treesOf), 'literal').map(({ value }) => value),
    ...start.graph.entities.flatMap(({ properties }) => [...properties.values()]),
    ...numbers.map((number) => `fresh${number}`),
  ];
  const seen = new Set();
  let frontier = [start];
  if (runner.isGoal(start)) return 0;
  for (let steps = 1; steps <= maxSteps; steps++) {
    const next = [];
    for (const world of frontier)
      for (const move of groundMoves(task, world, constants, numbers.map(blankNode))) {
        if (performance.now() > deadline) return 'late';
        const after = runner.step(world, move, steps);
        if (after && runner.isGoal(after)) return steps;
        const key = after && steps < maxSteps && `${after.graph.nodesCreated} ${keyOfWorld(after)}`;
        if (key && seen.size < seen.add(key).size) next.push(after);
      }
    frontier = next;
  }
  return 'none';
}

module.exports = { groundMoves, plainSearch };
