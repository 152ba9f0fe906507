// The yardstick: loads Z3 and checks one trivial formula.
const { init } = require('z3-solver');

void init().then(async ({ Context }) => {
  const { Solver, Bool } = new Context('main');
  const solver = new Solver();
  solver.add(Bool.const('a'));
  await solver.check();
  process.kill(process.pid, 'SIGKILL');
});
