// Language: the syntax of Cypher and of description logic, values, procedures, and the model of migrations and rules.
// It guarantees that text becomes either a syntax tree that knows its place in the file, or an error that does. No part
// of the text is skipped, and a tree is never changed once it is parsed.
// It may use base. It reads no file. Start at cypher/ast.ts and model/migration.ts.
export { tokensOf } from './cypher/split';
export type { DatabaseData, GraphData, Json, NodeData, Offenders, RelationshipData } from './model/graph-data';
export type { Project, RunnerFault, TransactionMode, Warning } from './model/migration';
export { printName, printValue } from './values/print';
