// Labels as types. A write to an Order cannot hurt a rule about Customers if `disjoint` keeps the two apart, and
// `endpoints` gives the ends of a relationship their labels. That settles most obligations before they are built.
//
// The rules are known to hold only at the start. But a label that no update adds is one that a node had from its birth.
import { LIMITS } from '../../base/limits';
import { byItems } from '../../base/remembering';
import type { Endpoints, Rule } from '../../language/model/migration';
import type { Effects, Read } from '../../logic/regression/polarity';
import type { Update } from '../../logic/terms/action';
import { marksOf } from '../../logic/terms/marks';
import type { Term } from '../../logic/terms/term';

/** A label or type that something has at some time, and the rule that says so if one is needed. */
interface Known {
  name: string;
  by?: Rule;
}

/** By the label or type that they are about. */
const typingRules = byItems((given: readonly Rule[]) => {
  const disjointRules = new Map<string, Rule[]>();
  const endpointRules = new Map<string, Rule[]>();
  const add = (rules: Map<string, Rule[]>, name: string, rule: Rule): void => {
    if (!rules.get(name)?.push(rule)) rules.set(name, [rule]);
  };
  for (const rule of given) {
    if (rule.body.kind !== 'pattern') continue;
    for (const label of rule.body.disjoint ?? []) add(disjointRules, label, rule);
    if (rule.body.endpoints) add(endpointRules, rule.body.endpoints.type, rule);
  }
  return { disjointRules, endpointRules };
});

/** The labels that the node of each row that satisfies `guard` has had. */
const labelsAt = (node: Term, guard: Term): string[] =>
  node.op.kind === 'created'
    ? node.op.site.labels
    : marksOf(node, guard).flatMap((mark) => ('label' in mark ? mark.label : []));

export class LabelTypes {
  /** The rules that have settled something. */
  readonly used = new Set<Rule>();
  private readonly disjointRules: ReadonlyMap<string, Rule[]>;
  private readonly endpointRules: ReadonlyMap<string, Rule[]>;
  private readonly addedLabels = new Set<string>();
  private readonly createdTypes = new Set<string>();
  /** The sets of several labels that created nodes have, each once. */
  private readonly labelSets = new Map<string, Set<string>>();
  private learnt = 0;
  /** Each constraint on a key asks the same about a write to it. */
  private lastAsked?: { target: Term; guard: Term; labels: string[] };

  /** `given` hold before the first update. */
  constructor(given: Rule[]) {
    ({ disjointRules: this.disjointRules, endpointRules: this.endpointRules } = typingRules(given));
  }

  /** Answers hold up to the last of these updates. Those that it has seen before must not have changed. */
  learn(updates: readonly Update[]): void {
    for (const update of updates.slice(this.learnt)) {
      if (update.kind === 'label' && update.present) this.addedLabels.add(update.label);
      if (update.kind !== 'create') continue;
      const { sort, labels } = update.site;
      if (sort === 'relationship') this.createdTypes.add(labels[0]);
      else if (labels.length > 1) this.labelSets.set(JSON.stringify(labels), new Set(labels));
    }
    this.learnt = updates.length;
  }

  /** Whether two labels that no node has together at the start stay so. */
  stayApart(a: string, b: string): boolean {
    if (this.addedLabels.has(a) || this.addedLabels.has(b)) return false;
    for (const labels of this.labelSets.values()) if (labels.has(a) && labels.has(b)) return false;
    return true;
  }

  private namesOf(element: Term, atoms: readonly Term[]): Known[] {
    const known: Known[] = [];
    for (const { op, args } of atoms) {
      if (op.kind === 'label' && args[0] === element) known.push({ name: op.label });
      if (op.kind !== 'edge' || op.type === undefined) continue;
      if (args[2] === element) known.push({ name: op.type });
      for (const by of this.createdTypes.has(op.type) ? [] : (this.endpointRules.get(op.type) ?? [])) {
        const ends = by.body.kind === 'pattern' ? by.body.endpoints : undefined;
        if (args[0] === element) for (const name of ends?.from ?? []) known.push({ name, by });
        if (args[1] === element) for (const name of ends?.to ?? []) known.push({ name, by });
      }
    }
    return known;
  }

  private exclude(a: Known, b: Known, element: Term): boolean {
    if (a.name === b.name) return false;
    if (element.sort === 'relationship') return true;
    const rule = this.disjointRules.get(a.name)?.find((each) => this.disjointRules.get(b.name)?.includes(each));
    if (!rule || !this.stayApart(a.name, b.name)) return false;
    for (const each of [rule, a.by, b.by]) if (each) this.used.add(each);
    return true;
  }

  /** Whether a node or relationship that is created with these names can never have the other. */
  private isBornWithout(names: string[], { name, by }: Known): boolean {
    const isSo = !names.includes(name) && !this.addedLabels.has(name);
    if (isSo && by) this.used.add(by);
    return isSo;
  }

  /** Whether `condition` is false of all elements that have the names that `typing` gives them. */
  private rulesOut(condition: Term, typing: Map<Term, Known[]>): boolean {
    let partsLeft = LIMITS.proofs.conditionParts;
    const isFalse = (part: Term): boolean => {
      if (--partsLeft < 0) return false;
      const { op, args } = part;
      if (op.kind === 'and' || op.kind === 'exists') return args.some(isFalse);
      if (op.kind === 'or') return args.every(isFalse);
      if (op.kind !== 'label' && op.kind !== 'edge' && op.kind !== 'same') return false;
      return args.some((element, index) => {
        const known = typing.get(element);
        if (!known) return false;
        const other = op.kind === 'same' ? args[1 - index].op : undefined;
        if (other?.kind === 'created') return known.some((each) => this.isBornWithout(other.site.labels, each));
        return this.namesOf(element, [part]).some((own) => known.some((each) => this.exclude(own, each, element)));
      });
    };
    return isFalse(condition);
  }

  /** Whether the `target` of a row that satisfies `guard` never has this label or type. */
  neverHas(target: Term, guard: Term, name: string): boolean {
    if (target.op.kind === 'created') return this.isBornWithout(target.op.site.labels, { name });
    return this.rulesOut(guard, new Map([[target, [{ name }]]]));
  }

  labelsOf(target: Term, guard: Term): string[] {
    if (this.lastAsked?.target !== target || this.lastAsked.guard !== guard) {
      const labels = marksOf(target, guard).flatMap((mark) => ('label' in mark ? mark.label : []));
      this.lastAsked = { target, guard, labels };
    }
    return this.lastAsked.labels;
  }

  private canReach(update: Update, { subjects }: Read, names: () => Known[][]): boolean {
    if (update.kind === 'create' || subjects.length === 0) return true;
    const written = update.kind === 'deleteRelationships' ? [...update.ends, update.subject] : [update.subject];
    const typing = new Map(written.map((each, index) => [each, names()[index]]));
    return !this.rulesOut(update.when, typing);
  }

  /** Whether the effects can turn a formula with these reads from true to false. `endpoints` are those that it demands. */
  mayFalsify(effects: Effects, reads: Read[], endpoints?: Endpoints): boolean {
    return reads.some((read) => {
      let known: Known[][] | undefined;
      const names = (): Known[][] => (known ??= read.subjects.map((each) => this.namesOf(each, read.guards)));
      const isHarmful = (update: Update): boolean =>
        !(endpoints?.areEnough && createsOnlyFitting(update, endpoints)) && this.canReach(update, read, names);
      return effects.threaten(read, isHarmful);
    });
  }
}

/** Whether it creates relationships only between nodes that have had these labels. Their loss is a threat of its own. */
function createsOnlyFitting(update: Update, { from, to }: Endpoints): boolean {
  if (update.kind !== 'create' || !update.site.ends) return false;
  const { ends, when } = update.site;
  return [from, to].every((wanted, side) => {
    const labels = labelsAt(ends[side], when);
    return wanted.every((label) => labels.includes(label));
  });
}

/** Whether the updates can give one node two of these labels. */
export function mayJoinLabels(updates: readonly Update[], labels: ReadonlySet<string>): boolean {
  return updates.some((update) => {
    if (update.kind === 'label') return update.present && labels.has(update.label);
    return update.kind === 'create' && update.site.labels.filter((each) => labels.has(each)).length > 1;
  });
}
