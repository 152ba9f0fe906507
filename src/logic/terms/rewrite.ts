// The traversal that substitution, regression and grounding share, and the constructors of quantifiers. Each needs the
// other: a rewritten quantifier is built anew, and building one substitutes.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import { spend } from '../../base/work';
import { apply, argument, compare, equal, hasType, isNowhere, literal, same, stateAtom, sum } from './atoms';
import { allOf, and, anyOf, ite, not } from './boolean';
import {
  type BinderOp,
  boundVariables,
  conjuncts,
  FALSE,
  freshVariable,
  isBinder,
  isBoundName,
  numberedVariable,
  type Sort,
  type Term,
  TRUE,
} from './term';
import { isRemembered, make } from './term-table';

/** What rewriting one term costs, in steps of work. */
const REWRITE_STEPS = 3;

/** What stands in the place of some variables. */
export type Bindings = ReadonlyMap<Term, Term>;

export function bind(variables: readonly Term[], terms: readonly Term[], outer?: Bindings): Bindings {
  const bindings = new Map(outer);
  spend(bindings.size >> 2);
  variables.forEach((variable, index) => bindings.set(variable, terms[index]));
  return bindings;
}

/** A term with the same operator as `term` and these arguments, simplified unless it is a junction, `ite` or binder. */
export function rebuild(term: Term, args: Term[]): Term {
  const { op } = term;
  switch (op.kind) {
    case 'not':
      return not(args[0]);
    case 'same':
      return same(args[0], args[1]);
    case 'equal':
      return equal(args[0], args[1]);
    case 'compare':
      return compare(op.operator, args[0], args[1]);
    case 'hasType':
      return hasType(args[0], op.type, op.items);
    case 'apply':
      return apply(op.fn, args);
    case 'sum':
      return sum(args);
    case 'reach':
      return reach(args[0], args[1], args[2]);
    case 'argument':
      return argument(op.site, op.index, args[0]);
    case 'alive':
    case 'label':
    case 'edge':
    case 'property':
      return stateAtom(op, args);
    case 'true':
    case 'false':
    case 'variable':
    case 'constant':
    case 'element':
    case 'literal':
    case 'created':
    case 'uuid':
    case 'choice':
    case 'defined':
    case 'and':
    case 'or':
    case 'ite':
    case 'exists':
    case 'count':
    case 'step':
      return args.length === 0 && isRemembered(term) ? term : make(op, term.sort, args);
  }
}

/** Makes variables that occur in none of `avoided`, the same ones each time, so that results can be reused. */
export function openVariables(avoided: readonly Term[]): (sort: Sort) => Term {
  const taken = new Set<Term>();
  for (const { free } of avoided) {
    for (const variable of free) taken.add(variable);
  }
  spend(taken.size >> 1);
  return (sort) => {
    let index = 0;
    while (taken.has(numberedVariable('open', index, sort))) index++;
    const variable = numberedVariable('open', index, sort);
    taken.add(variable);
    return variable;
  };
}

/** What the term's free variables stand for. */
export const imagesOf = (term: Term, bindings: Bindings): Term[] => term.free.map((each) => bindings.get(each) ?? each);

/** From cheap to dear. */
const COSTS = ['plain', 'quantified', 'path'] as const;

function costOf({ op, height }: Term): (typeof COSTS)[number] {
  if (height === 0) return 'plain';
  return op.kind === 'reach' ? 'path' : 'quantified';
}

/** Rebuilds terms bottom-up under bindings for their free variables, visiting each combination once. */
export class Rewriter {
  private readonly results = new Map<string, Term>();

  /** After `budget` rewrites, it throws TooLarge. */
  constructor(protected budget = Infinity) {}

  protected spend(): void {
    spend(REWRITE_STEPS);
    this.budget--;
    if (this.budget < 0) throw new TooLarge();
  }

  protected cacheKey(term: Term): string {
    return String(term.id);
  }

  rewrite(term: Term, bindings: Bindings = new Map()): Term {
    if (term.op.kind === 'variable') return bindings.get(term) ?? term;
    let key = this.cacheKey(term);
    for (const variable of term.free) key += ` ${(bindings.get(variable) ?? variable).id}`;
    const known = this.results.get(key);
    if (known) return known;
    this.spend();
    const result = this.visit(term, bindings);
    if (this.results.size >= LIMITS.caches.rewrites) this.results.clear();
    this.results.set(key, result);
    return result;
  }

  /** A loop, since `map` would take more of the stack for each level of a term. */
  protected rewriteAll(terms: readonly Term[], bindings: Bindings): Term[] {
    const results = terms.slice();
    for (let index = 0; index < terms.length; index++) results[index] = this.rewrite(terms[index], bindings);
    return results;
  }

  /** Makes the result for a term that is no variable. A subclass takes the kinds that it treats in its own way. */
  protected visit(term: Term, bindings: Bindings): Term {
    const { op, args } = term;
    if (op.kind === 'and' || op.kind === 'or') return this.visitJunction(term, bindings);
    if (op.kind === 'ite') return this.visitBranches(term, bindings);
    if (isBinder(op)) return this.visitBinder(term, op, bindings);
    return rebuild(term, this.rewriteAll(args, bindings));
  }

  /** A branch that is not taken is not rewritten. */
  private visitBranches({ args }: Term, bindings: Bindings): Term {
    const condition = this.rewrite(args[0], bindings);
    if (condition === TRUE) return this.rewrite(args[1], bindings);
    if (condition === FALSE) return this.rewrite(args[2], bindings);
    return ite(condition, this.rewrite(args[1], bindings), this.rewrite(args[2], bindings));
  }

  private visitBinder(term: Term, op: BinderOp, bindings: Bindings): Term {
    const open = openVariables(imagesOf(term, bindings));
    const variables = op.variables.map(({ sort }) => open(sort));
    const body = this.rewrite(term.args[0], bind(op.variables, variables, bindings));
    switch (op.kind) {
      case 'exists':
        return exists(variables, body);
      case 'count':
        return count(variables, body);
      case 'step':
        return stepOf(variables, body);
    }
  }

  /** The dear members come last, because the cheap ones often settle the matter. */
  private visitJunction({ op, args }: Term, bindings: Bindings): Term {
    const results: Term[] = [];
    const absorbing = op.kind === 'and' ? FALSE : TRUE;
    for (const cost of COSTS) {
      for (let index = 0; index < args.length; index++) {
        if (costOf(args[index]) !== cost) continue;
        const result = this.rewrite(args[index], bindings);
        if (result === absorbing) return absorbing;
        results[index] = result;
      }
    }
    return op.kind === 'and' ? allOf(results) : anyOf(results);
  }
}

/** Leaves a term in which no variable changes as it is. */
class Substitution extends Rewriter {
  override rewrite(term: Term, bindings: Bindings): Term {
    const changes = term.free.some((each) => (bindings.get(each) ?? each) !== each);
    return changes ? super.rewrite(term, bindings) : term;
  }
}

/**
 * Puts the terms in the place of the variables, all at once. Nothing is captured, provided that no bound name is free
 * in the `terms`. So take a part out of a quantifier by `opened`, and not from its `args`.
 */
export function substitute(term: Term, variables: readonly Term[], terms: readonly Term[]): Term {
  // Other names for the variables make nothing simpler.
  if (isRenaming(term, variables, terms)) return renamed(term, variables, terms);
  return new Substitution().rewrite(term, bind(variables, terms));
}

/** Whether each variable keeps its name, or gets one of its own that the term cannot be using. */
function isRenaming(term: Term, variables: readonly Term[], names: readonly Term[]): boolean {
  return names.every((name, index) => {
    if (names.indexOf(name) !== index) return false;
    if (name === variables[index]) return true;
    return name.op.kind === 'variable' && !term.free.includes(name) && !isBoundName(name);
  });
}

/** None of the `names` may be bound in the term. */
function renamed(whole: Term, variables: readonly Term[], names: readonly Term[]): Term {
  const results = new Map<Term, Term>();
  variables.forEach((variable, index) => results.set(variable, names[index]));
  const rename = (term: Term): Term => {
    if (!term.free.some((each) => variables.includes(each))) return term;
    const known = results.get(term);
    if (known) return known;
    spend();
    const result = make(term.op, term.sort, term.args.map(rename));
    results.set(term, result);
    return result;
  };
  return rename(whole);
}

/** Undefined leaves the term to be rebuilt from its parts. */
type Replace = (term: Term, rewrite: (part: Term) => Term) => Term | undefined;

class Replacement extends Rewriter {
  constructor(
    private readonly replace: Replace,
    budget: number,
  ) {
    super(budget);
  }

  protected override visit(term: Term, bindings: Bindings): Term {
    return this.replace(term, (part) => this.rewrite(part, bindings)) ?? super.visit(term, bindings);
  }
}

/** Puts what `change` returns in the place of each subterm. Parts of the subterm must go through `rewrite`. */
export const replace = (term: Term, change: Replace, budget = Infinity): Term =>
  new Replacement(change, budget).rewrite(term);

/** A quantifier's variables, made free, and its body. */
export function opened(
  { op, args }: Term,
  variables = copyVariables(boundVariables(op)),
): [variables: Term[], body: Term] {
  return [variables, substitute(args[0], boundVariables(op), variables)];
}

/** Fresh variables of the same sorts and names. */
export const copyVariables = (variables: readonly Term[]): Term[] =>
  variables.map(({ sort, op }) => freshVariable(sort, 'name' in op ? op.name : undefined));

/** Binds the variables, under names above those of all the binders in the body. */
function closeOver(kind: BinderOp['kind'], variables: readonly Term[], body: Term): Term {
  const bound = variables.map(({ sort }, index) => numberedVariable('bound', body.height + 1 + index, sort));
  return make({ kind, variables: bound }, kind === 'count' ? 'value' : 'bool', [renamed(body, variables, bound)]);
}

/** The term that a formula equates `variable` with, unless that term holds the variable too. */
function equated(variable: Term, { op, args }: Term): Term | undefined {
  if (op.kind !== 'same') return undefined;
  if (args[0] !== variable && args[1] !== variable) return undefined;
  const other = args[0] === variable ? args[1] : args[0];
  return other.free.includes(variable) ? undefined : other;
}

/** Removes the variables that the body equates with something. */
function eliminate(variables: readonly Term[], body: Term): { remaining: readonly Term[]; reduced: Term } {
  for (const conjunct of conjuncts(body)) {
    if (conjunct.op.kind !== 'same') continue;
    for (const variable of variables.toReversed()) {
      const value = equated(variable, conjunct);
      if (!value) continue;
      const others = variables.filter((each) => each !== variable);
      return eliminate(others, substitute(body, [variable], [value]));
    }
  }
  return { remaining: variables, reduced: body };
}

/** The terms that the variable must be one of, if the formula says just that. */
function possibleValues(variable: Term, formula: Term): Term[] | undefined {
  const options = formula.op.kind === 'or' ? formula.args : [formula];
  const values = options.map((option) => equated(variable, option));
  return values.every((value) => value !== undefined) ? values : undefined;
}

/** Puts the quantifier as far inside as it can go. */
function existsOne(variable: Term, body: Term): Term {
  // No sort is empty, since each has the element that stands for null.
  if (!body.free.includes(variable)) return body;
  spend((body.args.length * body.free.length * body.free.length) >> 8);
  if (body.op.kind === 'or') return anyOf(body.args.map((arg) => existsOne(variable, arg)));
  const inside = conjuncts(body).filter((each) => each.free.includes(variable));
  const outside = conjuncts(body).filter((each) => !each.free.includes(variable));
  if (outside.length > 0) return and(...outside, existsOne(variable, allOf(inside)));
  for (const conjunct of inside) {
    const values = possibleValues(variable, conjunct);
    if (values) return anyOf(values.map((value) => substitute(body, [variable], [value])));
  }
  return closeOver('exists', [variable], body);
}

const rankOf = ({ sort }: Term): number => (sort === 'relationship' ? 0 : 1);

/** Relationships first: once one is fixed, so are its ends. */
export const relationshipsFirst = (variables: readonly Term[]): Term[] =>
  variables.toSorted((a, b) => rankOf(a) - rankOf(b));

export function exists(variables: readonly Term[], body: Term): Term {
  const { remaining, reduced } = eliminate(variables, body);
  return relationshipsFirst(remaining).reduceRight((inner, variable) => existsOne(variable, inner), reduced);
}

export const forall = (variables: readonly Term[], body: Term): Term => not(exists(variables, not(body)));

/** The number of tuples that satisfy `body`, which must bound every variable to things that exist. */
export function count(variables: readonly Term[], body: Term): Term {
  const { remaining, reduced } = eliminate(variables, body);
  if (reduced === FALSE || remaining.length === 0) return ite(reduced, literal(1n), literal(0n));
  return closeOver('count', relationshipsFirst(remaining), reduced);
}

/** The relation that `body` sets up between two variables. It must hold only of nodes that exist. */
export const stepOf = (variables: readonly Term[], body: Term): Term => closeOver('step', variables, body);

/** Says that one step leads from the one node to the other. */
export const stepping = (step: Term, from: Term, to: Term): Term => opened(step, [from, to])[1];

/** Says that zero or more steps lead from the one node to the other. */
export function reach(step: Term, from: Term, to: Term): Term {
  const isStuck = step.args[0] === FALSE || from === to || isNowhere(from) || isNowhere(to);
  return isStuck ? same(from, to) : make({ kind: 'reach' }, 'bool', [step, from, to]);
}

/** At least `amount` distinct tuples satisfy `body`, said without counting. */
export function existsDistinct(amount: number, variables: readonly Term[], body: Term): Term {
  const tuples = Array.from({ length: amount }, () => copyVariables(variables));
  const differ = (a: Term[], b: Term[]): Term => anyOf(a.map((term, index) => not(same(term, b[index]))));
  const distinct = tuples.flatMap((tuple, index) => tuples.slice(0, index).map((other) => differ(other, tuple)));
  const satisfied = tuples.map((tuple) => substitute(body, variables, tuple));
  return exists(tuples.flat(), allOf([...satisfied, ...distinct]));
}

/** The edge and label atoms that must hold for `formula` to, even inside `exists`. They may hold bound variables. */
export const necessaryAtoms: (formula: Term) => Term[] = byObject((formula: Term) =>
  conjuncts(formula)
    .flatMap((each) => (each.op.kind === 'exists' ? necessaryAtoms(each.args[0]) : [each]))
    .filter(({ op }) => op.kind === 'edge' || op.kind === 'label'),
);
