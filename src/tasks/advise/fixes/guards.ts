// Conditions that would keep a statement off the rows on which it fails.
import { Unsupported } from '../../../base/errors';
import type { Clause, ClauseOf, Expression } from '../../../language/cypher/ast';
import { printExpression, printOperand, STRENGTH } from '../../../language/cypher/print';
import { descendants, elementsOf, findAll, requiredLabels, rewriteTree } from '../../../language/cypher/walk';
import { treeOf } from '../../../language/model/migration';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { printName } from '../../../language/values/print';
import { type CandidateFix, type Edit, variableNameOf, wherePossible, withVariableRenamed } from './candidate';
import type { FixSite } from './site';

export interface Guard {
  condition: string;
  /** Follows "rows where". */
  opposite: string;
}

/** A node, and the value that it has for a key once the statement has run. */
export interface KeyWrite {
  target: Expression;
  value: Expression;
}

const notNull = (value: Expression): Guard => ({
  condition: `${printOperand(value)} IS NOT NULL`,
  opposite: `${printExpression(value)} is null`,
});

const holding = (test: string): Guard => ({ condition: test, opposite: `${test} does not hold` });

const notHolding = (test: string): Guard => ({ condition: `NOT ${test}`, opposite: `${test} holds` });

function variablesBoundIn(clauses: Clause[]): string[] {
  return descendants(clauses).flatMap((node) => {
    if ('variable' in node) return node.variable ?? [];
    return node.kind === 'with' ? node.items.map(({ name }) => name) : [];
  });
}

/** The ends of what the statement connects, or else the values that it looks for and stores. */
function suspectedNulls({ writes, reads, witness }: FixSite): Expression[] {
  const paths = findAll(writes, 'path');
  if (witness.rule === 'null-endpoint') {
    const bound = variablesBoundIn(reads);
    return paths
      .flatMap(({ nodes }) => nodes)
      .flatMap(({ variable: name, at }) => (name && bound.includes(name) ? [{ kind: 'variable', name, at }] : []));
  }
  const sought = paths
    .flatMap(elementsOf)
    .flatMap(({ properties }) => (properties?.kind === 'map' ? properties.entries.map(({ value }) => value) : []));
  if (witness.rule === 'merge-null') return sought;
  const stored = findAll(writes, 'setProperty').map(({ value }) => value);
  return [...stored, ...sought];
}

function nullGuards(site: FixSite): Guard[] {
  const varying = suspectedNulls(site).filter((value) => findAll(value, 'variable').length > 0);
  return wherePossible(varying, notNull);
}

const notEmpty = (value: Expression): Guard => ({
  condition: `${printOperand(value)} <> ''`,
  opposite: `${printExpression(value)} is null or empty`,
});

/** That no computed name is empty, and that nothing is null which a list holds, a function is given or a SET copies. */
function valueGuards({ witness, writes }: FixSite): Guard[] {
  if (witness.rule !== 'expression-error') return [];
  const names = [
    ...findAll(writes, 'dynamicLabel').map(({ expression }) => expression),
    ...findAll(writes, 'setDynamic').map(({ key }) => key),
  ];
  const items = findAll(writes, 'list').flatMap((list) => list.items);
  const maps = findAll(writes, 'setAll').flatMap(({ value }) => (value.kind === 'map' ? [] : value));
  const guardsOn = (values: Expression[], guard: (value: Expression) => Guard): Guard[] =>
    wherePossible(
      values.filter((value) => findAll(value, 'variable').length > 0),
      guard,
    );
  const needed = [...guardsOn(names, notEmpty), ...guardsOn([...items, ...maps], notNull)];
  const onArguments = guardsOn(findAll(findAll(writes, 'call'), 'property'), notNull);
  return [needed, onArguments].filter((guards) => guards.length > 0).map(together);
}

function together(guards: Guard[]): Guard {
  const joined = (texts: string[], word: string): string => [...new Set(texts)].join(word);
  return {
    condition: joined(
      guards.map(({ condition }) => condition),
      ' AND ',
    ),
    opposite: joined(
      guards.map(({ opposite }) => opposite),
      ', or ',
    ),
  };
}

/** The nodes that the statement may touch, those that it writes to first. */
function nodesOf({ reads, writes }: FixSite): string[] {
  const bound = variablesBoundIn(reads);
  const used = [...findAll(writes, 'variable').map(({ name }) => name), ...variablesBoundIn(writes)];
  const relationships = findAll(reads, 'relationship').map(({ variable }) => variable);
  return [...new Set([...used, ...bound])].filter((name) => bound.includes(name) && !relationships.includes(name));
}

/** The test, with each property of the node that the statement sets replaced by its new value. */
function afterWrites(test: Expression, node: string, { writes }: FixSite): Expression {
  const items = findAll(writes, 'setProperty').filter(({ target }) => variableNameOf(target) === node);
  return rewriteTree(test, (part) => {
    if (part.kind !== 'property' || variableNameOf(part.subject) !== node) return undefined;
    return items.findLast(({ key }) => key === part.key)?.value;
  });
}

/** What a rule about single nodes demands, said of the values that the statement is about to write. */
function demandGuards(site: FixSite): Guard[] {
  const body = site.rule?.body;
  if (body?.kind !== 'pattern' || body.match.patterns.length !== 1) return [];
  const [{ variable: subject }, ...others] = body.match.patterns[0].nodes;
  // The rule's `must` is the condition of a CASE in its WHERE.
  const must = findAll(body.match.where, 'case').at(0)?.branches[0].when;
  if (others.length > 0 || !subject || !must) return [];
  return wherePossible(nodesOf(site), (name) => {
    const demand = afterWrites(withVariableRenamed(must, subject, name), name, site);
    const condition = printOperand(demand, STRENGTH.and);
    const isConstant = findAll(demand, 'variable').length === 0 && findAll(demand, 'node').length === 0;
    return isConstant ? [] : { condition, opposite: `${condition} is not true` };
  });
}

/** Those that the broken rule or constraint is about. */
function namesAtStake({ rule, constraint }: FixSite): { labels: string[]; types: string[] } {
  if (rule) return vocabularyIn(treeOf(rule.body));
  const labels = [constraint?.label, constraint?.enforced].filter((label) => label !== undefined);
  return { labels, types: [] };
}

/** That a node has none of the relationships that the rule is about. */
function relationshipGuards(site: FixSite): Guard[] {
  const guards: Guard[] = [];
  const types = namesAtStake(site).types.map(printName);
  for (const node of nodesOf(site).map(printName)) {
    for (const type of types) {
      guards.push(notHolding(`(${node})<-[:${type}]-()`), notHolding(`(${node})-[:${type}]->()`));
    }
  }
  return guards;
}

/** That a node has, or lacks, a label that the rule is about and that the statement leaves open. */
function labelGuards(site: FixSite): Guard[] {
  const guards: Guard[] = [];
  const { labels } = namesAtStake(site);
  const added = findAll(site.writes, 'setLabels').flatMap((item) => (item.present ? requiredLabels(item.labels) : []));
  for (const name of nodesOf(site)) {
    const patterns = findAll(site.reads, 'node').filter(({ variable }) => variable === name);
    const matched = patterns.flatMap((pattern) => requiredLabels(pattern.labels));
    for (const label of labels) {
      if (matched.includes(label) || added.includes(label)) continue;
      const test = `${printName(name)}:${printName(label)}`;
      guards.push(holding(test), notHolding(test));
    }
  }
  return guards;
}

/** That a node which is deleted has no relationships at all. */
function isolationGuards(site: FixSite): Guard[] {
  if (site.witness.rule !== 'delete-connected') return [];
  return nodesOf(site).map((name) => notHolding(`(${printName(name)})--()`));
}

/** The keys that nodes bring with them when the statement gives them the label. */
export function keysBroughtUnder(label: string, key: string, { writes }: FixSite): KeyWrite[] {
  return findAll(writes, 'setLabels')
    .filter(({ present, labels }) => present && requiredLabels(labels).includes(label))
    .map(({ target }) => ({ target, value: { kind: 'property', subject: target, key } }));
}

/** That nothing holds the key which a row is about to write. */
function keyGuards(site: FixSite): Guard[] {
  const { constraint } = site;
  if (constraint?.entity !== 'node' || constraint.keys.length !== 1) return [];
  const [key] = constraint.keys;
  const set = findAll(site.writes, 'setProperty').filter((item) => item.key === key);
  return wherePossible([...set, ...keysBroughtUnder(constraint.label, key, site)], ({ value }) => {
    const holder = `(:${printName(constraint.label)} {${printName(key)}: ${printExpression(value)}})`;
    return { condition: `NOT EXISTS { ${holder} }`, opposite: `some ${holder} exists` };
  });
}

/** That a new relationship closes no cycle. */
function cycleGuards({ rule, reads, writes }: FixSite): Guard[] {
  if (!rule) return [];
  const unbounded = findAll(treeOf(rule.body), 'relationship').filter(({ length }) => length?.max === Infinity);
  const { types } = vocabularyIn(unbounded);
  const bound = variablesBoundIn(reads);
  const guards: Guard[] = [];
  for (const { nodes, relationships } of findAll(writes, 'path')) {
    for (const [index, { direction, labels }] of relationships.entries()) {
      const ends = nodes.slice(index, index + 2).map(({ variable }) => variable ?? '');
      if (!ends.every((name) => bound.includes(name)) || !types.includes(requiredLabels(labels)[0])) continue;
      const [from, to] = (direction === 'left' ? ends.toReversed() : ends).map(printName);
      const back = `(${to})-[:${types.map(printName).join('|')}*0..]->(${from})`;
      guards.push({ condition: `NOT EXISTS { ${back} }`, opposite: `${back} holds` });
    }
  }
  return guards;
}

/** In the order in which they are tried. */
const GUARD_FINDERS = [
  cycleGuards,
  valueGuards,
  nullGuards,
  demandGuards,
  relationshipGuards,
  labelGuards,
  isolationGuards,
  keyGuards,
];

export const guardsFor = (site: FixSite): Guard[] =>
  site.reads.length === 0 ? [] : GUARD_FINDERS.flatMap((find) => find(site));

/** Whether text that is added to its end can turn rows away, and leave the rest of the clause as it is. */
function takesCondition(clause: Clause): clause is ClauseOf<'match' | 'with'> {
  const filtersRows =
    (clause.kind === 'match' && !clause.optional) || (clause.kind === 'with' && !clause.skip && !clause.limit);
  if (!filtersRows) return false;
  return clause.where?.kind !== 'connective' || clause.where.operator === 'AND';
}

/** In the WHERE just before the first write, if there can be one there. */
function editAdding(condition: string, site: FixSite): Edit {
  const lastRead = site.reads[site.reads.length - 1];
  const firstWrite = site.clauses[site.reads.length];
  const where = { keyword: 'where', text: condition } as const;
  if (!takesCondition(lastRead)) {
    if (site.yamlKeyOf(firstWrite)) throw new Unsupported('a second `where` in a YAML step');
    return site.insertBefore(firstWrite, { keyword: 'with', text: '*' }, where);
  }
  if (lastRead.where) return site.append(lastRead, ` AND ${condition}`);
  if (site.yamlKeyOf(firstWrite)) return site.insertBefore(firstWrite, where);
  return site.append(lastRead, ` WHERE ${condition}`);
}

export const guardFixes = (site: FixSite): CandidateFix[] =>
  wherePossible(guardsFor(site), ({ condition, opposite }) => ({
    summary: `add the guard ${condition}`,
    skips: `It skips the rows where ${opposite}.`,
    edits: [editAdding(condition, site)],
  }));
