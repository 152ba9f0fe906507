// Interpreter: a graph in memory, and migrations and rules run on it as Neo4j would.
// It guarantees that a run is one that Neo4j can make. Where it cannot tell, it throws Unsupported and never guesses.
// It may use project, language and base. It reads syntax trees and never the logic, which is what makes a
// counterexample that it has run an independent check. Start at world.ts, then run.ts and cypher/query.ts.
// The library publishes nothing of it.
export {};
