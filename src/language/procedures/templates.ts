// Procedures that do what a few clauses would. In a template, $0 is the first argument, and the variables are the
// columns that the procedure yields.
import { fileSnippet } from '../../base/source';
import type { ClauseOf, Expression, Query } from '../cypher/ast';
import { parseStatement } from '../cypher/parse';
import { foldLabel, setItemFor } from '../cypher/syntax-actions';
import { isClause, rewriteTree } from '../cypher/walk';
import { printName } from '../values/print';

/** Gives its argument back, and has no model if that may hold ids, which APOC takes in the place of nodes. */
export const ENTITIES = 'graphmig.entities';

export type ProcedureCall = ClauseOf<'callProcedure'>;

const refactor = (ends: string, type = 'type(old)', needs = 'old IS NOT NULL'): string => `
  WITH $0 AS old, $1 AS given WHERE ${needs} WITH old, given, ${ends}
  CREATE (a)-[output:$(${type})]->(b) SET output += properties(old) DELETE old
  WITH output, id(old) AS input, null AS error`;

const redirect = (ends: string): string => refactor(ends, 'type(old)', 'old IS NOT NULL AND given IS NOT NULL');

const onProperties = (entity: string, suffix: string): [string, string][] => [
  [`apoc.create.set${suffix}property`, `UNWIND ${ENTITIES}($0) AS ${entity} SET ${entity}[$1] = $2`],
  [
    `apoc.create.set${suffix}properties`,
    `UNWIND ${ENTITIES}($0) AS ${entity} FOREACH (i IN range(0, size($1) - 1) | SET ${entity}[$1[i]] = $2[i])`,
  ],
  [
    `apoc.create.remove${suffix}properties`,
    `UNWIND ${ENTITIES}($0) AS ${entity} FOREACH (key IN $1 | REMOVE ${entity}[key])`,
  ],
];

const MERGE_NODE = 'MERGE (node:$($0) $1) ON CREATE SET node += $2 ON MATCH SET node += $3';
const MERGE_RELATIONSHIP =
  'WITH $0 AS a, $4 AS b MERGE (a)-[rel:$($1) $2]->(b) ON CREATE SET rel += $3 ON MATCH SET rel += $5';

export const TEMPLATES = new Map([
  ['apoc.create.addlabels', `UNWIND ${ENTITIES}($0) AS node SET node:$($1)`],
  ['apoc.create.removelabels', `UNWIND ${ENTITIES}($0) AS node REMOVE node:$($1)`],
  [
    'apoc.create.setlabels',
    `UNWIND ${ENTITIES}($0) AS node WITH node, [x IN labels(node) WHERE NOT x IN $1] AS old REMOVE node:$(old) SET node:$($1)`,
  ],
  ...onProperties('node', ''),
  ...onProperties('rel', 'rel'),
  ['apoc.create.node', 'CREATE (node:$($0)) SET node += coalesce($1, {})'],
  ['apoc.create.nodes', 'UNWIND $1 AS properties CREATE (node:$($0)) SET node += properties'],
  ['apoc.create.relationship', 'WITH $0 AS a, $3 AS b CREATE (a)-[rel:$($1)]->(b) SET rel += coalesce($2, {})'],
  ['apoc.merge.node', MERGE_NODE],
  ['apoc.merge.node.eager', MERGE_NODE],
  ['apoc.merge.relationship', MERGE_RELATIONSHIP],
  ['apoc.merge.relationship.eager', MERGE_RELATIONSHIP],
  ['apoc.refactor.settype', refactor('startNode(old) AS a, endNode(old) AS b', '$1')],
  ['apoc.refactor.invert', refactor('endNode(old) AS a, startNode(old) AS b')],
  ['apoc.refactor.from', redirect('given AS a, endNode(old) AS b')],
  ['apoc.refactor.to', redirect('startNode(old) AS a, given AS b')],
]);

/** `id(n)` and `[elementId(n)]` mean n. */
function withoutIds(argument: Expression): Expression {
  if (argument.kind === 'list') return { ...argument, items: argument.items.map(withoutIds) };
  return argument.kind === 'call' && /^(id|elementid)$/.test(argument.name) ? argument.args[0] : argument;
}

/** Literal arguments for which APOC throws, where the template would not. */
export function isRefused({ name, args }: ProcedureCall): boolean {
  const [, keys, values] = args;
  if (/^apoc\.merge\.node/i.test(name)) return keys?.kind === 'map' && keys.entries.length === 0;
  return (
    /^apoc\.create\.set(rel)?properties$/i.test(name) &&
    keys?.kind === 'list' &&
    values?.kind === 'list' &&
    keys.items.length !== values.items.length
  );
}

/** No user's variable has such a name. */
export const hidden = (name: string): string => `procedure ${name}`;

export const yieldsOf = ({ yields }: ProcedureCall): Exclude<ProcedureCall['yields'], '*'> =>
  yields === '*' ? [] : yields;

/** Puts expressions in the place of parameters. */
export function withParameters<Tree>(tree: Tree, valueOf: (name: string) => Expression | undefined): Tree {
  return rewriteTree(tree, (node) => {
    if (node.kind === 'parameter') return valueOf(node.name);
    if (node.kind === 'setDynamic') {
      return setItemFor({ kind: 'index', subject: node.target, index: node.key }, node.value);
    }
    return node.kind === 'dynamicLabel' ? foldLabel(node) : undefined;
  });
}

/** Cypher that graphmig wrote, blamed as a whole on the call. */
export function generated(text: string, { at, end }: ProcedureCall): Query {
  return rewriteTree(parseStatement(fileSnippet('', text)) as Query, (node) =>
    isClause(node) ? { ...node, at, end } : undefined,
  );
}

/** A subquery that runs the template for each row, and returns the columns that the call yields. */
export function instantiate(template: string, call: ProcedureCall): ClauseOf<'callSubquery'> {
  const yields = yieldsOf(call);
  const columns = yields.map(({ column }) => printName(column));
  const renamed = rewriteTree(
    generated(columns.length > 0 ? `${template} RETURN ${columns.join()}` : template, call),
    (node) => {
      if (node.kind === 'variable') return { ...node, name: hidden(node.name) };
      if (node.kind === 'with') {
        return { ...node, items: node.items.map((item) => ({ ...item, name: hidden(item.name) })) };
      }
      if (node.kind === 'return') {
        return { ...node, items: node.items.map((item, index) => ({ ...item, name: yields[index].variable })) };
      }
      return 'variable' in node && node.variable ? { ...node, variable: hidden(node.variable) } : undefined;
    },
  );
  const args = call.args.map((each, index) => (index === 0 && template.includes(ENTITIES) ? withoutIds(each) : each));
  const query = withParameters(renamed, (index) => args[Number(index)] ?? { kind: 'map', entries: [] });
  const { at, end, name } = call;
  return {
    kind: 'callSubquery',
    optional: call.optional,
    imports: '*',
    query,
    procedure: name,
    hidesErrors: /^apoc\.refactor\./i.test(name),
    at,
    end,
  };
}
