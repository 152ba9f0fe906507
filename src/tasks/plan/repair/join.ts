// Plans how to find the rows that satisfy a formula: where each variable's candidates come from, and when to test.
import { Unsupported } from '../../../base/errors';
import { LIMITS } from '../../../base/limits';
import { anyMeet, symbolsIn, symbolsWritten, type Update } from '../../../logic/terms/action';
import { opened } from '../../../logic/terms/rewrite';
import { conjuncts, subterms, type Term } from '../../../logic/terms/term';
import type { StartIndex } from './moment';

type Lookup =
  | { kind: 'same'; variable: Term; other: Term }
  /** `atom` is a label or an edge. */
  | { kind: 'atom'; atom: Term }
  /** `atom` reads a property of the variable. A row needs the `labels` too. */
  | { kind: 'value'; variable: Term; atom: Term; other: Term; labels: string[] }
  | { kind: 'all'; variable: Term };

/** `open` are the variables that it binds. */
export type Source = Lookup & { open: Term[] };

/** First the tests. Then either each candidate goes on to `then`, or each branch is tried, or a row is complete. */
export interface Join {
  tests: Term[];
  source?: Source;
  then?: Join;
  branches?: Join[];
}

/** The conjuncts, with those inside existential quantifiers, whose variables become free. */
export function flattened(formula: Term): Term[] {
  return conjuncts(formula).flatMap((each) => (each.op.kind === 'exists' ? flattened(opened(each)[1]) : [each]));
}

/** Lower is better. With both ends found by name, a missing relationship is asked of those two nodes alone. */
const RANKS = { same: 0, ends: 1, name: 1.5, neighbours: 2, value: 3, label: 4, edges: 5 };

/** Whether a property is one that no action changes, and whose values few things share. */
type IsName = (atom: Term) => boolean;

function sourceIn(
  formula: Term,
  bound: ReadonlySet<Term>,
  others: Term[],
  isName: IsName,
): [number, Lookup] | undefined {
  const { op, args } = formula;
  const isKnown = (term: Term): boolean => term.free.every((each) => bound.has(each));
  const isOpen = (term: Term): boolean => term.op.kind === 'variable' && !bound.has(term);
  if (op.kind === 'label' && isOpen(args[0])) return [RANKS.label, { kind: 'atom', atom: formula }];
  if (op.kind === 'edge' && args.every((arg) => isKnown(arg) || isOpen(arg))) {
    const rank = isKnown(args[2]) ? RANKS.ends : args.some(isKnown) ? RANKS.neighbours : RANKS.edges;
    return [rank, { kind: 'atom', atom: formula }];
  }
  for (const [own, other] of op.kind === 'same' || op.kind === 'equal' ? [args, args.toReversed()] : []) {
    if (!isKnown(other)) continue;
    if (isOpen(own)) return [RANKS.same, { kind: 'same', variable: own, other }];
    if (own.op.kind !== 'property' || !isOpen(own.args[0])) continue;
    const labels = others.flatMap((each) =>
      each.op.kind === 'label' && each.args[0] === own.args[0] ? [each.op.label] : [],
    );
    // A literal such as a status is shared by more nodes than a parameter's value is.
    return [
      isName(own) ? RANKS.name : RANKS.value + (other.op.kind === 'literal' ? 0.5 : 0),
      { kind: 'value', variable: own.args[0], atom: own, other, labels },
    ];
  }
  return undefined;
}

function rankOf(formula: Term, bound: ReadonlySet<Term>, isName: IsName): number {
  if (formula.free.every((each) => bound.has(each))) return Infinity;
  if (formula.op.kind !== 'or') return sourceIn(formula, bound, [], isName)?.[0] ?? Infinity;
  const best = (branch: Term): number => Math.min(...flattened(branch).map((each) => rankOf(each, bound, isName)));
  return Math.max(...formula.args.map(best)) + 0.25;
}

export class JoinPlanner {
  private readonly joins = new Map<Term, [readonly Term[], Join][]>();
  private branches = 0;

  private readonly changing = new Map<Term, boolean>();
  private readonly written: string[];

  /** `updates` are those of all actions. */
  constructor(
    updates: Update[],
    bringsNodes: boolean,
    private readonly start: StartIndex,
  ) {
    const ofNew = (each: Update): string[] =>
      each.kind === 'create' ? (each.site.properties.keys ?? ['']).map((key) => `${each.site.sort}:${key}`) : [];
    this.written = [...updates.flatMap(symbolsWritten), ...updates.flatMap(ofNew), ...(bringsNodes ? ['alive'] : [])];
  }

  private readonly isName: IsName = (atom) =>
    atom.op.kind === 'property' &&
    !this.mayChange(atom) &&
    this.start.mostHolders(atom.args[0].sort, atom.op.key) <= LIMITS.plans.namesakes;

  mayChange(term: Term): boolean {
    let changes = this.changing.get(term);
    if (changes === undefined) {
      // A quantifier may range over all nodes, and a choice reads what its arguments do not show.
      const hides = subterms([term]).some(({ op }) => op.kind === 'choice' || 'variables' in op);
      this.changing.set(term, (changes = hides || anyMeet(symbolsIn([term]), this.written)));
    }
    return changes;
  }

  /** Of several reasons, the best is one that no action can change, and then one that is quick to state. */
  bestFirst(terms: readonly Term[]): Term[] {
    const costOf = (term: Term): number => Number(this.mayChange(term)) + 2 * term.height;
    return terms.toSorted((a, b) => costOf(a) - costOf(b));
  }

  /** All other free variables of the formula have values. */
  joinFor(variables: readonly Term[], formula: Term): Join {
    const known = this.joins.get(formula) ?? [];
    const isSame = ([own]: (typeof known)[number]): boolean =>
      own.length === variables.length && own.every((each, index) => each === variables[index]);
    let join = known.find(isSame)?.[1];
    if (!join) {
      this.branches = 0;
      join = this.plan([formula], new Set(formula.free.filter((each) => !variables.includes(each))), variables);
      this.joins.set(formula, [...known, [variables, join]]);
    }
    return join;
  }

  private plan(formulas: Term[], bound: ReadonlySet<Term>, wanted: readonly Term[]): Join {
    const isKnown = (term: Term): boolean => term.free.every((each) => bound.has(each));
    const parts = formulas.flatMap(conjuncts);
    const tests = this.bestFirst(parts.filter(isKnown));
    const waiting = parts.filter((each) => !isKnown(each));
    const best = (some: Term[]): Term | undefined =>
      some
        .map((each): [number, Term] => [rankOf(each, bound, this.isName), each])
        .filter(([rank]) => rank < Infinity)
        .sort(([a], [b]) => a - b)[0]?.[1];
    const rest = waiting.flatMap(flattened);
    const ready = rest.filter(isKnown);
    const open = rest.filter((each) => !isKnown(each));
    const chosen = best(open);
    const variable = [...open.flatMap(({ free }) => free), ...wanted].find((each) => !bound.has(each));
    tests.push(...ready);
    if (!variable) return { tests };
    if (chosen?.op.kind === 'or') {
      if ((this.branches += chosen.args.length) > LIMITS.plans.joinBranches) {
        throw new Unsupported('a condition with this many alternatives');
      }
      const others = open.filter((each) => each !== chosen);
      return { tests, branches: chosen.args.map((branch) => this.plan([branch, ...others], bound, wanted)) };
    }
    const lookup: Lookup = (chosen && sourceIn(chosen, bound, open, this.isName)?.[1]) ?? { kind: 'all', variable };
    const found = lookup.kind === 'atom' ? lookup.atom.free.filter((each) => !bound.has(each)) : [lookup.variable];
    return { tests, source: { ...lookup, open: found }, then: this.plan(open, new Set([...bound, ...found]), wanted) };
  }
}
