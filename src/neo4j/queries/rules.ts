// Rules and regressed formulas as queries for what breaks them.
import { Unsupported } from '../../base/errors';
import type { PathPattern } from '../../language/cypher/ast';
import { elementsOf, findAll, possibleTypes, requiredLabels } from '../../language/cypher/walk';
import { type ParameterType, type RuleBody, treeOf } from '../../language/model/migration';
import { ifConclusive } from '../../language/values/conclusive';
import { printName } from '../../language/values/print';
import { Regression } from '../../logic/regression/regress';
import { not } from '../../logic/terms/boolean';
import type { Term } from '../../logic/terms/term';
import { translateRule } from '../../logic/translate/rule';
import { isUserData } from './bookkeeping';
import { branchesOf } from './branches';
import { CypherPrinter } from './formulas';
import { withoutImplied } from './implied';
import { twinClauses } from './twins';

/** Past these, Neo4j takes longer to plan the queries than a rehearsal would take. */
const MOST_SEARCHES = 40;
const MOST_MATCHES = 30;

/** Clauses that find the rows at fault, and expressions for the nodes of each. */
export interface Search {
  clauses: string;
  columns: string[];
}

/** A Cypher test that `variable` is the node which a DL name or a `$parameter` stands for. */
export type NodeLookup = (name: string, variable: string) => string;

/** A node that is gone is null, which is in no concept. */
export const bindNodes = ({ nodes }: CypherPrinter, lookup: NodeLookup): string =>
  [...nodes].map(([name, variable]) => `OPTIONAL MATCH (${variable}) WHERE ${lookup(name, variable)} WITH * `).join('');

/** The formula holds if any of them finds a row. */
export function searchesFor(regressed: Term, lookup: NodeLookup): Search[] {
  const searches = withoutImplied(branchesOf([], regressed)).map((branch) => {
    const printer = new CypherPrinter();
    const clauses = twinClauses(branch, printer) ?? printer.clauses(branch);
    return {
      clauses: bindNodes(printer, lookup) + clauses,
      columns: branch.variables.map((each) => printer.nameOf(each)),
    };
  });
  const distinct = [...new Map(searches.map((each) => [each.clauses, each])).values()];
  const isTooLarge =
    distinct.length > MOST_SEARCHES || distinct.some(({ clauses }) => clauses.split('MATCH (').length > MOST_MATCHES);
  if (isTooLarge) throw new Unsupported('a precondition this large');
  return distinct;
}

/** Finds the relationships that lie on a cycle, by one search each, where the rule's own pattern would list every path. */
export function cycleSearch(types: string[]): Search {
  const any = types.map(printName).join('|');
  const returns = `EXISTS { MATCH shortestPath((b)-[:${any}*]->(a)) }`;
  return {
    clauses: `MATCH (a)-[r:${any}]->(b) WHERE EXISTS { (b)-[:${any}]->() } AND CASE WHEN a = b THEN true ELSE ${returns} END`,
    columns: ['a', 'b'],
  };
}

function cycleTypes({ nodes, relationships, exotic }: PathPattern): string[] | undefined {
  const [hop] = relationships;
  const isBare =
    !hop?.ends &&
    [...nodes, ...relationships].every(({ properties, where }) => !properties && !where) &&
    nodes.every(({ labels }) => !labels);
  const isLoop =
    !exotic && relationships.length === 1 && nodes[0].variable !== undefined && nodes[0].variable === nodes[1].variable;
  return isBare && isLoop && hop.direction !== 'either' && hop.length?.min === 1 && hop.length.max === Infinity
    ? possibleTypes(hop.labels)
    : undefined;
}

function patternSearch({ source, match, mustMatch }: RuleBody & { kind: 'pattern' }): Search {
  const { patterns, where } = match;
  const types = !mustMatch && !where && patterns.length === 1 ? cycleTypes(patterns[0]) : undefined;
  if (types) return cycleSearch(types);
  const columns = patterns.flatMap(elementsOf).flatMap((each) => {
    const name = each.variable === undefined ? undefined : printName(each.variable);
    if (!name || (each.kind === 'relationship' && each.length)) return [];
    return each.kind === 'node' || patterns.some(({ exotic }) => exotic)
      ? name
      : [`startNode(${name})`, `endNode(${name})`];
  });
  const lone = patterns.flatMap(({ nodes }) =>
    nodes.length === 1 && requiredLabels(nodes[0].labels).length === 0 ? (nodes[0].variable ?? []) : [],
  );
  const filter = lone.length > 0 ? `\nWITH * WHERE ${lone.map(printName).map(isUserData).join(' AND ')}` : '';
  if (columns.length > 0 || patterns[0].exotic) return { clauses: source.text + filter, columns };
  // The nodes get names, since Neo4j 5.26 never finishes planning a path variable on one node inside EXISTS.
  const { nodes } = patterns[0];
  const named = nodes.reduceRight(
    (text, { at }, index) => `${text.slice(0, at + 1)}found${index} ${text.slice(at + 1)}`,
    source.text,
  );
  return { clauses: named, columns: nodes.map((_, index) => `found${index}`) };
}

const usesNodes = (text: string, parameters: ReadonlyMap<string, ParameterType>): boolean =>
  text.includes('$') && [...parameters.values()].includes('NODE');

/** Undefined if the rule has no unbounded path, or asks more of one than its ends. */
function withoutListingPaths(
  body: RuleBody,
  parameters: ReadonlyMap<string, ParameterType>,
  lookup: NodeLookup,
): Search[] | undefined {
  if (!findAll(treeOf(body), 'relationship').some(({ length }) => length?.max === Infinity)) return undefined;
  return ifConclusive(() => logicalSearches(body, parameters, lookup));
}

const logicalSearches = (
  body: RuleBody,
  parameters: ReadonlyMap<string, ParameterType>,
  lookup: NodeLookup,
): Search[] => searchesFor(new Regression([]).regress(not(translateRule(body, parameters)), 0), lookup);

/** The rule is broken if any of them finds a row. Throws Unsupported. */
export function ruleSearches(
  body: RuleBody,
  parameters: ReadonlyMap<string, ParameterType>,
  lookup: NodeLookup,
): Search[] {
  if (body.kind === 'dl' || body.match.patterns.length === 0 || usesNodes(body.source.text, parameters)) {
    return logicalSearches(body, parameters, lookup);
  }
  const search = patternSearch(body);
  const paths = search.clauses.includes('shortestPath') ? undefined : withoutListingPaths(body, parameters, lookup);
  if (paths) return paths;
  return [
    body.mustMatch
      ? { clauses: `UNWIND [1] AS once WITH * WHERE NOT EXISTS { ${search.clauses}\n}`, columns: [] }
      : search,
  ];
}
