// Warns of data that a migration loses for good.
import type { ClauseOf, Expression, RelationshipPattern, SetItem } from '../../../../language/cypher/ast';
import {
  constantOf,
  descendants,
  findAll,
  isWriteClause,
  requiredLabels,
  type SyntaxNode,
} from '../../../../language/cypher/walk';
import type { Constraint } from '../../../../language/model/constraint';
import type { StatementView } from '../statement-view';
import type { Lookout, Remark, WarningCheck } from '../warning-check';

export const dataLoss: WarningCheck = {
  kind: 'data-loss',
  warnsOf:
    'A property is overwritten or removed and nothing has copied it, or a renaming drops relationships or properties.',
  start: ({ schema }) => new DataLossLookout(schema.constraints),
};

const keyOn = (label: string, key: string): string => JSON.stringify([label, key]);

const nameOf = (expression: Expression): string | undefined =>
  expression.kind === 'variable' ? expression.name : undefined;

const usesVariable = (tree: unknown, name: string): boolean =>
  findAll(tree, 'variable').some((each) => each.name === name);

function readsEveryKey(node: SyntaxNode): boolean {
  if (node.kind === 'call') return node.name === 'properties';
  if (node.kind === 'setAll') return node.value.kind === 'variable';
  return node.kind === 'mapProjection' && node.all;
}

/** Whether a MATCH asks only for what lacks the key. */
function matchesAbsenceOf(key: string, statement: StatementView): boolean {
  return statement
    .clausesOf('match')
    .some(({ where }) => where?.kind === 'isNull' && findAll(where, 'property')[0]?.key === key);
}

/** Whether the statement picks out particular nodes or relationships, and not all of a kind. */
function looksUp(target: Expression, statement: StatementView): boolean {
  if (statement.patternsOf(target).some(({ properties }) => properties)) return true;
  return findAll(statement.clausesOf('match'), 'comparison').some(({ operator }) => operator === '=');
}

function lossBySettingAll({ target, value, replace }: SetItem & { kind: 'setAll' }): string | undefined {
  const mayKeepOwn = findAll(value, 'mapProjection').length > 0 || findAll(value, 'call').length > 0;
  if (!replace || mayKeepOwn) return undefined;
  return `this replaces all properties of ${nameOf(target)}, and those that it does not list are lost. += would keep them`;
}

const writesBesideDeletes = ({ clauses }: StatementView): SyntaxNode[] =>
  clauses.filter((clause) => isWriteClause(clause) && clause.kind !== 'delete');

function lossByReplacingNode(name: string, statement: StatementView): string | undefined {
  const makesNode = findAll(statement.clausesOf('create', 'merge'), 'node').some(({ labels }) => labels);
  const isCopied = makesNode && usesVariable(writesBesideDeletes(statement), name);
  const movesAll = findAll(statement.query, 'relationship').some(({ labels, variable }) => !labels && variable);
  if (!isCopied || movesAll) return undefined;
  return `this copies ${name} to a new node and deletes it, with every relationship that it has not moved`;
}

/** Whether the statement makes a relationship between the ends of one that it matched. */
function reconnectsEndsOf(old: RelationshipPattern, statement: StatementView): boolean {
  const path = findAll(statement.clausesOf('match'), 'path').find(({ relationships }) => relationships.includes(old));
  if (!path) return false;
  const position = path.relationships.indexOf(old);
  const ends = path.nodes.slice(position, position + 2).map(({ variable }) => variable);
  return findAll(statement.clausesOf('create', 'merge'), 'path').some(
    ({ nodes }) => nodes.length === 2 && ends.every((end) => end && nodes.some(({ variable }) => variable === end)),
  );
}

function lossByReplacingRelationship(
  name: string,
  old: RelationshipPattern,
  statement: StatementView,
): string | undefined {
  if (!reconnectsEndsOf(old, statement)) return undefined;
  const { query } = statement;
  const mayCopy = [writesBesideDeletes(statement), findAll(query, 'property'), findAll(query, 'call')];
  if (usesVariable(mayCopy, name)) return undefined;
  const type = requiredLabels(old.labels).join() || 'relationship';
  return `this replaces each ${type} without copying its properties`;
}

/** A statement that makes something new in the place of what it deletes may leave part of it behind. */
function lossByDeleting(target: Expression, clause: ClauseOf<'delete'>, statement: StatementView): string | undefined {
  const name = nameOf(target);
  const pattern = statement.patternsOf(target).at(0);
  if (name === undefined || !pattern) return undefined;
  if (pattern.kind === 'relationship') return lossByReplacingRelationship(name, pattern, statement);
  return clause.detach ? lossByReplacingNode(name, statement) : undefined;
}

class DataLossLookout implements Lookout {
  /** Labels or types, each with a key that the schema or an earlier migration has shown it to have. */
  private readonly knownKeys = new Set<string>();
  /** The keys that some statement so far has read, for something other than a test of whether they are there. */
  private readonly copiedKeys = new Set<string>();
  /** Whether a statement of this migration has read all the properties of something. */
  private hasCopiedAll = false;

  constructor(constraints: readonly Constraint[]) {
    for (const { label, keys } of constraints) {
      for (const key of keys) this.knownKeys.add(keyOn(label, key));
    }
  }

  inStatement(statement: StatementView): Remark[] {
    this.noteCopies(statement);
    const remarks: Remark[] = [];
    for (const { item, clause } of statement.items) {
      const message = this.lossBySetting(item, statement);
      if (message) remarks.push({ message, location: statement.locate(clause) });
    }
    for (const clause of statement.clausesOf('delete')) {
      for (const target of clause.targets) {
        const message = lossByDeleting(target, clause, statement);
        if (message) remarks.push({ message, location: statement.locate(clause) });
      }
    }
    return remarks;
  }

  learnFrom(statements: StatementView[]): void {
    this.hasCopiedAll = false;
    for (const statement of statements) {
      this.learnKeysOfPatterns(statement);
      this.learnKeysOfItems(statement);
    }
  }

  private noteCopies({ query }: StatementView): void {
    const onlyTested = new Set<SyntaxNode>(findAll(query, 'isNull').map(({ operand }) => operand));
    for (const node of descendants(query)) {
      if (node.kind === 'property' && !onlyTested.has(node)) this.copiedKeys.add(node.key);
      if (readsEveryKey(node)) this.hasCopiedAll = true;
    }
  }

  private learnKeysOfPatterns({ query }: StatementView): void {
    for (const { labels, properties } of findAll(query, 'node')) {
      if (properties?.kind !== 'map') continue;
      for (const label of requiredLabels(labels)) {
        for (const { key } of properties.entries) this.knownKeys.add(keyOn(label, key));
      }
    }
  }

  private learnKeysOfItems(statement: StatementView): void {
    for (const { item } of statement.items) {
      if (item.kind !== 'setProperty') continue;
      const isRemoval = constantOf(item.value) === null;
      for (const label of statement.labelsOf(item.target)) {
        if (isRemoval) this.knownKeys.delete(keyOn(label, item.key));
        else this.knownKeys.add(keyOn(label, item.key));
      }
    }
  }

  private lossBySetting(item: SetItem, statement: StatementView): string | undefined {
    if (statement.patternsOf(item.target).length === 0) return undefined;
    switch (item.kind) {
      case 'setLabels':
      case 'setDynamic':
        return undefined;
      case 'setAll':
        return lossBySettingAll(item);
      case 'setProperty':
        if (this.copiedKeys.has(item.key)) return undefined;
        if (constantOf(item.value) === null) return this.lossByRemoving(item.key, statement);
        return this.lossByOverwriting(item, statement);
    }
  }

  private lossByRemoving(key: string, statement: StatementView): string | undefined {
    if (this.hasCopiedAll || matchesAbsenceOf(key, statement)) return undefined;
    return `this removes ${key}, and no statement has copied it`;
  }

  private lossByOverwriting(item: SetItem & { kind: 'setProperty' }, statement: StatementView): string | undefined {
    const { target, key, value } = item;
    const name = nameOf(target);
    const isKnown = statement.labelsOf(target).some((label) => this.knownKeys.has(keyOn(label, key)));
    if (!isKnown || looksUp(target, statement)) return undefined;
    const mentionsKey = findAll(statement.query, 'property').some(
      (read) => read.key === key && nameOf(read.subject) === name,
    );
    // A value that comes from a neighbour is a cache, which is meant to be refreshed.
    const isDerived = findAll(value, 'variable').some((each) => each.name !== name);
    if (mentionsKey || isDerived) return undefined;
    return `this overwrites ${key} wherever it is already set, and no statement has copied it`;
  }
}
