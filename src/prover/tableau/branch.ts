// One branch of a tableau: the facts so far about some witnesses, and all that follows from them without a guess.
// A witness is a free variable. Two may turn out to be one, and then the newer is replaced by the older.
import { nameIn, symbolOf } from '../../logic/terms/action';
import { alive, edge, isNowhere, nowhere, same } from '../../logic/terms/atoms';
import { anyOf, not } from '../../logic/terms/boolean';
import { substitute } from '../../logic/terms/rewrite';
import { conjuncts, type ElementSort, FALSE, numberedVariable, type Term, TRUE } from '../../logic/terms/term';
import { clashAmongBounds } from './bounds';
import { type Forms, guardsOf, positionsIn, variableOf } from './forms';
import { NO_REASON, type Reason } from './reasons';
import { atomOf, consequenceOf, impliedBy, isTelling, withSignOf } from './value-facts';

export interface Fact {
  formula: Term;
  reason: Reason;
}

/** The members of a waiting `or` that may still hold, and why one of them must. */
export interface Options {
  options: Term[];
  reason: Reason;
}

/** What all the branches of one tableau share. */
export interface BranchContext {
  forms: Forms;
  /** The node that stands for null, and the named ones, which an earlier statement may have deleted. */
  perhapsMissing: Term[];
  /** The assumptions that can matter once something has this label or type. */
  about(symbol: string): Fact[];
  /** Why no node has both labels, if that is so. */
  keepsApart(a: string, b: string): Reason | undefined;
  /** Throws when the tableau has done enough. */
  step(count: number): void;
  /** Allows more steps, if this `and` or `or` is long. */
  makeRoomFor(junction: Term): void;
}

const isUniversal = ({ op, args }: Term): boolean => op.kind === 'not' && args[0].op.kind === 'exists';

/** Such a fact is done with once its parts, one member or a witness are there. */
const isBrokenDown = ({ op }: Term): boolean => op.kind === 'and' || op.kind === 'or' || op.kind === 'exists';

/** A new field must be copied in `guessing`, and one that holds facts must be filtered in `merge`. */
export class Branch {
  /** Set once the facts contradict each other. */
  clash?: Reason;
  facts = new Map<Term, Reason>();
  /** Oldest first. Beside the witnesses, it has the positions that the facts name. */
  elements: Term[] = [];
  /** The facts that are an `or` or an `exists`, and that nothing satisfies yet. */
  waiting: Term[] = [];
  /** The label atoms that hold, and the edge atoms. */
  labels: Term[] = [];
  edges: Term[] = [];
  /** The atoms and negated atoms that are about values, or that the tableau cannot look into. */
  values: Term[] = [];
  /** Those among `values` that can say something of other facts. */
  private telling: Term[] = [];
  private universals: Term[] = [];
  /** The labels and types whose assumptions have been brought in. */
  private symbols = new Set<string>();
  /** The witnesses that have turned out to be another element. */
  private merged = new Map<Term, { older: Term; reason: Reason }>();
  /** Guesses that failed. Their negations are not spelt out, which would only give more to guess at. */
  private failed = new Map<Term, Reason>();
  private witnessCount = 0;
  /** How many of the universals have met all elements since the last new element, label or edge. */
  private instantiated = 0;
  private hasNewBounds = false;
  /** Added, and not yet recorded. */
  private queue: Fact[] = [];

  constructor(private readonly context: BranchContext) {}

  /** A copy on which one member of a waiting `or` holds. */
  guessing(clause: Term, member: Term, reason: Reason): Branch {
    this.context.step(1 + (this.facts.size >> 4));
    const copy = new Branch(this.context);
    copy.facts = new Map(this.facts);
    copy.elements = [...this.elements];
    copy.waiting = this.waiting.filter((each) => each !== clause);
    copy.labels = [...this.labels];
    copy.edges = [...this.edges];
    copy.values = [...this.values];
    copy.telling = [...this.telling];
    copy.universals = [...this.universals];
    copy.symbols = new Set(this.symbols);
    copy.merged = new Map(this.merged);
    copy.failed = new Map(this.failed);
    copy.witnessCount = this.witnessCount;
    copy.instantiated = this.instantiated;
    copy.add(member, reason);
    return copy;
  }

  add(formula: Term, reason: Reason): void {
    if (formula !== TRUE) this.queue.push({ formula, reason });
  }

  /** For a fact of this branch. */
  reasonFor(fact: Term): Reason {
    return this.facts.get(fact) as Reason;
  }

  ruleOut(guess: Term, reason: Reason): void {
    const isAtomic = guess.height === 0 && guess.op.kind !== 'and';
    if (isAtomic) this.add(not(guess), reason);
    else this.failed.set(guess, reason);
  }

  newWitness(sort: ElementSort): Term {
    const witness = numberedVariable('witness', this.witnessCount, sort);
    this.witnessCount++;
    this.addElement(witness);
    return witness;
  }

  private addElement(element: Term): void {
    this.elements.push(element);
    this.instantiated = 0;
  }

  /** What a witness has turned out to be. */
  resolved(witness: Term): Term {
    const merger = this.merged.get(witness);
    return merger ? this.resolved(merger.older) : witness;
  }

  /** Gives a waiting `exists` new witnesses, unless some that are there satisfy it. */
  meet(demand: Term): void {
    this.waiting = this.waiting.filter((each) => each !== demand);
    if (!this.isMet(demand)) this.addWitnessFor(demand, this.reasonFor(demand));
  }

  private addWitnessFor(quantifier: Term, reason: Reason): void {
    const witness = this.newWitness(variableOf(quantifier).sort as ElementSort);
    for (const part of conjuncts(this.context.forms.instance(quantifier, witness))) {
      if (part.op.kind === 'exists') this.addWitnessFor(part, reason);
      else this.add(part, reason);
    }
  }

  private isMet(formula: Term): boolean {
    const { op, args } = formula;
    if (op.kind === 'and') return args.every((arg) => this.isMet(arg));
    if (op.kind === 'or') return args.some((arg) => this.isMet(arg));
    if (op.kind !== 'exists') return formula === TRUE || this.facts.has(formula);
    return this.candidatesFor(formula).some((each) => this.isMet(this.context.forms.instance(formula, each)));
  }

  /** Cheaper than `isMet`, since it does not look into quantifiers. */
  private isKnown(formula: Term): boolean {
    return this.facts.has(formula) || (formula.op.kind === 'and' && formula.args.every((arg) => this.facts.has(arg)));
  }

  private whyFalse(formula: Term): Reason | undefined {
    const own = this.facts.get(not(formula)) ?? this.failed.get(formula);
    if (own !== undefined || formula.op.kind !== 'and') return own;
    for (const arg of formula.args) {
      const reason = this.facts.get(not(arg));
      if (reason !== undefined) return reason;
    }
    return undefined;
  }

  optionsOf(clause: Term): Options {
    this.context.step(1 + (clause.args.length >> 2));
    let reason = this.reasonFor(clause);
    const options: Term[] = [];
    for (const member of clause.args) {
      const excluded = this.whyFalse(member);
      if (excluded === undefined) options.push(member);
      else reason |= excluded;
    }
    return { options, reason };
  }

  /** Draws conclusions until there are no more, or until they clash. */
  saturate(): void {
    do {
      this.recordQueue();
      if (this.clash !== undefined) return;
      this.checkBounds();
      this.followClauses();
      if (this.queue.length === 0) this.instantiate();
    } while (this.queue.length > 0);
  }

  /** The queue grows while it is read. */
  private recordQueue(): void {
    for (let index = 0; index < this.queue.length && this.clash === undefined; index++) {
      const { formula, reason } = this.queue[index];
      this.record(formula, reason);
    }
    this.queue = [];
  }

  private checkBounds(): void {
    if (!this.hasNewBounds) return;
    this.hasNewBounds = false;
    const clashing = clashAmongBounds(this.values);
    if (!clashing) return;
    let reason = NO_REASON;
    for (const fact of clashing) reason |= this.reasonFor(fact);
    this.add(FALSE, reason);
  }

  private followClauses(): void {
    const stillWaiting: Term[] = [];
    for (const fact of this.waiting) {
      const isSettled = fact.op.kind === 'or' && this.settle(fact);
      if (!isSettled) stillWaiting.push(fact);
    }
    this.waiting = stillWaiting;
  }

  /** Deals with an `or` that needs no guess: a member holds, or at most one can. False for any other. */
  private settle(clause: Term): boolean {
    if (clause.args.some((member) => this.isKnown(member))) return true;
    const { options, reason } = this.optionsOf(clause);
    if (options.length > 1) return false;
    this.add(options[0] ?? FALSE, reason);
    return true;
  }

  /** States each universal of the elements that it can be about. */
  private instantiate(): void {
    const fresh = this.universals.slice(this.instantiated);
    this.instantiated = this.universals.length;
    for (const universal of fresh) {
      const [quantifier] = universal.args;
      for (const element of this.candidatesFor(quantifier)) {
        const instance = not(this.context.forms.instance(quantifier, element));
        if (!this.facts.has(instance)) this.add(instance, this.reasonFor(universal));
      }
    }
  }

  /** The elements that satisfy a quantifier's guards. A label or edge that no fact asks for is taken to be absent. */
  private candidatesFor(quantifier: Term): Term[] {
    const variable = variableOf(quantifier);
    const guards = guardsOf(quantifier);
    this.context.step(1 + (this.elements.length >> 2));
    const candidates = this.elements.filter(
      (element) =>
        element.sort === variable.sort && guards.every((guard) => this.fits(guard, variable, element, quantifier.free)),
    );
    if (guards.length > 0) return candidates;
    const named = variable.sort === 'position' ? positionsIn(quantifier) : [];
    return [...new Set([...candidates, ...named, nowhere(variable.sort as ElementSort)])];
  }

  /**
   * Whether a fact has the form of the guard, with the element for its variable. Variables that are not `fixed` are
   * inner ones.
   */
  private fits(guard: Term, variable: Term, element: Term, fixed: readonly Term[]): boolean {
    const name = nameIn(guard);
    const place = guard.args.indexOf(variable);
    for (const fact of guard.op.kind === 'label' ? this.labels : this.edges) {
      if (fact.args[place] !== element || nameIn(fact) !== name) continue;
      if (guard.args.every((arg, index) => arg === fact.args[index] || !fixed.includes(arg))) return true;
    }
    return false;
  }

  private record(formula: Term, reason: Reason): void {
    this.context.step(1);
    const stale = formula.free.find((each) => this.merged.has(each));
    const merger = stale && this.merged.get(stale);
    if (merger) {
      this.record(substitute(formula, [stale], [merger.older]), reason | merger.reason);
      return;
    }
    if (formula === TRUE || this.facts.has(formula)) return;
    const opposed = formula === FALSE ? NO_REASON : this.facts.get(not(formula));
    if (opposed !== undefined) {
      this.clash = reason | opposed;
      return;
    }
    this.facts.set(formula, reason);
    switch (formula.op.kind) {
      case 'and':
        this.context.makeRoomFor(formula);
        for (const arg of formula.args) this.add(arg, reason);
        break;
      case 'or':
        this.context.makeRoomFor(formula);
        this.waiting.push(formula);
        break;
      case 'exists':
        this.waiting.push(formula);
        break;
      default:
        if (isUniversal(formula)) this.universals.push(formula);
        else this.recordAtom(formula, reason);
    }
  }

  private recordAtom(fact: Term, reason: Reason): void {
    const atom = atomOf(fact);
    const unfolded = this.context.forms.unfolded(atom);
    if (unfolded !== atom) {
      this.add(withSignOf(fact, unfolded), reason);
      return;
    }
    const { op, args } = atom;
    const isPositive = fact === atom;
    this.notePositions(atom);
    switch (op.kind) {
      case 'label':
        if (isPositive) this.recordLabel(fact, op.label, reason);
        break;
      case 'edge':
        if (isPositive) this.recordEdge(fact, op.type, reason);
        break;
      case 'alive':
        if (!isPositive) this.recordMissing(args[0], reason);
        break;
      case 'same':
        if (args[0].sort === 'value') this.recordValue(fact, reason);
        else if (isPositive) this.merge(args[0], args[1], reason);
        else this.add(not(same(args[1], args[0])), reason);
        break;
      default:
        // Also for an atom that the tableau cannot look into. Knowing too little of one is sound.
        this.recordValue(fact, reason);
    }
  }

  /** A regressed formula speaks only of the nodes that exist, and of those that need not. */
  private recordMissing(node: Term, reason: Reason): void {
    this.add(anyOf(this.context.perhapsMissing.map((each) => same(node, each))), reason);
  }

  private notePositions(term: Term): void {
    if (term.op.kind === 'element') {
      if (!isNowhere(term) && !this.elements.includes(term)) this.addElement(term);
    } else if (term.height === 0) {
      for (const arg of term.args) this.notePositions(arg);
    }
  }

  /** A new label or edge can bring in more assumptions, and makes more elements pass their guards. */
  private awaken(fact: Term): void {
    this.instantiated = 0;
    const symbol = symbolOf(fact) as string;
    if (this.symbols.has(symbol)) return;
    this.symbols.add(symbol);
    for (const { formula, reason } of this.context.about(symbol)) this.add(formula, reason);
  }

  private recordLabel(fact: Term, name: string, reason: Reason): void {
    const [node] = fact.args;
    for (const other of this.labels) {
      if (other.args[0] !== node) continue;
      const apart = this.context.keepsApart(name, nameIn(other) as string);
      if (apart !== undefined) this.add(FALSE, reason | apart | this.reasonFor(other));
    }
    this.labels.push(fact);
    this.add(alive(node, 0), reason);
    this.awaken(fact);
  }

  /** A relationship has one start, one end and one type. */
  private recordEdge(fact: Term, type: string | undefined, reason: Reason): void {
    const [from, to, relationship] = fact.args;
    for (const other of this.edges) {
      if (other.args[2] !== relationship) continue;
      const both = reason | this.reasonFor(other);
      const otherType = nameIn(other);
      if (type !== undefined && otherType !== undefined && otherType !== type) this.add(FALSE, both);
      this.add(same(from, other.args[0]), both);
      this.add(same(to, other.args[1]), both);
    }
    this.edges.push(fact);
    for (const implied of [edge(undefined, from, to, relationship, 0), alive(from, 0), alive(to, 0)]) {
      this.add(implied, reason);
    }
    this.awaken(fact);
  }

  private recordValue(fact: Term, reason: Reason): void {
    const tells = isTelling(fact);
    const pairs = this.telling.length + (tells ? this.values.length : 0);
    this.context.step(pairs >> 3);
    for (const implied of impliedBy(fact)) this.add(implied, reason);
    const draw = (consequence: Term | undefined, other: Term): void => {
      if (consequence) this.add(consequence, reason | this.reasonFor(other));
    };
    for (const other of this.telling) draw(consequenceOf(other, fact), other);
    if (tells) {
      for (const other of this.values) draw(consequenceOf(fact, other), other);
      this.telling.push(fact);
    }
    this.values.push(fact);
    if (atomOf(fact).op.kind === 'compare') this.hasNewBounds = true;
  }

  /** Takes back every fact about the newer witness, and states it of the other element. */
  private merge(a: Term, b: Term, reason: Reason): void {
    const newer = this.elements.findLast((each) => each.op.kind === 'variable' && (each === a || each === b));
    if (!newer) return;
    this.merged.set(newer, { older: newer === a ? b : a, reason });
    this.elements = this.elements.filter((each) => each !== newer);
    const isKept = (fact: Term): boolean => !fact.free.includes(newer);
    this.context.step(this.facts.size >> 3);
    for (const [fact, why] of this.facts) {
      if (isKept(fact)) continue;
      this.facts.delete(fact);
      // What is no longer waiting lives on in the facts that satisfied it.
      if (!isBrokenDown(fact) || this.waiting.includes(fact)) this.add(fact, why);
    }
    this.waiting = this.waiting.filter(isKept);
    this.universals = this.universals.filter(isKept);
    this.labels = this.labels.filter(isKept);
    this.edges = this.edges.filter(isKept);
    this.values = this.values.filter(isKept);
    this.telling = this.telling.filter(isKept);
    this.instantiated = 0;
  }
}
