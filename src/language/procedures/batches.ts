// The clauses that run an action on the rows of a query, in batches, as apoc.periodic.iterate does.
import type { Batching, Clause, ClauseOf, Entry, Expression, PathPattern, Query } from '../cypher/ast';
import { patternsOf } from '../cypher/clause-kinds';
import { hiddenName } from '../cypher/own-names';
import { withParameters } from '../cypher/parameters';
import { keepingAll } from '../cypher/query-forms';
import {
  constantOf,
  descendants,
  findAll,
  isClause,
  requiredLabels,
  takesRowsOneByOne,
  writesData,
} from '../cypher/walk';
import { projecting, subquery, throwing, variable } from './generated';
import { entriesOf, type Fault, outlivesVariable, withoutResult } from './inner-queries';
import type { ProcedureCall } from './model';

export interface Job {
  rows: Query;
  action: Query | Fault;
  /** The options of apoc.periodic.iterate. Of two with one key, the first counts. */
  config: Entry[];
  /** Otherwise they are variables. */
  takesColumnsAsParameters?: boolean;
}

const DEFAULT_BATCH_SIZE: Expression = { kind: 'literal', value: 10_000n };

/** Parameters through which the action sees its batch as a whole. */
export const BATCH_PARAMETERS = ['_batch', '_count'];

export const valueAt = (entries: Entry[], name: string): Expression | undefined =>
  entries.find(({ key }) => key === name)?.value;

const clausesIn = (tree: unknown): Clause[] => descendants(tree).filter(isClause);

/** Whether the one tree searches for something that the other creates. */
export function findsCreations(rows: unknown, writes: unknown): boolean {
  const created = clausesIn(writes).flatMap((clause) => patternsOf(clause).created);
  const findsOne = ({ nodes, relationships }: PathPattern): boolean => {
    const sought = relationships.length > 0 ? relationships : [nodes[0]];
    return sought.some(({ kind, labels }) => {
      const wanted = requiredLabels(labels);
      const made = findAll(created, kind).map((element) => requiredLabels(element.labels));
      return made.some((names) => names.length > 0 && wanted.every((name) => names.includes(name)));
    });
  };
  return clausesIn(rows).some((clause) => patternsOf(clause).sought.some(findsOne));
}

/** Whether each batch is one statement over its rows, which does to each row what it would do to that row alone. */
function runsOnEachRow({ action, config }: Job): boolean {
  const mode = valueAt(config, 'batchMode') ?? valueAt(config, 'iterateList');
  if (mode && constantOf(mode) !== 'BATCH' && constantOf(mode) !== true) return false;
  if (action.kind === 'fault') return true;
  const body = withoutResult(action.branches[0]);
  const seesBatch = findAll(body, 'parameter').some(({ name }) => BATCH_PARAMETERS.includes(name));
  return action.branches.length === 1 && body.every(takesRowsOneByOne) && !seesBatch;
}

function batchingOf(config: Entry[]): Batching {
  const size = valueAt(config, 'batchSize');
  const parallel = constantOf(valueAt(config, 'parallel')) ?? false;
  return {
    size: typeof constantOf(size) === 'bigint' ? size : DEFAULT_BATCH_SIZE,
    concurrent: parallel !== false,
    onError: 'HIDE',
  };
}

/** The options that APOC reads as numbers, with the least that it accepts. */
const NUMERIC_OPTIONS = { batchSize: 1n, concurrency: 1n, retries: undefined, failedParams: undefined };

const PLANNERS: unknown[] = ['DEFAULT', 'COST', 'IDP', 'DP'];

/** The first option whose literal value makes APOC throw before it starts. */
function refusedOption(config: Entry[]): string | undefined {
  const literal = (name: string): unknown => constantOf(valueAt(config, name));
  for (const [name, least] of Object.entries(NUMERIC_OPTIONS)) {
    const value = literal(name);
    if (value === undefined) continue;
    if (value === null || Number.isNaN(Number(value)) || (least && Number(value) < least)) return name;
  }
  if (literal('params') === null) return 'params';
  const planner = literal('planner');
  return planner === undefined || PLANNERS.includes(planner) ? undefined : 'planner';
}

/** The query as clauses that hand its rows on. */
function reading(rows: Query, result: ClauseOf<'with' | 'return'>, imports: string[], call: ProcedureCall): Clause[] {
  if (rows.branches.length > 1) return [subquery(rows, call, { imports })];
  return [...rows.branches[0].slice(0, -1), { ...result, kind: 'with' }];
}

/** Undefined where there is no model. */
export function runInBatches(job: Job, call: ProcedureCall): Clause[] | undefined {
  const { rows, action, config } = job;
  const result = rows.branches[0].at(-1);
  const parameters = entriesOf(valueAt(config, 'params'));
  if (result?.kind !== 'return' || !parameters) return undefined;
  const refused = refusedOption(config);
  if (refused) return [throwing(`does not accept this value of ${refused}`, call)];
  // The rows are read while the batches commit, so the query could go on to find what they have created.
  if (!runsOnEachRow(job) || writesData(rows) || findsCreations(rows, action)) return undefined;

  // A constant takes the place of its parameter. Columns and computed parameters become variables.
  const columns = job.takesColumnsAsParameters ? result.items.map(({ name }) => name) : [];
  const computed = parameters.filter(({ value }) => constantOf(value) === undefined);
  const computedNames = computed.map(({ key }) => key);
  const body = action.kind === 'fault' ? [throwing(action.reason, call)] : withoutResult(action.branches[0]);
  if (outlivesVariable(body, [...columns, ...computedNames])) return undefined;
  const inRows = (name: string): Expression | undefined =>
    computedNames.includes(name) ? variable(hiddenName(`$${name}`), call) : valueAt(parameters, name);
  const inAction = (name: string): Expression | undefined =>
    columns.includes(name) ? variable(name, call) : inRows(name);

  const given = computed.map(({ key, value }) => ({ key: hiddenName(`$${key}`), value }));
  const imports = given.map(({ key }) => key);
  const read = withParameters(reading(rows, result, imports, call), inRows);
  const write = subquery([keepingAll(call), ...withParameters(body, inAction)], call, { batching: batchingOf(config) });
  const run = subquery([...read, write], call, { imports });
  return [subquery([projecting(given, call), run], call, { imports: '*' })];
}
