// Prover: decides whether a migration can fail, by proof or by a counterexample.
// It guarantees that a proof holds for databases of all sizes, and that the interpreter has run each counterexample.
// Anything else is undecided, with the reason. Work is counted, so the answer is the same on any machine.
// It may use logic, interpreter and the layers below them. It never sees a live database.
// Start at judge.ts, then strategies/index.ts.
//
// problem/     a migration as obligations, and the premises and conditions that may be assumed
// strategies/  the ways to decide one obligation, in order
// inquiry/     what those strategies share
// proofs/      one attempt at a proof, and the windows of a long migration
// search/      candidates for a counterexample, made small and believable
// trial/       the interpreter's run of a candidate, and what is to blame
// tableau/, solver/, reasoner/  the three engines
export { Solver } from './solver/solver';
export type { StrategyStats } from './stopwatch';
