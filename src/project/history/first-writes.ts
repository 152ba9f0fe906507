// Which labels and types a migration is the first to write. That the database has none of them yet is a condition.
import { descendants, findAll, requiredLabels, type SyntaxNode, writesData } from '../../language/cypher/walk';
import { leafSteps, type Migration, type Rule, type Step, treeOf } from '../../language/model/migration';
import type { Schema } from '../../language/model/schema';
import { vocabularyIn } from '../../language/model/vocabulary';

export interface Name {
  kind: 'label' | 'type';
  name: string;
}

const labelNamed = (name: string): Name => ({ kind: 'label', name });
const typeNamed = (name: string): Name => ({ kind: 'type', name });
const keyOf = ({ kind, name }: Name): string => `${kind} ${name}`;

function namesMentioned(tree: object): Name[] {
  const { labels, types } = vocabularyIn(tree);
  return [...labels.map(labelNamed), ...types.map(typeNamed)];
}

const namesInRules = (rules: Rule[]): Name[] => namesMentioned(rules.map(({ body }) => treeOf(body)));

function namesInPatterns(tree: unknown): Name[] {
  return descendants(tree, ({ kind }) => kind !== 'subquery').flatMap((node) => {
    if (node.kind === 'node') return requiredLabels(node.labels).map(labelNamed);
    if (node.kind === 'relationship') return requiredLabels(node.labels).map(typeNamed);
    return [];
  });
}

function labelsSet(items: unknown): Name[] {
  return findAll(items, 'setLabels').flatMap((item) => requiredLabels(item.labels).map(labelNamed));
}

/** What a clause puts on a node or relationship, leaving aside the clauses inside it. */
function namesWritten(node: SyntaxNode): Name[] {
  if (node.kind === 'create') return namesInPatterns(node.patterns);
  if (node.kind === 'merge') return [...namesInPatterns(node.pattern), ...labelsSet([node.onCreate, node.onMatch])];
  return node.kind === 'set' ? labelsSet(node.items) : [];
}

/** The names of the matched nodes and relationships on which a statement sets properties. */
function namesUpdated(statement: object): Name[] {
  const targets: string[] = [];
  for (const node of descendants(statement)) {
    const setsProperties = node.kind === 'setProperty' || node.kind === 'setAll';
    if (setsProperties && node.target.kind === 'variable') targets.push(node.target.name);
  }
  if (targets.length === 0) return [];
  const updated = descendants(findAll(statement, 'match')).filter((node) => {
    const isElement = node.kind === 'node' || node.kind === 'relationship';
    return isElement && node.variable !== undefined && targets.includes(node.variable);
  });
  return namesInPatterns(updated);
}

/** The names that a step writes, in order. On the way, those that it must match are added to `matched`. */
function* writesOf(step: Step & { kind: 'cypher' | 'dl' }, matched: Set<string>): Generator<Name> {
  if (step.kind === 'dl') {
    yield* namesMentioned(step.action);
    return;
  }
  if (!writesData(step.statement)) return;
  for (const node of descendants(step.statement, ({ kind }) => kind !== 'subquery')) {
    if (node.kind === 'match' && !node.optional) {
      for (const name of namesInPatterns(node.patterns)) matched.add(keyOf(name));
    } else {
      yield* namesWritten(node);
    }
  }
}

export class FirstWrites {
  private readonly inUse = new Set<string>();

  constructor({ constraints, indexes }: Schema, invariants: Rule[]) {
    for (const { entity, label } of [...constraints, ...indexes.flatMap(({ coverage }) => coverage ?? [])]) {
      this.note([entity === 'node' ? labelNamed(label) : typeNamed(label)]);
    }
    for (const { enforced } of constraints) {
      if (enforced) this.note([labelNamed(enforced)]);
    }
    this.note(namesInRules(invariants));
  }

  private note(names: Name[]): void {
    for (const name of names) this.inUse.add(keyOf(name));
  }

  /**
   * Takes the migrations in order. A name that the migration must match before it writes it is no first write either:
   * to assume that away would be to assume that the statement does nothing.
   */
  add({ steps, requires }: Migration): Name[] {
    this.note(namesInRules(requires));
    const matched = new Set<string>();
    const first: Name[] = [];
    for (const step of leafSteps(steps)) {
      for (const name of writesOf(step, matched)) {
        if (!this.inUse.has(keyOf(name)) && !matched.has(keyOf(name))) first.push(name);
        this.note([name]);
      }
      if (step.kind === 'cypher') this.note(namesUpdated(step.statement));
    }
    return first;
  }
}
