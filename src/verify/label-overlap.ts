// Which labels the project itself suggests can meet on one node. Any other two are assumed apart, as a condition.
import { descendants, findAll, requiredLabels } from '../cypher/walk';
import type { DlNode } from '../dl/ast';
import type { Constraint } from '../model/constraint';
import { leafSteps, type Migration, type Rule, treeOf } from '../model/migration';

export class LabelOverlap {
  private readonly partners = new Map<string, Set<string>>();
  /** Labels that a migration puts on nodes of any kind. */
  private readonly universal = new Set<string>();

  copy(): LabelOverlap {
    const copy = new LabelOverlap();
    for (const [label, partners] of this.partners) copy.partners.set(label, new Set(partners));
    for (const label of this.universal) copy.universal.add(label);
    return copy;
  }

  allows(a: string, b: string): boolean {
    return a === b || this.universal.has(a) || this.universal.has(b) || this.partners.get(a)?.has(b) === true;
  }

  private join(some: string[], others = some): void {
    const link = (a: string, b: string): unknown => this.partners.get(a)?.add(b) ?? this.partners.set(a, new Set([b]));
    for (const a of some) {
      for (const b of others) {
        link(a, b);
        link(b, a);
      }
    }
  }

  addRules(rules: Rule[]): void {
    for (const { body } of rules) {
      const named = descendants<DlNode | { kind: 'label'; name: string }>(treeOf(body));
      this.join(named.flatMap((node) => (node.kind === 'label' || node.kind === 'named' ? [node.name] : [])));
    }
  }

  addConstraints(constraints: Constraint[]): void {
    const implied = (label: string): string[] =>
      constraints.flatMap((each) =>
        each.requirement === 'label' && each.label === label ? (each.enforced ?? []) : [],
      );
    for (const { label, requirement } of constraints)
      if (requirement === 'label') this.join([label, ...implied(label)]);
  }

  addMigration({ steps, requires, ensures }: Migration): void {
    this.addRules([...requires, ...ensures]);
    for (const step of leafSteps(steps)) {
      if (step.kind === 'cypher') this.addStatement(step.statement);
      else if (step.action.kind === 'updateLabel' && step.action.add) this.universal.add(step.action.label);
    }
  }

  private addStatement(statement: object): void {
    const known = new Map<string, string[]>();
    const learn = (variable: string | undefined, labels: string[]): void => {
      const all = [...(known.get(variable ?? ' ') ?? []), ...labels];
      if (variable !== undefined) known.set(variable, all);
      this.join(all);
    };
    const nameOf = (expression: { kind: string; name?: string }): string | undefined =>
      expression.kind === 'variable' ? expression.name : undefined;
    for (const { variable, labels } of findAll(statement, 'node')) learn(variable, requiredLabels(labels));
    const matched = new Map(known);
    for (const { subject, labels } of findAll(statement, 'hasLabels')) {
      // `n:A OR n:B` does not say that the two meet, only that each meets the labels in n's pattern.
      this.join(
        findAll(labels, 'label').map(({ name }) => name),
        matched.get(nameOf(subject) ?? ' ') ?? [],
      );
    }
    for (const { target, labels, present } of findAll(statement, 'setLabels')) {
      const [name, named] = [nameOf(target), requiredLabels(labels)];
      if (present && !matched.get(name ?? ' ')?.length) named.forEach((label) => this.universal.add(label));
      learn(name, named);
    }
  }
}
