// Decides the everyday questions about regressed formulas without Z3. It tries to build a graph that satisfies them,
// guessing at each `or`. If every guess ends in a contradiction there is no such graph, of any size.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { constant, nowhere, same } from '../../logic/terms/atoms';
import { anyOf } from '../../logic/terms/boolean';
import { replace } from '../../logic/terms/rewrite';
import type { Term } from '../../logic/terms/term';
import { Branch, type BranchContext, type Fact, type Options } from './branch';
import { Forms, meaningOf } from './forms';
import { type Model, modelOf } from './model';
import { guessAt, NO_REASON, NODE_LIMIT, type Reason, restsOn, Sources, withoutGuess } from './reasons';

/** The extra steps that each member of a long `and` or `or` allows. */
const STEPS_PER_MEMBER = 40;
/** What a step of the tableau costs, in steps of work. */
const STEP_COST = 2;

/** What may be assumed. A `Source` is whatever the caller wants to hear of when a refutation uses it. */
export interface Theory<Source> {
  always: Source[];
  /** Those that hold by themselves unless something has this label or type. */
  about(symbol: string): Source[];
  formulasOf(source: Source): Term[];
  /** What forbids one node to have both labels. */
  keepsApart(a: string, b: string): Source | undefined;
  /** The names that stand for nodes. */
  names: string[];
}

export type TableauAnswer<Source> =
  /** With `isForAllSizes` false, only the graphs within the limit on nodes are ruled out. */
  | { status: 'refuted'; used: Source[]; isForAllSizes: boolean }
  | { status: 'satisfied'; model: Model }
  | { status: 'undecided' };

class GaveUp extends Error {}
/** Made once, since collecting a stack trace would cost more than many a tableau. */
const GAVE_UP = new GaveUp();

/** A branch on which nothing is left to do, or why there is none. */
type Exploration = Branch | Reason;

/** Only then can another option fare better. Any other contradiction would end them all. */
const isDueToGuess = (result: Exploration, depth: number): result is Reason =>
  !(result instanceof Branch) && restsOn(result, guessAt(depth));

class Tableau<Source> implements BranchContext {
  readonly forms = new Forms();
  readonly perhapsMissing: Term[];
  private readonly sources = new Sources<Source>();
  private readonly root = new Branch(this);
  /** A witness in place of each name, since two names may be one node. */
  private readonly named: Map<Term, Term>;
  private readonly longJunctions = new Set<Term>();
  private stepsLeft = LIMITS.tableau.steps;

  constructor(
    private readonly theory: Theory<Source>,
    private readonly mostNodes: number,
  ) {
    this.named = new Map(theory.names.map((name) => [constant(name, 'node'), this.root.newWitness('node')]));
    this.perhapsMissing = [nowhere('node'), ...this.named.values()];
  }

  step(count: number): void {
    spend(count * STEP_COST);
    this.stepsLeft -= count;
    if (this.stepsLeft < 0) throw GAVE_UP;
  }

  /** A long AND or OR is no harder than a short one, and only takes longer. */
  makeRoomFor(junction: Term): void {
    if (junction.args.length <= LIMITS.tableau.optionsWeighed || this.longJunctions.has(junction)) return;
    this.longJunctions.add(junction);
    this.stepsLeft += STEPS_PER_MEMBER * junction.args.length;
  }

  private withWitnesses(formula: Term): Term {
    if (this.named.size === 0) return formula;
    return replace(formula, (term, rewrite) => {
      if (term.op.kind !== 'defined') return this.named.get(term);
      // The body of a definition may use a name too.
      return rewrite(meaningOf(term.op.definition, term.args));
    });
  }

  private factsOf(sources: Source[]): Fact[] {
    return sources.flatMap((source) =>
      this.theory.formulasOf(source).map((each) => ({
        formula: this.withWitnesses(each),
        reason: this.sources.reasonFor(source),
      })),
    );
  }

  about(symbol: string): Fact[] {
    return this.factsOf(this.theory.about(symbol));
  }

  keepsApart(a: string, b: string): Reason | undefined {
    const source = this.theory.keepsApart(a, b);
    return source === undefined ? undefined : this.sources.reasonFor(source);
  }

  /** If there are more witnesses than nodes, two of them are one, or one stands for null. */
  private crowding({ elements }: Branch): Term | undefined {
    const nodes = elements.filter(({ sort }) => sort === 'node').slice(0, this.mostNodes + 1);
    if (nodes.length <= this.mostNodes) return undefined;
    const pairs = nodes.flatMap((node, index) =>
      [nowhere('node'), ...nodes.slice(0, index)].map((older) => same(node, older)),
    );
    return anyOf(pairs.toReversed());
  }

  /** The question's own witnesses come first, and those that the theory demands last, since they may never end. */
  private nextOn(branch: Branch): Term | undefined {
    const { waiting } = branch;
    const isOwn = (fact: Term): boolean => !restsOn(branch.reasonFor(fact), this.sources.all);
    return (
      waiting.find((each) => each.op.kind === 'exists' && isOwn(each)) ??
      waiting.find((each) => each.op.kind === 'or') ??
      waiting.at(0)
    );
  }

  /** `depth` is the number of guesses that the branch has made. */
  private explore(branch: Branch, depth: number): Exploration {
    for (;;) {
      branch.saturate();
      if (branch.clash !== undefined) return branch.clash;
      if (depth > LIMITS.tableau.guessDepth || branch.elements.length > LIMITS.tableau.elements) throw GAVE_UP;
      const crowding = this.crowding(branch);
      if (crowding && !branch.facts.has(crowding)) {
        branch.add(crowding, NODE_LIMIT);
        continue;
      }
      const next = crowding ?? this.nextOn(branch);
      if (!next) return branch;
      if (next.op.kind === 'exists') {
        branch.meet(next);
        continue;
      }
      const open = branch.optionsOf(next);
      if (open.options.length > LIMITS.tableau.optionsWeighed) return this.exploreEach(branch, next, open, depth);
      const guess = open.options.find(({ height }) => height === 0) ?? open.options[0];
      const result = this.explore(branch.guessing(next, guess, guessAt(depth)), depth + 1);
      if (!isDueToGuess(result, depth)) return result;
      branch.ruleOut(guess, withoutGuess(result, depth));
    }
  }

  /** Learns nothing from one option for the next, which would make a long list quadratic. */
  private exploreEach(branch: Branch, clause: Term, open: Options, depth: number): Exploration {
    let { reason } = open;
    for (const option of open.options) {
      const result = this.explore(branch.guessing(clause, option, guessAt(depth)), depth + 1);
      if (!isDueToGuess(result, depth)) return result;
      reason |= withoutGuess(result, depth);
    }
    return reason;
  }

  decide(formulas: Term[]): TableauAnswer<Source> {
    for (const formula of formulas) this.root.add(this.withWitnesses(formula), NO_REASON);
    for (const { formula, reason } of this.factsOf(this.theory.always)) this.root.add(formula, reason);
    const result = this.explore(this.root, 0);
    if (result instanceof Branch) return this.satisfiedBy(result);
    return { status: 'refuted', used: this.sources.behind(result), isForAllSizes: !restsOn(result, NODE_LIMIT) };
  }

  private satisfiedBy(branch: Branch): TableauAnswer<Source> {
    const witnesses = [...this.named.values()];
    const model = modelOf(branch, new Map(this.theory.names.map((name, index) => [name, witnesses[index]])));
    return model ? { status: 'satisfied', model } : { status: 'undecided' };
  }
}

/** Whether some graph of at most `mostNodes` nodes satisfies the closed formulas and the theory. */
export function decideByTableau<Source>(
  formulas: Term[],
  theory: Theory<Source>,
  mostNodes = Infinity,
): TableauAnswer<Source> {
  try {
    return new Tableau(theory, mostNodes).decide(formulas);
  } catch (error) {
    const isTooLarge = error instanceof TooLarge && error.limit === 'size';
    if (error === GAVE_UP || isTooLarge) return { status: 'undecided' };
    throw error;
  }
}
