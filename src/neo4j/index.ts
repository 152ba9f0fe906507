// Neo4j: the driver, formulas printed as Cypher, and the history and the lock that graphmig keeps in a database.
// It guarantees that users' text reaches a query only as a quoted name, a literal or a parameter, unless it is their
// own Cypher, and that no password reaches a message.
// It may use logic, interpreter and the layers below them, and never the prover. The driver is loaded with the first
// connection. Start at driver/connection.ts, then queries/formulas.ts.
export type { ConnectionOptions } from './driver/connection';
