// The library. The commands and the plugins use nothing that is not exported here, and nothing is ever taken away.
export * from './base';
export * from './language';
export type * from './neo4j';
export * from './project';
export * from './prover';
export * from './reports';
export * from './tasks';
