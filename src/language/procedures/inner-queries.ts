// Procedures that run Cypher which they are given as text. Each function returns undefined where it has no model.
import type { Snippet } from '../../base/source';
import type { Clause, ClauseOf, Entry, Expression, Query } from '../cypher/ast';
import { parseStatement } from '../cypher/parse';
import { keepingAll, single } from '../cypher/query-forms';
import { ScopeChecker } from '../cypher/scope';
import {
  batchingsIn,
  constantOf,
  descendants,
  findAll,
  isRowWise,
  requiredLabels,
  rewriteTree,
  writesData,
} from '../cypher/walk';
import { printName } from '../values/print';
import { generated, hidden, type ProcedureCall, withParameters } from './templates';

export const RUNS_TEXT = /^apoc\.(periodic\.iterate|refactor\.rename\.\w+|cypher\.(doIt|runWrite)|do\.when)$/i;

const DEFAULT_BATCH_SIZE: Expression = { kind: 'literal', value: 10_000n };
const RENAMING_BATCH_SIZE: Expression = { kind: 'literal', value: 100_000n };

const variable = (name: string, at: number): Expression => ({ kind: 'variable', name, at });

const entriesOf = (map: Expression | undefined): Entry[] | undefined =>
  !map || constantOf(map) === null ? [] : map.kind === 'map' ? map.entries : undefined;

const entry = (entries: Entry[], name: string): Expression | undefined =>
  entries.find(({ key }) => key === name)?.value;

function textOf(argument: Expression | undefined): unknown {
  if (argument?.kind !== 'operator' || !['+', '||'].includes(argument.operator)) return constantOf(argument);
  const parts = [argument.left, argument.right].map(textOf);
  return parts.every((part) => typeof part === 'string') ? parts.join('') : undefined;
}

/** Parses a text argument so that its places are those in the file, or near them if it holds escapes. */
function parseArgument(
  argument: Expression | undefined,
  scope: string[],
  call: ProcedureCall,
  source: Snippet,
): Query | undefined {
  const text = textOf(argument);
  if (typeof text !== 'string') return undefined;
  if (text.trim() === '') return single([]);
  const start = Math.max(source.text.indexOf(text, call.at), call.at);
  const snippet: Snippet = { text: text.replace(/;\s*$/, ''), locate: (offset) => source.locate(start + offset) };
  const query = parseStatement(snippet);
  if (query.kind !== 'query' || batchingsIn(query).length > 0) return undefined;
  new ScopeChecker(snippet).within(query, scope);
  return rewriteTree(query, (node) =>
    'at' in node ? { ...node, at: node.at + start, ...('end' in node && { end: node.end + start }) } : undefined,
  );
}

const projecting = (entries: Entry[], call: ProcedureCall, where?: Expression): Clause => ({
  ...keepingAll(call),
  star: false,
  items: entries.map(({ key, value }) => ({ name: key, expression: value, aliased: true, at: call.at })),
  where,
});

function subquery(clauses: Clause[], call: ProcedureCall, more?: Partial<ClauseOf<'callSubquery'>>): Clause {
  return {
    kind: 'callSubquery',
    optional: false,
    query: single(clauses),
    procedure: call.name,
    at: call.at,
    end: call.end,
    ...more,
  };
}

const withoutResult = (clauses: Clause[]): Clause[] =>
  clauses.at(-1)?.kind === 'return' ? clauses.slice(0, -1) : clauses;

/** A parameter that becomes a variable would not outlive a WITH. */
function outlivesWith(clauses: Clause[], names: string[]): boolean {
  const later = clauses.slice(
    clauses.findIndex((clause) => clause.kind === 'with' && !clause.star) + 1 || clauses.length,
  );
  return findAll([later, findAll(clauses, 'callSubquery')], 'parameter').some(({ name }) => names.includes(name));
}

/** The rows are read while the batches commit, so a statement could go on to find what its own batches have created. */
function findsOwnCreations(rows: Query, action: Query): boolean {
  const written = [
    ...findAll(action, 'create').map(({ patterns }) => patterns),
    ...findAll(action, 'merge').map(({ pattern }) => pattern),
  ];
  const sought = findAll(rows, 'match').flatMap(({ patterns }) => patterns);
  const meet = (made: string[], wanted: string[]): boolean =>
    made.length > 0 && wanted.every((name) => made.includes(name));
  return sought.some(({ nodes, relationships }) =>
    relationships.length === 0
      ? findAll(written, 'node').some((made) => meet(requiredLabels(made.labels), requiredLabels(nodes[0].labels)))
      : findAll(written, 'relationship').some((made) =>
          relationships.some((each) => meet(requiredLabels(made.labels), requiredLabels(each.labels))),
        ),
  );
}

function inBatches(rows: Query, action: Query, config: Entry[], call: ProcedureCall): Clause[] | undefined {
  const source = rows.branches[0];
  const body = withoutResult(action.branches[0]);
  const result = source.at(-1);
  const parameters = entriesOf(entry(config, 'params'));
  const isPerRow = body.every((clause) => clause.kind !== 'with' || isRowWise(clause)) && action.branches.length === 1;
  if (result?.kind !== 'return' || !parameters || !isPerRow || writesData(rows) || findsOwnCreations(rows, action)) {
    return undefined;
  }
  const columns = result.items.map(({ name }) => name);
  const mode = entry(config, 'batchMode') ?? entry(config, 'iterateList');
  if (mode && constantOf(mode) !== 'BATCH' && constantOf(mode) !== true) return undefined;
  if (
    outlivesWith(body, columns) ||
    findAll(body, 'parameter').some(({ name }) => name === '_batch' || name === '_count')
  ) {
    return undefined;
  }

  const computed = parameters.filter(({ value }) => constantOf(value) === undefined);
  const valueOf = (name: string): Expression | undefined =>
    computed.some(({ key }) => key === name) ? variable(hidden(name), call.at) : entry(parameters, name);
  if (
    outlivesWith(
      body,
      computed.map(({ key }) => key),
    )
  ) {
    return undefined;
  }
  const size = entry(config, 'batchSize');
  const concurrent = (constantOf(entry(config, 'parallel')) ?? false) !== false;
  const batching = {
    size: typeof constantOf(size) === 'bigint' ? size : DEFAULT_BATCH_SIZE,
    concurrent,
    onError: 'HIDE',
  } as const;
  const batchBody = withParameters(body, (name) => (columns.includes(name) ? variable(name, call.at) : valueOf(name)));
  const names = computed.map(({ key }) => hidden(key));
  const reading: Clause[] =
    rows.branches.length === 1
      ? [...source.slice(0, -1), { ...result, kind: 'with' }]
      : [subquery([], call, { query: rows, imports: names })];
  const clauses = [...withParameters(reading, valueOf), subquery([keepingAll(call), ...batchBody], call, { batching })];
  const given = computed.map(({ key, value }) => ({ key: hidden(key), value }));
  return [subquery([projecting(given, call), subquery(clauses, call, { imports: names })], call, { imports: '*' })];
}

function iterate(call: ProcedureCall, source: Snippet): Clause[] | undefined {
  const rows = parseArgument(call.args[0], [], call, source);
  if (!rows) return undefined;
  const result = rows.branches[0].at(-1);
  const columns =
    result?.kind === 'return'
      ? [...result.items.map(({ name }) => name), ...(result.star ? namesBoundIn(rows) : [])]
      : [];
  const action = parseArgument(call.args[1], columns, call, source);
  const config = entriesOf(call.args[2]);
  return action && config && inBatches(rows, action, config, call);
}

function namesBoundIn(tree: unknown): string[] {
  return descendants(tree).flatMap((node) =>
    node.kind === 'with' ? node.items.map(({ name }) => name) : 'variable' in node ? (node.variable ?? []) : [],
  );
}

/** The statement that finds the rows, and the one that renames. */
const RENAMINGS: Record<string, (old: string, now: string) => [string, string]> = {
  label: (old, now) => [`MATCH (x:${old}) WHERE true`, `REMOVE x:${old} SET x:${now}`],
  type: (old, now) => [
    `MATCH (a)-[x:${old}]->(b) WHERE true`,
    `CREATE (a)-[y:${now}]->(b) SET y += properties(x) DELETE x`,
  ],
  nodeproperty: (old, now) => [
    `MATCH (x) WHERE x.${old} IS NOT NULL`,
    `WITH x, x.${old} AS value REMOVE x.${old} SET x.${now} = value`,
  ],
  typeproperty: (old, now) => [
    `MATCH ()-[x]->() WHERE x.${old} IS NOT NULL`,
    `WITH x, x.${old} AS value REMOVE x.${old} SET x.${now} = value`,
  ],
};

/** An empty list of nodes or relationships means all of them. */
function rename(call: ProcedureCall, what: string): Clause[] | undefined {
  const [old, now] = call.args.slice(0, 2).map(constantOf);
  if (typeof old !== 'string' || typeof now !== 'string' || !Object.hasOwn(RENAMINGS, what)) return undefined;
  if (call.args.slice(2).some((each) => constantOf(each) === null)) return undefined;
  const [find, change] = RENAMINGS[what](printName(old), printName(now));
  const rows = generated(`${find} AND (size($only) = 0 OR x IN $only) RETURN *`, call);
  const params: Expression = {
    kind: 'map',
    entries: [{ key: 'only', value: call.args[2] ?? { kind: 'list', items: [] } }],
  };
  const config = [
    { key: 'params', value: params },
    ...(entriesOf(call.args[3]) ?? []),
    { key: 'batchSize', value: RENAMING_BATCH_SIZE },
  ];
  return inBatches(rows, generated(change, call), config, call);
}

/** Runs each text if its condition holds. The parameters are variables too. */
function conditionally(
  branches: [Expression | undefined, Expression][],
  given: Expression | undefined,
  call: ProcedureCall,
  source: Snippet,
): Clause[] | undefined {
  const parameters = entriesOf(given);
  const names = parameters?.map(({ key }) => key) ?? [];
  const bodies = branches.map(([text]) => (text ? parseArgument(text, names, call, source) : single([])));
  if (!parameters || !bodies.every((body) => body?.branches.length === 1 && !outlivesWith(body.branches[0], names))) {
    return undefined;
  }
  const conditions = branches.map(([, value], index) => ({ key: hidden(String(index)), value }));
  const calls = bodies.map((body, index) => {
    const clauses = withParameters(withoutResult(body?.branches[0] ?? []), (name) =>
      names.includes(name) ? variable(name, call.at) : undefined,
    );
    const imported = projecting(
      names.map((key) => ({ key, value: variable(hidden(key), call.at) })),
      call,
    );
    return subquery(
      [{ ...keepingAll(call), where: variable(conditions[index].key, call.at) }, imported, ...clauses],
      call,
    );
  });
  const computed = projecting(
    [...conditions, ...parameters.map(({ key, value }) => ({ key: hidden(key), value }))],
    call,
  );
  return [subquery([computed, ...calls], call, { imports: '*' })];
}

/** The result is all that the rest of the statement does, so it serves only if the rest writes nothing. */
export function expandInnerQueries(call: ProcedureCall, source: Snippet): Clause[] | undefined {
  const name = call.name.toLowerCase();
  const { args } = call;
  if (name === 'apoc.periodic.iterate') return iterate(call, source);
  if (name.startsWith('apoc.refactor.rename.')) return rename(call, name.slice('apoc.refactor.rename.'.length));
  if (name === 'apoc.cypher.doit' || name === 'apoc.cypher.runwrite') {
    return conditionally([[args[0], { kind: 'literal', value: true }]], args[1], call, source);
  }
  if (name !== 'apoc.do.when' || args.length < 2) return undefined;
  const holds: Expression = {
    kind: 'call',
    name: 'coalesce',
    args: [args[0], { kind: 'literal', value: false }],
    distinct: false,
    at: call.at,
  };
  return conditionally(
    [
      [args[1], holds],
      [args[2], { kind: 'not', operand: holds }],
    ],
    args[3],
    call,
    source,
  );
}
