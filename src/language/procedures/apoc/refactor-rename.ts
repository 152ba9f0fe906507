// apoc.refactor.rename.label, type, nodeProperty and typeProperty, each of (old, new, only, config).
import type { Clause, Entry, Expression } from '../../cypher/ast';
import { constantOf } from '../../cypher/walk';
import { printName } from '../../values/print';
import { runInBatches } from '../batches';
import { generatedQuery } from '../generated';
import { entriesOf } from '../inner-queries';
import type { ProcedureCall, ProcedureModel } from '../model';
import { failuresOf, refusesNulls } from '../templates';

const DEFAULT_BATCH_SIZE: Expression = { kind: 'literal', value: 100_000n };

interface Renaming {
  /** Finds each `x` to rename, and ends in a WHERE. */
  find: string;
  change: string;
}

function renamingOf(procedure: string, from: string, to: string): Renaming | undefined {
  const moveProperty = `WITH x, x.${from} AS value REMOVE x.${from} SET x.${to} = value`;
  switch (procedure.toLowerCase()) {
    case 'apoc.refactor.rename.label':
      return { find: `MATCH (x:${from}) WHERE true`, change: `REMOVE x:${from} SET x:${to}` };
    case 'apoc.refactor.rename.type':
      return {
        find: `MATCH (a)-[x:${from}]->(b) WHERE true`,
        change: `CREATE (a)-[y:${to}]->(b) SET y += properties(x) DELETE x`,
      };
    case 'apoc.refactor.rename.nodeproperty':
      return { find: `MATCH (x) WHERE x.${from} IS NOT NULL`, change: moveProperty };
    case 'apoc.refactor.rename.typeproperty':
      return { find: `MATCH ()-[x]->() WHERE x.${from} IS NOT NULL`, change: moveProperty };
    default:
      return undefined;
  }
}

/** Undefined if the options are computed. */
function configOf({ args }: ProcedureCall): Entry[] | undefined {
  const only: Expression = args[2] ?? { kind: 'list', items: [] };
  const options = entriesOf(args[3]);
  if (!options) return undefined;
  return [
    { key: 'params', value: { kind: 'map', entries: [{ key: 'only', value: only }] } },
    ...options,
    { key: 'batchSize', value: DEFAULT_BATCH_SIZE },
  ];
}

const checks = (call: ProcedureCall): Clause[] => failuresOf(refusesNulls(2, 'the things to rename'), call.args, call);

export const rename: ProcedureModel = {
  names: ['apoc.refactor.rename.*'],
  example: `CALL apoc.refactor.rename.label('Client', 'Customer')`,
  endsStatement: true,
  expand(call) {
    const [from, to] = call.args.map(constantOf);
    const config = configOf(call);
    if (typeof from !== 'string' || typeof to !== 'string' || from === '' || to === '' || !config) return undefined;
    const renaming = renamingOf(call.name, printName(from), printName(to));
    if (!renaming) return undefined;
    // An empty list of nodes or relationships means all of them.
    const rows = generatedQuery(`${renaming.find} AND (size($only) = 0 OR x IN $only) RETURN *`, call);
    const action = generatedQuery(renaming.change, call);
    const run = runInBatches({ rows, action, config }, call);
    return run && (call.args.length > 2 ? [...checks(call), ...run] : run);
  },
};
