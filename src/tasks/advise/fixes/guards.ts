// Conditions that would keep a statement off the rows on which it fails.
import { Unsupported } from '../../../base/errors';
import type { Expression } from '../../../language/cypher/ast';
import { printExpression, printOperand } from '../../../language/cypher/print';
import { descendants, elementsOf, findAll, requiredLabels, rewriteTree } from '../../../language/cypher/walk';
import { treeOf } from '../../../language/model/migration';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { printName } from '../../../language/values/print';
import { type Candidate, type Edit, nameOf, possible, renamed, type Site } from './site';

export interface Guard {
  condition: string;
  /** Follows "rows where". */
  opposite: string;
}

const notNull = (value: Expression): Guard => ({
  condition: `${printOperand(value)} IS NOT NULL`,
  opposite: `${printExpression(value)} is null`,
});

const boundIn = (tree: unknown): string[] =>
  descendants(tree).flatMap((node) =>
    'variable' in node ? (node.variable ?? []) : node.kind === 'with' ? node.items.map(({ name }) => name) : [],
  );

/** The values that the statement stores or looks for, and the ends of what it connects. */
function nullGuards({ writes, reads, witness }: Site): Guard[] {
  const paths = findAll(writes, 'path');
  const sought = paths
    .flatMap(elementsOf)
    .flatMap(({ properties }) => (properties?.kind === 'map' ? properties.entries.map(({ value }) => value) : []));
  const ends = paths
    .flatMap(({ nodes }) => nodes)
    .flatMap(({ variable: name, at }): Expression[] =>
      name && boundIn(reads).includes(name) ? [{ kind: 'variable', name, at }] : [],
    );
  const stored = findAll(writes, 'setProperty').map(({ value }) => value);
  const values =
    witness.rule === 'null-endpoint' ? ends : witness.rule === 'merge-null' ? sought : [...stored, ...sought];
  return possible(
    values.filter((value) => findAll(value, 'variable').length > 0),
    notNull,
  );
}

/** The nodes that the statement may touch, those that it writes to first. */
function nodesOf({ reads, writes }: Site): string[] {
  const used = [...findAll(writes, 'variable').map(({ name }) => name), ...boundIn(writes)];
  const relationships = findAll(reads, 'relationship').map(({ variable }) => variable);
  return [...new Set([...used, ...boundIn(reads)])].filter(
    (name) => boundIn(reads).includes(name) && !relationships.includes(name),
  );
}

/** What a rule about single nodes demands, said of the values that the statement is about to write. */
function demandGuards(site: Site): Guard[] {
  const { body } = site.rule ?? {};
  if (body?.kind !== 'pattern' || body.match.patterns.length !== 1) return [];
  const [subject, other] = body.match.patterns[0].nodes;
  const [must] = findAll(body.match.where, 'case').map(({ branches }) => branches[0].when);
  if (other || !subject.variable || !must) return [];
  return possible(nodesOf(site), (name) => {
    const items = findAll(site.writes, 'setProperty').filter(({ target }) => nameOf(target) === name);
    const afterwards = rewriteTree(renamed(must, subject.variable as string, name), (node) =>
      node.kind === 'property' && nameOf(node.subject) === name
        ? items.findLast(({ key }) => key === node.key)?.value
        : undefined,
    );
    const condition = printOperand(afterwards, 1);
    return findAll(afterwards, 'variable').length + findAll(afterwards, 'node').length > 0
      ? { condition, opposite: `${condition} is not true` }
      : [];
  });
}

/** That a node has none of the relationships, or has the labels, that the rule is about. */
function shapeGuards(site: Site): Guard[] {
  const { rule, constraint, witness } = site;
  const { types, labels } = rule
    ? vocabularyIn(treeOf(rule.body))
    : { types: [], labels: [constraint?.label ?? [], constraint?.enforced ?? []].flat() };
  const patternLabels = (name: string): string[] =>
    findAll(site.reads, 'node').flatMap((each) => (each.variable === name ? requiredLabels(each.labels) : []));
  const nodes = nodesOf(site);
  const added = findAll(site.writes, 'setLabels').flatMap((item) => (item.present ? requiredLabels(item.labels) : []));
  const without = (pattern: string): Guard => ({ condition: `NOT ${pattern}`, opposite: `${pattern} holds` });
  return [
    ...nodes
      .map(printName)
      .flatMap((node) =>
        types.map(printName).flatMap((type) => [`(${node})<-[:${type}]-()`, `(${node})-[:${type}]->()`].map(without)),
      ),
    ...nodes.flatMap((name) =>
      labels
        .filter((label) => ![...patternLabels(name), ...added].includes(label))
        .map((label) => `${printName(name)}:${printName(label)}`)
        .flatMap((test) => [{ condition: test, opposite: `${test} does not hold` }, without(test)]),
    ),
    ...(witness.rule === 'delete-connected' ? nodes.map((name) => without(`(${printName(name)})--()`)) : []),
  ];
}

/** That nothing holds the key which a row is about to write. */
function keyGuards(site: Site): Guard[] {
  const { constraint } = site;
  if (constraint?.entity !== 'node' || constraint.keys.length !== 1) return [];
  const [key] = constraint.keys;
  const relabelled = findAll(site.writes, 'setLabels').filter(
    ({ present, labels }) => present && requiredLabels(labels).includes(constraint.label),
  );
  const values = [
    ...findAll(site.writes, 'setProperty').flatMap((item) => (item.key === key ? item.value : [])),
    ...relabelled.map(({ target }): Expression => ({ kind: 'property', subject: target, key })),
  ];
  return possible(values, (value) => {
    const holder = `(:${printName(constraint.label)} {${printName(key)}: ${printExpression(value)}})`;
    return { condition: `NOT EXISTS { ${holder} }`, opposite: `some ${holder} exists` };
  });
}

/** That a new relationship closes no cycle. */
function cycleGuards({ rule, reads, writes }: Site): Guard[] {
  const paths = rule ? findAll(treeOf(rule.body), 'relationship').filter(({ length }) => length?.max === Infinity) : [];
  const types = vocabularyIn(paths).types;
  return findAll(writes, 'path').flatMap(({ nodes, relationships }) =>
    relationships.flatMap(({ direction, labels }, index) => {
      const ends = nodes.slice(index, index + 2).map(({ variable }) => variable ?? '');
      const [from, to] = (direction === 'left' ? ends.toReversed() : ends).map(printName);
      if (!ends.every((name) => boundIn(reads).includes(name)) || !types.includes(requiredLabels(labels)[0])) return [];
      const back = `(${to})-[:${types.map(printName).join('|')}*0..]->(${from})`;
      return { condition: `NOT EXISTS { ${back} }`, opposite: `${back} holds` };
    }),
  );
}

export const guardsFor = (site: Site): Guard[] =>
  site.reads.length === 0
    ? []
    : [cycleGuards, nullGuards, demandGuards, shapeGuards, keyGuards].flatMap((find) => find(site));

/** In the WHERE just before the first write, if there can be one there. */
function placed(site: Site, condition: string): Edit {
  const last = site.reads[site.reads.length - 1];
  const write = site.clauses[site.reads.length];
  const takesWhere = (last.kind === 'match' && !last.optional) || (last.kind === 'with' && !last.skip && !last.limit);
  const where = takesWhere ? last.where : undefined;
  if (!takesWhere || (where?.kind === 'connective' && where.operator !== 'AND')) {
    if (site.keyOf(write)) throw new Unsupported('a second `where` in a YAML step');
    return site.insertBefore(write, ['with', '*'], ['where', condition]);
  }
  return where
    ? site.append(last, ` AND ${condition}`)
    : site.keyOf(write)
      ? site.insertBefore(write, ['where', condition])
      : site.append(last, ` WHERE ${condition}`);
}

export const guarded = (site: Site): Candidate[] =>
  possible(guardsFor(site), ({ condition, opposite }) => ({
    summary: `add the guard ${condition}`,
    skips: `It skips the rows where ${opposite}.`,
    edits: [placed(site, condition)],
  }));
