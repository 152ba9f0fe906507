// Which labels and types a migration is the first to write. That the database has none of them yet is a condition.
import type { Clause } from '../../language/cypher/ast';
import { descendants, findAll, requiredLabels, writesData } from '../../language/cypher/walk';
import { leafSteps, type Migration, type Rule, type Step, treeOf } from '../../language/model/migration';
import type { Schema } from '../../language/model/schema';
import { vocabularyIn } from '../../language/model/vocabulary';

export interface Name {
  kind: 'label' | 'type';
  name: string;
}

const keyOf = ({ kind, name }: Name): string => `${kind} ${name}`;

function namesInPatterns(tree: unknown): Name[] {
  return descendants(tree, ({ kind }) => kind !== 'subquery').flatMap((node) => {
    if (node.kind !== 'node' && node.kind !== 'relationship') return [];
    return requiredLabels(node.labels).map((name): Name => ({ kind: node.kind === 'node' ? 'label' : 'type', name }));
  });
}

/** What a clause puts on a node or relationship, leaving aside the clauses inside it. */
function namesWritten(clause: Clause): Name[] {
  const items = clause.kind === 'set' ? clause.items : clause.kind === 'merge' ? [clause.onCreate, clause.onMatch] : [];
  const labels = findAll(items, 'setLabels').flatMap((item) => requiredLabels(item.labels));
  const patterns = clause.kind === 'create' ? clause.patterns : clause.kind === 'merge' ? [clause.pattern] : [];
  return [...namesInPatterns(patterns), ...labels.map((name): Name => ({ kind: 'label', name }))];
}

/** The names of the matched nodes and relationships on which a statement sets properties. */
function namesUpdated(statement: object): Name[] {
  const targets = descendants(statement).flatMap((node) =>
    (node.kind === 'setProperty' || node.kind === 'setAll') && node.target.kind === 'variable'
      ? [node.target.name]
      : [],
  );
  if (targets.length === 0) return [];
  const elements = descendants(findAll(statement, 'match')).filter(
    (node) => (node.kind === 'node' || node.kind === 'relationship') && targets.includes(node.variable ?? ' '),
  );
  return namesInPatterns(elements);
}

function namesInRules(rules: Rule[]): Name[] {
  const { labels, types } = vocabularyIn(rules.map(({ body }) => treeOf(body)));
  return [
    ...labels.map((name): Name => ({ kind: 'label', name })),
    ...types.map((name): Name => ({ kind: 'type', name })),
  ];
}

export class FirstWrites {
  private readonly inUse = new Set<string>();

  constructor({ constraints, indexes }: Schema, invariants: Rule[]) {
    for (const { entity, label } of [...constraints, ...indexes.flatMap(({ coverage }) => coverage ?? [])]) {
      this.note([{ kind: entity === 'node' ? 'label' : 'type', name: label }]);
    }
    this.note(constraints.flatMap(({ enforced }): Name[] => (enforced ? [{ kind: 'label', name: enforced }] : [])));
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
    const expected = new Set<string>();
    const first: Name[] = [];
    for (const step of leafSteps(steps)) {
      for (const name of this.writesOf(step, expected)) {
        if (!this.inUse.has(keyOf(name)) && !expected.has(keyOf(name))) first.push(name);
        this.note([name]);
      }
      if (step.kind === 'cypher') this.note(namesUpdated(step.statement));
    }
    return first;
  }

  private *writesOf(step: Step & { kind: 'cypher' | 'dl' }, expected: Set<string>): Generator<Name> {
    if (step.kind === 'dl') {
      const { labels, types } = vocabularyIn(step.action);
      yield* labels.map((name): Name => ({ kind: 'label', name }));
      yield* types.map((name): Name => ({ kind: 'type', name }));
    } else if (writesData(step.statement)) {
      for (const node of descendants(step.statement, ({ kind }) => kind !== 'subquery')) {
        if (node.kind === 'match' && !node.optional) {
          for (const name of namesInPatterns(node.patterns)) expected.add(keyOf(name));
        } else if (node.kind === 'create' || node.kind === 'merge' || node.kind === 'set') yield* namesWritten(node);
      }
    }
  }
}
