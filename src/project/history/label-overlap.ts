// Which labels the project itself suggests can meet on one node. Any other two are assumed apart, as a condition.
import { digestOf } from '../../base/digest';
import type { Expression } from '../../language/cypher/ast';
import { descendants, findAll, requiredLabels } from '../../language/cypher/walk';
import type { DlNode } from '../../language/dl/ast';
import type { Constraint } from '../../language/model/constraint';
import { leafSteps, type Migration, type Rule, treeOf } from '../../language/model/migration';

/** Stands for every label, as the partner of one that a migration puts on nodes of any kind. */
const ANY = '';

const variableIn = (expression: Expression): string | undefined =>
  expression.kind === 'variable' ? expression.name : undefined;

export class LabelOverlap {
  /** Any two labels of a group may meet. */
  private groups: string[][] = [];
  /** For each label, the numbers of its groups. */
  private groupsOf = new Map<string, Set<number>>();
  /** How many of the groups are its own. A snapshot shares the two above, and ignores what is added to them later. */
  private count = 0;
  /** Equal for two that have learnt the same. */
  digest = '';

  /** What is known now, which stays as it is when this learns more. */
  snapshot(): Pick<LabelOverlap, 'allows' | 'exceeds' | 'digest'> {
    return Object.assign(new LabelOverlap(), this);
  }

  private knows(a: string, b: string): boolean {
    const groupsOfA = this.groupsOf.get(a);
    const groupsOfB = this.groupsOf.get(b);
    if (!groupsOfA || !groupsOfB) return false;
    for (const group of groupsOfA) {
      if (group < this.count && groupsOfB.has(group)) return true;
    }
    return false;
  }

  allows(a: string, b: string): boolean {
    return a === b || this.knows(a, ANY) || this.knows(b, ANY) || this.knows(a, b);
  }

  /** Whether this lets two labels meet that the other does not. */
  exceeds(other: Pick<LabelOverlap, 'allows'>): boolean {
    return this.groups.slice(0, this.count).some((group) => group.some((a) => group.some((b) => !other.allows(a, b))));
  }

  private join(labels: string[]): void {
    const group = [...new Set(labels)];
    if (group.every((a) => group.every((b) => a === b || this.knows(a, b)))) return;
    for (const label of group) {
      const numbers = this.groupsOf.get(label) ?? new Set<number>();
      numbers.add(this.count);
      this.groupsOf.set(label, numbers);
    }
    this.groups.push(group);
    this.count = this.groups.length;
    this.digest = digestOf([this.digest, group]);
  }

  private joinEach(some: string[], others: string[]): void {
    for (const a of some) for (const b of others) this.join([a, b]);
  }

  addRules(rules: Rule[]): void {
    for (const { body } of rules) {
      const named = descendants<DlNode | { kind: 'label'; name: string }>(treeOf(body));
      this.join(named.flatMap((node) => (node.kind === 'label' || node.kind === 'named' ? [node.name] : [])));
    }
  }

  addConstraints(constraints: Constraint[]): void {
    const implications = constraints.filter(({ requirement }) => requirement === 'label');
    for (const { label } of implications) {
      const implied = implications.filter((each) => each.label === label).flatMap(({ enforced }) => enforced ?? []);
      this.join([label, ...implied]);
    }
  }

  addMigration({ steps, requires, ensures }: Migration): void {
    this.addRules([...requires, ...ensures]);
    for (const step of leafSteps(steps)) {
      if (step.kind === 'cypher') this.addStatement(step.statement);
      else if (step.action.kind === 'updateLabel' && step.action.add) this.join([step.action.label, ANY]);
    }
  }

  private addStatement(statement: object): void {
    // The labels of each variable. An anonymous node has no entry.
    const known = new Map<string | undefined, string[]>();
    const learn = (variable: string | undefined, labels: string[]): void => {
      const all = [...(known.get(variable) ?? []), ...labels];
      if (variable !== undefined) known.set(variable, all);
      this.join(all);
    };
    for (const { variable, labels } of findAll(statement, 'node')) learn(variable, requiredLabels(labels));
    const matched = new Map(known);
    for (const { subject, labels } of findAll(statement, 'hasLabels')) {
      const tested = findAll(labels, 'label').map(({ name }) => name);
      // `n:A OR n:B` does not say that the two meet, only that each meets the labels in n's pattern.
      this.joinEach(tested, matched.get(variableIn(subject)) ?? []);
    }
    for (const { target, labels, present } of findAll(statement, 'setLabels')) {
      const variable = variableIn(target);
      const named = requiredLabels(labels);
      const isOfAnyKind = !matched.get(variable)?.length;
      if (present && isOfAnyKind) this.joinEach(named, [ANY]);
      learn(variable, named);
    }
  }
}
