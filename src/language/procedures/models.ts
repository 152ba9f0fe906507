// The procedures that have a model: one line for each file in apoc/. Everything that these files export is a model.
export * from './apoc/create-labels';
export * from './apoc/create-node';
export * from './apoc/create-properties';
export * from './apoc/create-relationship';
export * from './apoc/merge-node';
export * from './apoc/merge-relationship';
export * from './apoc/nodes-link';
export * from './apoc/periodic-iterate';
export * from './apoc/refactor-relationship';
export * from './apoc/refactor-rename';
export * from './apoc/run-text';
