// Logic: translates rules to formulas and migrations to actions, and regresses the one through the other.
// It guarantees that each run that Neo4j can make is a run of the action. What has no exact model becomes a choice or a
// doubt, and is never left out.
// It may use project, language and base. It never sees the interpreter, and asks no solver.
// Start at terms/term.ts, then translate/migration.ts and regression/regress.ts.
// The library publishes nothing of it.
export {};
