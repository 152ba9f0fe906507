// Warnings about data that a migration loses for good.
import type { Expression, SetItem } from '../../../language/cypher/ast';
import { constantOf, descendants, findAll, isWriteClause, requiredLabels } from '../../../language/cypher/walk';
import type { Warning } from '../../../language/model/migration';
import type { StatementView } from './statement-view';

/** Labels or types, each with a key that the history has shown it to have. */
export type KnownKeys = Set<string>;

export const keyOn = (label: string, key: string): string => JSON.stringify([label, key]);

const isVariable = (expression: Expression, name?: string): boolean =>
  expression.kind === 'variable' && expression.name === name;
const nameOf = (expression: Expression): string | undefined =>
  expression.kind === 'variable' ? expression.name : undefined;

/** The keys that a statement reads for something other than a test of whether they are there. '' stands for all. */
export function keysCopied({ query }: StatementView): string[] {
  const tested = new Set<object>(findAll(query, 'isNull').map(({ operand }) => operand));
  return descendants(query).flatMap((node) => {
    if (node.kind === 'property') return tested.has(node) ? [] : [node.key];
    const takesAll =
      (node.kind === 'call' && node.name === 'properties') ||
      (node.kind === 'setAll' && node.value.kind === 'variable') ||
      (node.kind === 'mapProjection' && node.all);
    return takesAll ? [''] : [];
  });
}

function lossBy(
  item: SetItem,
  statement: StatementView,
  copied: ReadonlySet<string>,
  known: KnownKeys,
): string | undefined {
  const matched = statement.patternsOf(item.target, 'match');
  if (matched.length === 0 || item.kind === 'setLabels' || item.kind === 'setDynamic') return undefined;
  const name = nameOf(item.target);
  if (item.kind === 'setAll') {
    const keepsOwn = findAll(item.value, 'mapProjection').length + findAll(item.value, 'call').length > 0;
    return item.replace && !keepsOwn
      ? `this replaces all properties of ${name}, and those that it does not list are lost. += would keep them`
      : undefined;
  }
  const { key, value } = item;
  const isAbsent = statement.clauses.some(
    (clause) =>
      clause.kind === 'match' && clause.where?.kind === 'isNull' && findAll(clause.where, 'property')[0]?.key === key,
  );
  if (constantOf(value) === null) {
    return copied.has(key) || copied.has('') || isAbsent
      ? undefined
      : `this removes ${key}, and no statement has copied it`;
  }
  if (copied.has(key)) return undefined;
  const mentionsKey = findAll(statement.query, 'property').some(
    (each) => each.key === key && isVariable(each.subject, name),
  );
  const isLookup =
    matched.some(({ properties }) => properties) ||
    findAll(
      statement.clauses.filter(({ kind }) => kind === 'match'),
      'comparison',
    ).some(({ operator }) => operator === '=');
  const isKnown = statement.labelsOf(item.target).some((label) => known.has(keyOn(label, key)));
  // A value that comes from a neighbour is a cache, which is meant to be refreshed.
  const isDerived = findAll(value, 'variable').some((each) => each.name !== name);
  return isKnown && !mentionsKey && !isLookup && !isDerived
    ? `this overwrites ${key} wherever it is already set, and no statement has copied it`
    : undefined;
}

/** A statement that makes something new in the place of what it deletes. */
function lossByReplacing(statement: StatementView): Warning[] {
  const { clauses, query } = statement;
  const made = clauses.filter(({ kind }) => kind === 'create' || kind === 'merge');
  const isRead = (name: string | undefined, tree: unknown): boolean =>
    findAll(tree, 'variable').some((each) => each.name === name);
  const writes = clauses.filter((clause) => isWriteClause(clause) && clause.kind !== 'delete');
  return clauses.flatMap((clause) =>
    (clause.kind === 'delete' ? clause.targets : []).flatMap((target) => {
      const name = nameOf(target);
      const [pattern] = statement.patternsOf(target, 'match');
      const warn = (message: string): Warning[] => [{ kind: 'data-loss', message, location: statement.locate(clause) }];
      if (pattern?.kind === 'node') {
        const isCopied = isRead(name, writes) && findAll(made, 'node').some(({ labels }) => labels);
        const movesAll = findAll(query, 'relationship').some(({ labels, variable }) => !labels && variable);
        return isCopied && 'detach' in clause && clause.detach && !movesAll
          ? warn(`this copies ${name} to a new node and deletes it, with every relationship that it has not moved`)
          : [];
      }
      const path = findAll(
        clauses.filter(({ kind }) => kind === 'match'),
        'path',
      ).find(({ relationships }) => relationships.some((each) => each === pattern));
      const at = path?.relationships.findIndex((each) => each === pattern) ?? 0;
      const ends = path?.nodes.slice(at, at + 2).map(({ variable }) => variable) ?? [undefined];
      const isReplaced = findAll(made, 'path').some(
        ({ nodes }) => nodes.length === 2 && ends.every((end) => end && nodes.some(({ variable }) => variable === end)),
      );
      const types = requiredLabels(pattern?.labels).join();
      return isReplaced && !isRead(name, [writes, findAll(query, 'property'), findAll(query, 'call')])
        ? warn(`this replaces each ${types || 'relationship'} without copying its properties`)
        : [];
    }),
  );
}

export function dataLoss(statement: StatementView, copied: ReadonlySet<string>, known: KnownKeys): Warning[] {
  const lost = statement.items.flatMap(([item, clause]) => {
    const message = lossBy(item, statement, copied, known);
    return message ? [{ kind: 'data-loss', message, location: statement.locate(clause) }] : [];
  });
  return [...lost, ...lossByReplacing(statement)];
}
