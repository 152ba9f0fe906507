// Quantifiers, and the traversal that substitution, regression and grounding share.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import { spend } from '../../base/work';
import { apply, argument, compare, equal, hasType, isNowhere, literal, same, stateAtom, sum } from './atoms';
import { allOf, and, anyOf, ite, not } from './boolean';
import { conjuncts, FALSE, freshVariable, isBoundName, numberedVariable, type Sort, type Term, TRUE } from './term';
import { isRemembered, make } from './term-table';

/** What rewriting one term costs, in steps of work. */
const REWRITE_STEPS = 3;

export type Bindings = ReadonlyMap<Term, Term>;

export function bind(variables: readonly Term[], terms: readonly Term[], outer?: Bindings): Bindings {
  const bindings = new Map(outer);
  spend(bindings.size >> 2);
  variables.forEach((variable, index) => bindings.set(variable, terms[index]));
  return bindings;
}

/** A term with the same operator as `term` and these arguments, simplified. */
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
    default:
      return args.length === 0 && isRemembered(term) ? term : make(op, term.sort, args);
  }
}

/** Makes variables that occur in none of `avoided`, the same ones each time, so that results can be reused. */
export function openVariables(avoided: readonly Term[]): (sort: Sort) => Term {
  const taken = new Set<Term>();
  for (const { free } of avoided) for (const variable of free) taken.add(variable);
  spend(taken.size >> 1);
  return (sort) => {
    let index = 0;
    while (taken.has(numberedVariable('open', index, sort))) index++;
    const variable = numberedVariable('open', index, sort);
    taken.add(variable);
    return variable;
  };
}

export const imagesOf = (term: Term, bindings: Bindings): Term[] => term.free.map((each) => bindings.get(each) ?? each);

const COSTS = ['plain', 'quantified', 'path'] as const;

function costOf({ op, height }: Term): (typeof COSTS)[number] {
  if (height === 0) return 'plain';
  return op.kind === 'reach' ? 'path' : 'quantified';
}

/** Rebuilds terms bottom-up under bindings for their free variables, visiting each combination once. */
export class Rewriter {
  private readonly results = new Map<string, Term>();

  constructor(protected budget = Infinity) {}

  protected spend(): void {
    spend(REWRITE_STEPS);
    if (--this.budget < 0) throw new TooLarge();
  }

  protected cacheKey(term: Term): string {
    return String(term.id);
  }

  rewrite(term: Term, bindings: Bindings = new Map()): Term {
    if (term.op.kind === 'variable') return bindings.get(term) ?? term;
    let key = this.cacheKey(term);
    for (const variable of term.free) key += ` ${(bindings.get(variable) ?? variable).id}`;
    let result = this.results.get(key);
    if (!result) {
      this.spend();
      result = this.visit(term, bindings);
      if (this.results.size >= LIMITS.caches.rewrites) this.results.clear();
      this.results.set(key, result);
    }
    return result;
  }

  protected visit(term: Term, bindings: Bindings): Term {
    const { op, args } = term;
    if (op.kind === 'and' || op.kind === 'or') return this.junction(term, bindings);
    if (op.kind === 'ite') {
      const condition = this.rewrite(args[0], bindings);
      if (condition === TRUE || condition === FALSE) return this.rewrite(args[condition === TRUE ? 1 : 2], bindings);
      return ite(condition, this.rewrite(args[1], bindings), this.rewrite(args[2], bindings));
    }
    if ('variables' in op) {
      const open = openVariables(imagesOf(term, bindings));
      const variables = op.variables.map(({ sort }) => open(sort));
      return { exists, count, step: stepOf }[op.kind](
        variables,
        this.rewrite(args[0], bind(op.variables, variables, bindings)),
      );
    }
    return rebuild(
      term,
      args.map((arg) => this.rewrite(arg, bindings)),
    );
  }

  /** The dear members come last, because the cheap ones often settle the matter. */
  private junction({ op, args }: Term, bindings: Bindings): Term {
    const results: Term[] = [];
    const absorbing = op.kind === 'and' ? FALSE : TRUE;
    for (const cost of COSTS) {
      for (const [index, arg] of args.entries()) {
        if (costOf(arg) !== cost) continue;
        if ((results[index] = this.rewrite(arg, bindings)) === absorbing) return absorbing;
      }
    }
    return op.kind === 'and' ? allOf(results) : anyOf(results);
  }
}

class Substitution extends Rewriter {
  override rewrite(term: Term, bindings: Bindings): Term {
    return term.free.some((each) => (bindings.get(each) ?? each) !== each) ? super.rewrite(term, bindings) : term;
  }
}

export function substitute(term: Term, variables: readonly Term[], terms: readonly Term[]): Term {
  const isNew = (each: Term, index: number): boolean =>
    each === variables[index] || (each.op.kind === 'variable' && !term.free.includes(each) && !isBoundName(each));
  // Other names for the variables make nothing simpler.
  const isRenaming = terms.every((each, index) => isNew(each, index) && terms.indexOf(each) === index);
  return isRenaming ? renamed(term, variables, terms) : new Substitution().rewrite(term, bind(variables, terms));
}

/** None of the `names` may be bound in the term. */
function renamed(whole: Term, variables: readonly Term[], names: readonly Term[]): Term {
  const results = new Map<Term, Term>();
  variables.forEach((variable, index) => results.set(variable, names[index]));
  const rename = (term: Term): Term => {
    if (!term.free.some((each) => variables.includes(each))) return term;
    let result = results.get(term);
    if (!result) {
      spend();
      result = make(term.op, term.sort, term.args.map(rename));
      results.set(term, result);
    }
    return result;
  };
  return rename(whole);
}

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
  variables = copyVariables('variables' in op ? op.variables : []),
): [Term[], Term] {
  return [variables, substitute(args[0], 'variables' in op ? op.variables : [], variables)];
}

export const copyVariables = (variables: readonly Term[]): Term[] =>
  variables.map(({ sort, op }) => freshVariable(sort, 'name' in op ? op.name : undefined));

function closeOver(kind: 'exists' | 'count' | 'step', variables: readonly Term[], body: Term): Term {
  const bound = variables.map(({ sort }, index) => numberedVariable('bound', body.height + 1 + index, sort));
  return make({ kind, variables: bound }, kind === 'count' ? 'value' : 'bool', [renamed(body, variables, bound)]);
}

/** The term that `formula` equates `variable` with. */
function equated(variable: Term, { op, args }: Term): Term | undefined {
  if (op.kind !== 'same') return undefined;
  const other = args[0] === variable ? args[1] : args[1] === variable ? args[0] : undefined;
  return other?.free.includes(variable) ? undefined : other;
}

/** Removes the variables that the body equates with something. */
function eliminate(variables: readonly Term[], body: Term): [readonly Term[], Term] {
  for (const conjunct of conjuncts(body)) {
    if (conjunct.op.kind !== 'same') continue;
    for (const variable of variables.toReversed()) {
      const value = equated(variable, conjunct);
      if (value) {
        return eliminate(
          variables.filter((each) => each !== variable),
          substitute(body, [variable], [value]),
        );
      }
    }
  }
  return [variables, body];
}

/** No sort is empty, since each has the element that stands for null. */
function existsOne(variable: Term, body: Term): Term {
  if (!body.free.includes(variable)) return body;
  spend((body.args.length * body.free.length * body.free.length) >> 8);
  if (body.op.kind === 'or') return anyOf(body.args.map((arg) => existsOne(variable, arg)));
  const inside = conjuncts(body).filter((each) => each.free.includes(variable));
  const outside = conjuncts(body).filter((each) => !each.free.includes(variable));
  if (outside.length > 0) return and(...outside, existsOne(variable, allOf(inside)));
  for (const conjunct of inside) {
    const values = (conjunct.op.kind === 'or' ? conjunct.args : [conjunct]).map((each) => equated(variable, each));
    if (values.every((value) => value !== undefined)) {
      return anyOf(values.map((value) => substitute(body, [variable], [value])));
    }
  }
  return closeOver('exists', [variable], body);
}

/** Relationships first: once one is fixed, so are its ends. */
export const relationshipsFirst = (variables: readonly Term[]): Term[] =>
  variables.toSorted((a, b) => Number(b.sort === 'relationship') - Number(a.sort === 'relationship'));

export function exists(variables: readonly Term[], body: Term): Term {
  const [remaining, reduced] = eliminate(variables, body);
  return relationshipsFirst(remaining).reduceRight((inner, variable) => existsOne(variable, inner), reduced);
}

export const forall = (variables: readonly Term[], body: Term): Term => not(exists(variables, not(body)));

/** The number of tuples that satisfy `body`, which must bound every variable to things that exist. */
export function count(variables: readonly Term[], body: Term): Term {
  const [remaining, reduced] = eliminate(variables, body);
  if (reduced === FALSE || remaining.length === 0) return ite(reduced, literal(1n), literal(0n));
  return closeOver('count', relationshipsFirst(remaining), reduced);
}

/** The relation that `body` sets up between two variables. It must hold only of nodes that exist. */
export const stepOf = (variables: readonly Term[], body: Term): Term => closeOver('step', variables, body);

export const stepping = (step: Term, from: Term, to: Term): Term => opened(step, [from, to])[1];

export function reach(step: Term, from: Term, to: Term): Term {
  const isStuck = step.args[0] === FALSE || from === to || isNowhere(from) || isNowhere(to);
  return isStuck ? same(from, to) : make({ kind: 'reach' }, 'bool', [step, from, to]);
}

/** At least `amount` distinct tuples satisfy `body`, said without counting. */
export function existsDistinct(amount: number, variables: readonly Term[], body: Term): Term {
  const tuples = Array.from({ length: amount }, () => copyVariables(variables));
  const differ = (a: Term[], b: Term[]): Term => anyOf(a.map((term, index) => not(same(term, b[index]))));
  const distinct = tuples.flatMap((tuple, index) => tuples.slice(0, index).map((other) => differ(other, tuple)));
  return exists(tuples.flat(), allOf([...tuples.map((tuple) => substitute(body, variables, tuple)), ...distinct]));
}

/** The atoms that must hold for `formula` to, looking through existential quantifiers. They may hold bound variables. */
export const necessaryAtoms: (formula: Term) => Term[] = byObject((formula: Term) =>
  conjuncts(formula)
    .flatMap((each) => (each.op.kind === 'exists' ? necessaryAtoms(each.args[0]) : [each]))
    .filter(({ op }) => op.kind === 'edge' || op.kind === 'label'),
);
