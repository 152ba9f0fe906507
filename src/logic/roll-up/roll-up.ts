// Rolls the tree-shaped formulas of the core logic up into description logic. On a graph in which every name stands
// for a node, the result means what the formula does.
import { InputError, isStackOverflow, TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Concept, DlFormula, Individual, Role } from '../../language/dl/ast';
import {
  BOTTOM,
  complement,
  intersection,
  inverse,
  isEmpty,
  negation,
  restricted,
  TOP,
  union,
} from '../../language/dl/build';
import { valueOf } from '../terms/atoms';
import { allOf, ite, not } from '../terms/boolean';
import { exists, opened, replace, substitute } from '../terms/rewrite';
import { conjuncts, FALSE, freshVariable, type Op, ORDERINGS, subterms, type Term, TRUE } from '../terms/term';
import { bindsRelationship, ifTreeShaped, notTreeShaped, roleAtom, treeShaped } from './tree-shape';
import { asValueTest } from './value-test';

/** The members of `concept` that `role` leads to. */
interface Neighbours {
  role: Role;
  concept: Concept;
  countsParallel?: true;
}

const isName = ({ op, sort }: Term): boolean => op.kind === 'constant' && sort === 'node';

/** Whether it is a quantified formula that depends on no variable. */
const isAboutWholeGraph = ({ op, sort, free, height }: Term): boolean =>
  sort === 'bool' && op.kind !== 'step' && free.length === 0 && height > 0;

function individual({ op }: Term): Individual {
  if (op.kind !== 'constant') return notTreeShaped();
  return { kind: 'individual', name: op.name.replace(/^\$/, ''), isParameter: op.name.startsWith('$'), at: 0 };
}

const nominal = (name: Term): Concept => ({ kind: 'nominal', individual: individual(name) });
const either = (roles: Role[]): Role => roles.reduce((left, right) => ({ kind: 'either', left, right }));
const swapped = (term: Term, from: Term, to: Term): Term => replace(term, (each) => (each === from ? to : undefined));

/** Says of `node`, which is one of `from` and `to`, that the role joins it with the name that is the other. */
function joinedToName(role: Role, from: Term, to: Term, node: Term): Concept {
  if (from === node) return { kind: 'exists', role, concept: nominal(to) };
  return { kind: 'exists', role: inverse(role), concept: nominal(from) };
}

/** The part that equates the variable with a name. */
function naming(variable: Term, parts: readonly Term[]): Term {
  return parts.find(({ op, args }) => op.kind === 'same' && args[0] === variable && isName(args[1])) ?? notTreeShaped();
}

/** A formula has no free variable, a concept one, and a role two. Each method gives up by `notTreeShaped`. */
class RollUp {
  private steps = 0;

  constructor(private readonly isForReasoner: boolean) {}

  private readonly step = (): void => {
    this.steps++;
    if (this.steps > LIMITS.work.rollUp) throw new TooLarge();
  };

  /** The term with no relationship quantified at its top, other than in a role. */
  private shaped(term: Term): Term {
    this.step();
    if (!bindsRelationship(term) || roleAtom(term)) return term;
    const [variables, body] = opened(term);
    return treeShaped(variables, body, this.step);
  }

  formula(given: Term): DlFormula {
    const term = this.shaped(given);
    const { op, args } = term;
    if (term === TRUE) return { kind: 'subsumed', left: TOP, right: TOP };
    if (term === FALSE) return { kind: 'subsumed', left: TOP, right: BOTTOM };
    if (op.kind === 'and' || op.kind === 'or') {
      const kind = op.kind === 'and' ? 'conjunction' : 'disjunction';
      return args.map((arg) => this.formula(arg)).reduce((left, right) => ({ kind, left, right }));
    }
    if (op.kind === 'not') {
      const inner = this.shaped(args[0]);
      return inner === args[0] ? negation(this.formula(inner)) : this.formula(not(inner));
    }
    // A statement about the whole graph cannot stand inside a concept, so each of its outcomes gets a formula.
    const global = subterms(args).find(isAboutWholeGraph);
    if (global) return this.formula(ite(global, swapped(term, global, TRUE), swapped(term, global, FALSE)));
    return ifTreeShaped(() => this.assertion(term)) ?? this.nonEmptiness(term);
  }

  /** The term as a statement about the first name in it. */
  private assertion(term: Term): DlFormula & { kind: 'member' } {
    const name = subterms([term]).find(isName) ?? notTreeShaped();
    const node = freshVariable('node');
    return { kind: 'member', individual: individual(name), concept: this.concept(swapped(term, name, node), node) };
  }

  /** The term as the statement that some concept has a member. */
  private nonEmptiness(term: Term): DlFormula {
    if (term.op.kind !== 'exists') return notTreeShaped();
    const [[node], body] = opened(term);
    if (node.sort !== 'node') return notTreeShaped();
    return negation(isEmpty(this.concept(body, node)));
  }

  concept(given: Term, node: Term): Concept {
    const term = this.shaped(given);
    const { op, args } = term;
    if (term === TRUE) return TOP;
    if (term === FALSE) return BOTTOM;
    if (op.kind === 'not') return complement(this.concept(args[0], node));
    if (op.kind === 'and') return intersection(args.map((arg) => this.concept(arg, node)));
    if (op.kind === 'or') return union(args.map((arg) => this.concept(arg, node)));
    if (term.free.length === 0) return { ...this.assertion(term), kind: 'at' };
    if (term.free.some((each) => each !== node)) return notTreeShaped();
    if (op.kind === 'label') return args[0] === node ? { kind: 'named', name: op.label } : notTreeShaped();
    if (op.kind === 'same') return nominal(args.find(isName) ?? notTreeShaped());
    if (op.kind === 'exists') return this.existential(term, node);
    if (op.kind === 'reach') return joinedToName(this.closure(args[0]), args[1], args[2], node);
    if (args.some((arg) => arg.op.kind === 'count')) return this.numberRestriction(term, node);
    return this.valueTest(term, node);
  }

  private existential(term: Term, node: Term): Concept {
    const atom = roleAtom(term);
    if (!atom) return { kind: 'exists', ...this.neighbours(term, node) };
    const role: Role = { kind: 'type', name: atom.type };
    return atom.from === atom.to ? { kind: 'self', role } : joinedToName(role, atom.from, atom.to, node);
  }

  /** What a quantifier over one other node ranges over. */
  private neighbours(term: Term, node: Term): Neighbours {
    const [[other, ...more], body] = opened(term);
    if (other.sort !== 'node' || more.length > 0) return notTreeShaped();
    const joining = conjuncts(body).filter(({ free }) => free.includes(node));
    const own = conjuncts(body).filter((part) => !joining.includes(part));
    return { role: this.role(allOf(joining), node, other), concept: this.concept(allOf(own), other) };
  }

  /** Description logic counts neighbours. Only the reasoner knows what it means to count parallel relationships. */
  private counted(term: Term, node: Term): Neighbours {
    if (term.op.kind !== 'count') return notTreeShaped();
    const [variables, body] = opened(term);
    const [relationship, other] = variables;
    const countsRelationships = variables.length === 2 && relationship.sort === 'relationship';
    if (!this.isForReasoner || !countsRelationships) return this.neighbours(term, node);

    const [atom, ...more] = conjuncts(body).filter(({ free }) => free.includes(relationship));
    const isHop =
      atom?.op.kind === 'edge' && more.length === 0 && atom.args.includes(node) && atom.args.includes(other);
    const own = conjuncts(body).filter((part) => part !== atom);
    if (!isHop || own.some(({ free }) => free.includes(node))) return notTreeShaped();
    return {
      role: this.role(exists([relationship], atom), node, other),
      concept: this.concept(allOf(own), other),
      countsParallel: true,
    };
  }

  /** A comparison of a count with a whole number. */
  private numberRestriction({ op, args }: Term, node: Term): Concept {
    if (op.kind !== 'compare' && op.kind !== 'equal') return notTreeShaped();
    const isLimitFirst = typeof valueOf(args[0]) === 'bigint';
    const [limitTerm, counted] = isLimitFirst ? args : args.toReversed();
    const value = valueOf(limitTerm);
    if (typeof value !== 'bigint') return notTreeShaped();
    const limit = Number(value);
    const atLeast = (bound: number): Concept => this.atLeast(bound, counted, node);
    if (op.kind !== 'compare') return intersection([atLeast(limit), complement(atLeast(limit + 1))]);

    const { comparison, result } = ORDERINGS[op.operator];
    if (isLimitFirst) {
      const holds = atLeast(comparison === '<' ? limit + 1 : limit);
      return result ? holds : complement(holds);
    }
    const fails = atLeast(comparison === '<' ? limit : limit + 1);
    return result ? complement(fails) : fails;
  }

  private atLeast(bound: number, counted: Term, node: Term): Concept {
    if (bound < 1) return TOP;
    if (bound > 1) return { kind: 'atLeast', bound, ...this.counted(counted, node) };
    const [variables, body] = opened(counted);
    return this.concept(exists(variables, body), node);
  }

  /** A test on a conditional value becomes one test for each branch. */
  private valueTest(term: Term, node: Term): Concept {
    const fork = subterms(term.args).find(({ op }) => op.kind === 'ite');
    if (!fork) return asValueTest(term, node);
    const [condition, then, otherwise] = fork.args;
    return this.concept(ite(condition, swapped(term, fork, then), swapped(term, fork, otherwise)), node);
  }

  role(given: Term, from: Term, to: Term): Role {
    const term = this.shaped(given);
    const { op, args, free } = term;
    if (free.length !== 2 || !free.includes(from) || !free.includes(to)) return notTreeShaped();
    const directed = (role: Role, start: Term): Role => (start === from ? role : inverse(role));
    const atom = roleAtom(term);
    if (atom) return directed({ kind: 'type', name: atom.type }, atom.from);
    switch (op.kind) {
      case 'same':
        return { kind: 'identity', concept: TOP };
      case 'reach':
        return directed(this.closure(args[0]), args[1]);
      case 'or':
        return either(args.map((arg) => this.role(arg, from, to)));
      case 'exists':
        return this.sequence(term, from, to);
      case 'and':
        return this.conjunction(args, from, to);
      default:
        return notTreeShaped();
    }
  }

  private closure(step: Term): Role {
    if (step.free.length > 0) return notTreeShaped();
    const [[from, to], body] = opened(step);
    return { kind: 'star', role: this.role(body, from, to) };
  }

  /** For a quantifier over a node between the two. */
  private sequence(term: Term, from: Term, to: Term): Role {
    const [[between], body] = opened(term);
    const first = conjuncts(body).filter(({ free }) => !free.includes(to));
    const second = conjuncts(body).filter((part) => !first.includes(part));
    return {
      kind: 'sequence',
      left: this.role(allOf(first), from, between),
      right: this.role(allOf(second), between, to),
    };
  }

  /** The first part that is a role, or else two parts that name the ends, narrowed by all the others. */
  private conjunction(parts: readonly Term[], from: Term, to: Term): Role {
    for (const part of parts) {
      const role = ifTreeShaped(() => this.role(part, from, to));
      if (!role) continue;
      const others = parts.filter((each) => each !== part);
      return this.narrowByAll(role, others, from, to);
    }
    const namesFrom = naming(from, parts);
    const namesTo = naming(to, parts);
    const pair: Role = { kind: 'pair', from: individual(namesFrom.args[1]), to: individual(namesTo.args[1]) };
    const others = parts.filter((each) => each !== namesFrom && each !== namesTo);
    return this.narrowByAll(pair, others, from, to);
  }

  private narrowByAll(role: Role, conditions: readonly Term[], from: Term, to: Term): Role {
    return conditions.reduce((narrowed, condition) => this.narrow(narrowed, condition, from, to), role);
  }

  /** The pairs of `role` that satisfy the condition. */
  private narrow(role: Role, given: Term, from: Term, to: Term): Role {
    const condition = this.shaped(given);
    const { op, args, free } = condition;
    if (!free.includes(to)) return restricted('domain', role, this.concept(condition, from));
    if (!free.includes(from)) return restricted('range', role, this.concept(condition, to));
    const opposite = not(condition);
    const kept = ifTreeShaped(() => this.role(condition, from, to));
    const dropped = ifTreeShaped(() => this.role(opposite, from, to));
    if (kept) return { kind: 'both', left: role, right: kept };
    if (dropped) return { kind: 'except', left: role, right: dropped };
    switch (op.kind) {
      case 'and':
        return this.narrowByAll(role, args, from, to);
      case 'or':
        return either(args.map((arg) => this.narrow(role, arg, from, to)));
      case 'not':
        return { kind: 'except', left: role, right: this.narrow(role, args[0], from, to) };
      default:
        return notTreeShaped();
    }
  }
}

/** Inlines definitions, and takes it as given that nodes exist, as DL does. */
function spelledOut(term: Term): Term {
  return replace(
    term,
    ({ op, args }, rewrite) => {
      if (op.kind === 'alive' && args[0].op.kind !== 'created') return TRUE;
      if (op.kind !== 'defined') return undefined;
      return rewrite(substitute(op.definition.body, op.definition.parameters, args.map(rewrite)));
    },
    LIMITS.work.inlining,
  );
}

/** Description logic has no words for these. */
const INEXPRESSIBLE = new Set<Op['kind']>(['element', 'created', 'argument', 'choice', 'uuid']);

/** Undefined if the term is not tree-shaped, or its DL form would be too long to read. */
function rolled<Result>(
  term: Term,
  roll: (rollUp: RollUp, term: Term) => Result,
  isForReasoner = false,
): Result | undefined {
  if (subterms([term]).some(({ op }) => INEXPRESSIBLE.has(op.kind))) return undefined;
  try {
    return ifTreeShaped(() => roll(new RollUp(isForReasoner), spelledOut(term)));
  } catch (error) {
    if (error instanceof TooLarge || error instanceof InputError || isStackOverflow(error)) return undefined;
    throw error;
  }
}

export const asFormula = (term: Term, isForReasoner = false): DlFormula | undefined =>
  rolled(term, (rollUp, body) => rollUp.formula(body), isForReasoner);

export const asConcept = (term: Term, node: Term): Concept | undefined =>
  rolled(term, (rollUp, body) => rollUp.concept(body, node));

export const asRole = (term: Term, from: Term, to: Term): Role | undefined =>
  rolled(term, (rollUp, body) => rollUp.role(body, from, to));
