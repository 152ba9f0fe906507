// Rules and regressed formulas as queries for what breaks them.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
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
    distinct.length > LIMITS.queries.searches ||
    distinct.some(({ clauses }) => clauses.split('MATCH (').length > LIMITS.queries.matches);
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

/** Defined if the pattern asks for a cycle over some types, and for nothing else. */
function cycleTypes({ nodes, relationships, exotic }: PathPattern): string[] | undefined {
  if (exotic || relationships.length !== 1) return undefined;
  const [start, end] = nodes;
  const [hop] = relationships;
  const isLoop = start.variable !== undefined && start.variable === end.variable;
  const hasTests = [start, hop, end].some(({ properties, where }) => properties ?? where);
  const isBare = !hasTests && !hop.ends && !start.labels && !end.labels;
  const isAnyPath = hop.direction !== 'either' && hop.length?.min === 1 && hop.length.max === Infinity;
  return isLoop && isBare && isAnyPath ? possibleTypes(hop.labels) : undefined;
}

/** Expressions for the nodes that have a variable, and for the ends of such relationships. */
function namedNodes(patterns: PathPattern[]): string[] {
  const isExotic = patterns.some(({ exotic }) => exotic);
  return patterns.flatMap(elementsOf).flatMap((element) => {
    if (element.variable === undefined) return [];
    const name = printName(element.variable);
    if (element.kind === 'node') return [name];
    if (element.length) return [];
    return isExotic ? [name] : [`startNode(${name})`, `endNode(${name})`];
  });
}

/** A lone node without a label would match a runner's own nodes too. */
function userDataFilter(patterns: PathPattern[]): string {
  const tests = patterns
    .filter(({ nodes }) => nodes.length === 1 && requiredLabels(nodes[0].labels).length === 0)
    .flatMap(({ nodes: [{ variable }] }) => (variable === undefined ? [] : isUserData(printName(variable))));
  return tests.length > 0 ? `\nWITH * WHERE ${tests.join(' AND ')}` : '';
}

/** The nodes get names, since Neo4j 5.26 never finishes planning a path variable on one node inside EXISTS. */
function withNodesNamed(text: string, { nodes }: PathPattern): Search {
  const columns = nodes.map((_, index) => `found${index}`);
  const clauses = nodes.reduceRight(
    (rest, { at }, index) => `${rest.slice(0, at + 1)}${columns[index]} ${rest.slice(at + 1)}`,
    text,
  );
  return { clauses, columns };
}

/** The search that the rule's own text makes. */
function patternSearch({ source, match, mustMatch }: RuleBody & { kind: 'pattern' }): Search {
  const { patterns, where } = match;
  const types = !mustMatch && !where && patterns.length === 1 ? cycleTypes(patterns[0]) : undefined;
  if (types) return cycleSearch(types);
  const columns = namedNodes(patterns);
  if (columns.length === 0 && !patterns[0].exotic) return withNodesNamed(source.text, patterns[0]);
  return { clauses: source.text + userDataFilter(patterns), columns };
}

const usesNodes = (text: string, parameters: ReadonlyMap<string, ParameterType>): boolean =>
  text.includes('$') && [...parameters.values()].includes('NODE');

const hasUnboundedPath = (body: RuleBody): boolean =>
  findAll(treeOf(body), 'relationship').some(({ length }) => length?.max === Infinity);

/** The rule is broken if any of them finds a row. Throws Unsupported. */
export function ruleSearches(
  body: RuleBody,
  parameters: ReadonlyMap<string, ParameterType>,
  lookup: NodeLookup,
): Search[] {
  const byLogic = (): Search[] =>
    searchesFor(new Regression([]).regress(not(translateRule(body, parameters)), 0), lookup);
  if (body.kind === 'dl' || body.match.patterns.length === 0 || usesNodes(body.source.text, parameters)) {
    return byLogic();
  }
  const search = patternSearch(body);
  const listsPaths = !search.clauses.includes('shortestPath') && hasUnboundedPath(body);
  // The logic lists no paths, but cannot serve a rule that asks more of one than its ends.
  const withoutListing = listsPaths ? ifConclusive(byLogic) : undefined;
  if (withoutListing) return withoutListing;
  if (!body.mustMatch) return [search];
  return [{ clauses: `UNWIND [1] AS once WITH * WHERE NOT EXISTS { ${search.clauses}\n}`, columns: [] }];
}
