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
import { ListsByName } from './lists-by-name';

/** A label or type that something has at some time, and the rule that says so if one is needed. */
interface KnownName {
  name: string;
  by?: Rule;
}

/** What is known of some nodes and relationships. */
type Typing = Map<Term, KnownName[]>;

/** By the label or type that they are about. */
interface TypingRules {
  disjoint: ListsByName<Rule>;
  endpoints: ListsByName<{ rule: Rule; ends: Endpoints }>;
}

const typingRulesAmong = byItems((given: readonly Rule[]) => {
  const rules: TypingRules = { disjoint: new ListsByName(), endpoints: new ListsByName() };
  for (const rule of given) {
    if (rule.body.kind !== 'pattern') continue;
    const { disjoint, endpoints } = rule.body;
    for (const label of disjoint ?? []) rules.disjoint.add(label, rule);
    if (endpoints) rules.endpoints.add(endpoints.type, { rule, ends: endpoints });
  }
  return rules;
});

/** The labels that `guard` shows the node of each of its rows to have had. */
const labelsShownBy = (guard: Term, node: Term): string[] =>
  marksOf(node, guard).flatMap((mark) => ('label' in mark ? mark.label : []));

/** Whether it creates relationships only between nodes that have had these labels. Their loss is a threat of its own. */
function createsOnlyFitting(update: Update, { from, to }: Endpoints): boolean {
  if (update.kind !== 'create' || !update.site.ends) return false;
  const { ends, when } = update.site;
  const fits = (node: Term, wanted: string[]): boolean => {
    const labels = node.op.kind === 'created' ? node.op.site.labels : labelsShownBy(when, node);
    return wanted.every((label) => labels.includes(label));
  };
  return fits(ends[0], from) && fits(ends[1], to);
}

/** Whether the updates can give one node two of these labels. */
export function mayJoinLabels(updates: readonly Update[], labels: ReadonlySet<string>): boolean {
  return updates.some((update) => {
    if (update.kind === 'label') return update.present && labels.has(update.label);
    return update.kind === 'create' && update.site.labels.filter((each) => labels.has(each)).length > 1;
  });
}

export class LabelTypes {
  /** The rules that have settled something. */
  readonly used = new Set<Rule>();
  private readonly rules: TypingRules;
  private readonly addedLabels = new Set<string>();
  private readonly createdTypes = new Set<string>();
  /** The sets of several labels that created nodes have, each once. */
  private readonly labelSets = new Map<string, Set<string>>();
  private updatesLearnt = 0;
  /** Each constraint on a key asks the same about a write to it. */
  private lastAsked?: { target: Term; guard: Term; labels: string[] };

  /** `given` hold before the first update. */
  constructor(given: Rule[]) {
    this.rules = typingRulesAmong(given);
  }

  /** Answers hold up to the last of these updates. Those that it has seen before must not have changed. */
  learn(updates: readonly Update[]): void {
    for (const update of updates.slice(this.updatesLearnt)) {
      if (update.kind === 'label' && update.present) this.addedLabels.add(update.label);
      if (update.kind !== 'create') continue;
      const { sort, labels } = update.site;
      if (sort === 'relationship') this.createdTypes.add(labels[0]);
      else if (labels.length > 1) this.labelSets.set(JSON.stringify(labels), new Set(labels));
    }
    this.updatesLearnt = updates.length;
  }

  /** Whether two labels that no node has together at the start stay so. */
  stayApart(a: string, b: string): boolean {
    if (this.addedLabels.has(a) || this.addedLabels.has(b)) return false;
    for (const labels of this.labelSets.values()) {
      if (labels.has(a) && labels.has(b)) return false;
    }
    return true;
  }

  /** Whether the `target` of a row that satisfies `guard` never has this label or type. */
  neverHas(target: Term, guard: Term, name: string): boolean {
    if (target.op.kind === 'created') return this.isBornWithout(target.op.site.labels, { name });
    return this.rulesOut(guard, new Map([[target, [{ name }]]]));
  }

  /** Labels that the `target` of every row that satisfies `guard` has had. */
  labelsOf(target: Term, guard: Term): string[] {
    if (this.lastAsked?.target !== target || this.lastAsked.guard !== guard) {
      this.lastAsked = { target, guard, labels: labelsShownBy(guard, target) };
    }
    return this.lastAsked.labels;
  }

  /** Whether the effects can turn a formula with these reads from true to false. `endpoints` are those that it demands. */
  mayFalsify(effects: Effects, reads: Read[], endpoints?: Endpoints): boolean {
    return reads.some((read) => this.mayHarm(effects, read, endpoints));
  }

  private mayHarm(effects: Effects, read: Read, endpoints: Endpoints | undefined): boolean {
    let namesRead: KnownName[][] | undefined;
    return effects.threaten(read, (update) => {
      if (endpoints?.areEnough && createsOnlyFitting(update, endpoints)) return false;
      if (update.kind === 'create' || read.subjects.length === 0) return true;
      namesRead ??= read.subjects.map((subject) => this.namesOf(subject, read.guards));
      return this.canWriteTo(update, namesRead);
    });
  }

  /** Whether the update can apply to something with these names: one list for a node, three for a relationship and its ends. */
  private canWriteTo(update: Exclude<Update, { kind: 'create' }>, names: KnownName[][]): boolean {
    const written = update.kind === 'deleteRelationships' ? [...update.ends, update.subject] : [update.subject];
    const typing = new Map(written.map((element, index) => [element, names[index]]));
    return !this.rulesOut(update.when, typing);
  }

  /** The labels or type that an element has if the atoms hold. */
  private namesOf(element: Term, atoms: readonly Term[]): KnownName[] {
    const known: KnownName[] = [];
    for (const { op, args } of atoms) {
      if (op.kind === 'label' && args[0] === element) known.push({ name: op.label });
      if (op.kind !== 'edge' || op.type === undefined) continue;
      const [from, to, relationship] = args;
      if (relationship === element) known.push({ name: op.type });
      // A relationship that the migration creates need not obey the rules.
      if (this.createdTypes.has(op.type)) continue;
      for (const { rule, ends } of this.rules.endpoints.get(op.type)) {
        if (from === element) for (const name of ends.from) known.push({ name, by: rule });
        if (to === element) for (const name of ends.to) known.push({ name, by: rule });
      }
    }
    return known;
  }

  /** Whether `condition` is false of all elements that have the names that `typing` gives them. */
  private rulesOut(condition: Term, typing: Typing): boolean {
    let partsLeft = LIMITS.proofs.conditionParts;
    const isFalse = (part: Term): boolean => {
      partsLeft--;
      if (partsLeft < 0) return false;
      const { kind } = part.op;
      if (kind === 'and' || kind === 'exists') return part.args.some(isFalse);
      if (kind === 'or') return part.args.every(isFalse);
      if (kind === 'label' || kind === 'edge' || kind === 'same') return this.rulesOutAtom(part, typing);
      return false;
    };
    return isFalse(condition);
  }

  private rulesOutAtom(atom: Term, typing: Typing): boolean {
    return atom.args.some((element, index) => {
      const known = typing.get(element);
      if (!known) return false;
      const other = atom.op.kind === 'same' ? atom.args[1 - index].op : undefined;
      if (other?.kind === 'created') return known.some((each) => this.isBornWithout(other.site.labels, each));
      const demanded = this.namesOf(element, [atom]);
      return demanded.some((name) => known.some((each) => this.excludeEachOther(name, each, element)));
    });
  }

  private excludeEachOther(a: KnownName, b: KnownName, element: Term): boolean {
    if (a.name === b.name) return false;
    if (element.sort === 'relationship') return true;
    const { disjoint } = this.rules;
    const rule = disjoint.get(a.name).find((each) => disjoint.get(b.name).includes(each));
    if (!rule || !this.stayApart(a.name, b.name)) return false;
    this.used.add(rule);
    if (a.by) this.used.add(a.by);
    if (b.by) this.used.add(b.by);
    return true;
  }

  /** Whether a node or relationship that is created with these names can never have the other. */
  private isBornWithout(names: string[], { name, by }: KnownName): boolean {
    if (names.includes(name) || this.addedLabels.has(name)) return false;
    if (by) this.used.add(by);
    return true;
  }
}
