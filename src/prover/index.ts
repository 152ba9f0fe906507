// Prover: decides whether a migration can fail, by proof or by a counterexample.
// It guarantees that a proof holds for databases of all sizes, and that the interpreter has run each counterexample.
// Anything else is undecided, with the reason. Work is counted, so the answer is the same on any machine.
// It may use logic, interpreter and the layers below them. It never sees a live database.
// Start at judge.ts, then strategies/index.ts.
export { Solver } from './solver/solver';
export type { StrategyStats } from './stopwatch';
