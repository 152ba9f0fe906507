// Rolls the tree-shaped formulas of the core logic up into description logic. On a graph in which every name stands
// for a node, the result means what the formula does.
import { InputError, isStackOverflow, TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { fileSnippet } from '../../base/source';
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
import { parseTest } from '../../language/dl/parse';
import { valueOf } from '../terms/atoms';
import { allOf, ite, not } from '../terms/boolean';
import { TermPrinter } from '../terms/print';
import { exists, opened, replace, substitute } from '../terms/rewrite';
import { conjuncts, FALSE, freshVariable, subterms, type Term, TRUE } from '../terms/term';
import { beyond, bindsRelationship, NotTreeShaped, roleAtom, treeShaped } from './tree-shape';

const isName = ({ op, sort }: Term): boolean => op.kind === 'constant' && sort === 'node';

function individual({ op }: Term): Individual {
  if (op.kind !== 'constant') return beyond();
  return { kind: 'individual', name: op.name.replace(/^\$/, ''), isParameter: op.name.startsWith('$'), at: 0 };
}

const nominal = (name: Term): Concept => ({ kind: 'nominal', individual: individual(name) });
const swapped = (term: Term, from: Term, to: Term): Term => replace(term, (each) => (each === from ? to : undefined));

function attempt<Result>(roll: () => Result): Result | undefined {
  try {
    return roll();
  } catch (error) {
    if (error instanceof NotTreeShaped) return undefined;
    throw error;
  }
}

class RollUp {
  private steps = 0;

  constructor(private readonly isForReasoner: boolean) {}

  private readonly step = (): void => {
    if (++this.steps > LIMITS.work.rollUp) throw new TooLarge();
  };

  /** The term with no relationship quantified at its top, other than in a role. */
  private shaped(term: Term): Term {
    this.step();
    return bindsRelationship(term) && !roleAtom(term) ? treeShaped(...opened(term), this.step) : term;
  }

  formula(given: Term): DlFormula {
    const term = this.shaped(given);
    const { op, args } = term;
    if (term === TRUE || term === FALSE) return { kind: 'subsumed', left: TOP, right: term === TRUE ? TOP : BOTTOM };
    if (op.kind === 'and' || op.kind === 'or') {
      const kind = op.kind === 'and' ? 'conjunction' : 'disjunction';
      return args.map((arg) => this.formula(arg)).reduce((left, right) => ({ kind, left, right }));
    }
    if (op.kind === 'not') {
      const inner = this.shaped(args[0]);
      return inner === args[0] ? negation(this.formula(inner)) : this.formula(not(inner));
    }
    // A statement about the whole graph cannot stand inside a concept, so each of its outcomes gets a formula.
    const global = subterms(args).find(
      ({ op: { kind }, sort, free, height }) => sort === 'bool' && kind !== 'step' && free.length === 0 && height > 0,
    );
    if (global) return this.formula(ite(global, swapped(term, global, TRUE), swapped(term, global, FALSE)));
    const assertion = attempt(() => this.assertion(term));
    if (assertion || op.kind !== 'exists') return assertion ?? beyond();
    const [[node], body] = opened(term);
    return node.sort === 'node' ? negation(isEmpty(this.concept(body, node))) : beyond();
  }

  private assertion(term: Term): DlFormula & { kind: 'member' } {
    const name = subterms([term]).find(isName) ?? beyond();
    const node = freshVariable('node');
    return { kind: 'member', individual: individual(name), concept: this.concept(swapped(term, name, node), node) };
  }

  concept(given: Term, node: Term): Concept {
    const term = this.shaped(given);
    const { op, args } = term;
    if (term === TRUE || term === FALSE) return term === TRUE ? TOP : BOTTOM;
    if (op.kind === 'not') return complement(this.concept(args[0], node));
    if (op.kind === 'and' || op.kind === 'or') {
      return (op.kind === 'and' ? intersection : union)(args.map((arg) => this.concept(arg, node)));
    }
    if (term.free.length === 0) return { ...this.assertion(term), kind: 'at' };
    if (term.free.some((each) => each !== node)) return beyond();
    if (op.kind === 'label') return args[0] === node ? { kind: 'named', name: op.label } : beyond();
    if (op.kind === 'same') return nominal(args.find(isName) ?? beyond());
    const atom = roleAtom(term);
    if (atom) {
      const role: Role = { kind: 'type', name: atom.type };
      if (atom.from === atom.to) return { kind: 'self', role };
      return atom.from === node
        ? { kind: 'exists', role, concept: nominal(atom.to) }
        : { kind: 'exists', role: inverse(role), concept: nominal(atom.from) };
    }
    if (op.kind === 'exists') return { kind: 'exists', ...this.neighbours(term, node) };
    if (op.kind === 'reach') {
      const role = this.closure(args[0]);
      const [from, to] = args.slice(1);
      return {
        kind: 'exists',
        role: from === node ? role : inverse(role),
        concept: nominal(from === node ? to : from),
      };
    }
    return args.some((arg) => arg.op.kind === 'count') ? this.counting(term, node) : this.test(term, node);
  }

  private closure(step: Term): Role {
    const [[from, to], body] = step.free.length === 0 ? opened(step) : beyond();
    return { kind: 'star', role: this.role(body, from, to) };
  }

  private neighbours(term: Term, node: Term): { role: Role; concept: Concept } {
    const [[other, ...more], body] = opened(term);
    if (other.sort !== 'node' || more.length > 0) return beyond();
    const joining = conjuncts(body).filter(({ free }) => free.includes(node));
    const own = conjuncts(body).filter((part) => !joining.includes(part));
    return { role: this.role(allOf(joining), node, other), concept: this.concept(allOf(own), other) };
  }

  /** Description logic counts neighbours. Only the reasoner knows what it means to count parallel relationships. */
  private counted(term: Term, node: Term): { role: Role; concept: Concept; countsParallel?: true } {
    const [variables, body] = term.op.kind === 'count' ? opened(term) : beyond();
    const [relationship, other] = variables;
    if (!this.isForReasoner || variables.length !== 2 || relationship.sort !== 'relationship') {
      return this.neighbours(term, node);
    }
    const [atom, ...more] = conjuncts(body).filter(({ free }) => free.includes(relationship));
    const isHop =
      atom?.op.kind === 'edge' && more.length === 0 && [node, other].every((end) => atom.args.includes(end));
    const own = conjuncts(body).filter((part) => part !== atom);
    if (!isHop || own.some(({ free }) => free.includes(node))) return beyond();
    return {
      role: this.role(exists([relationship], atom), node, other),
      concept: this.concept(allOf(own), other),
      countsParallel: true,
    };
  }

  private counting({ op, args }: Term, node: Term): Concept {
    const side = args.findIndex((arg) => typeof valueOf(arg) === 'bigint');
    if (side < 0 || (op.kind !== 'compare' && op.kind !== 'equal')) return beyond();
    const limit = Number(valueOf(args[side]));
    const counted = args[1 - side];
    const atLeast = (bound: number): Concept => {
      if (bound > 1) return { kind: 'atLeast', bound, ...this.counted(counted, node) };
      return bound === 1 ? this.concept(exists(...opened(counted)), node) : TOP;
    };
    if (op.kind !== 'compare') return intersection([atLeast(limit), complement(atLeast(limit + 1))]);
    const reaches = atLeast(op.operator.endsWith('=') === (side === 0) ? limit : limit + 1);
    return op.operator.startsWith('!') === (side === 0) ? complement(reaches) : reaches;
  }

  private test(term: Term, node: Term): Concept {
    const parts = subterms(term.args);
    const fork = parts.find(({ op }) => op.kind === 'ite');
    if (fork) {
      const [condition, then, otherwise] = fork.args;
      return this.concept(ite(condition, swapped(term, fork, then), swapped(term, fork, otherwise)), node);
    }
    const isOwn = (part: Term): boolean =>
      part === node || (part.sort === 'value' && /^(literal|constant|apply|property)$/.test(part.op.kind));
    if (!/^(equal|compare|hasType)$/.test(term.op.kind) || !parts.every(isOwn)) return beyond();
    const printer = new TermPrinter(node);
    let text = printer.print(term);
    if (term.op.kind === 'equal' && term.args.every((arg) => valueOf(arg) === undefined)) {
      const [a, b] = term.args.map((arg) => printer.print(arg));
      text = `${a} = ${b} OR ${a} IS NULL AND ${b} IS NULL`;
    }
    return { kind: 'test', text, predicate: parseTest(fileSnippet('', text), text, 0) };
  }

  role(given: Term, from: Term, to: Term): Role {
    const term = this.shaped(given);
    const { op, args } = term;
    if (term.free.length !== 2 || !term.free.includes(from) || !term.free.includes(to)) return beyond();
    const atom = roleAtom(term);
    if (atom) return (atom.from === from ? (role: Role): Role => role : inverse)({ kind: 'type', name: atom.type });
    if (op.kind === 'same') return { kind: 'identity', concept: TOP };
    if (op.kind === 'reach') return args[1] === from ? this.closure(args[0]) : inverse(this.closure(args[0]));
    if (op.kind === 'or') return either(args.map((arg) => this.role(arg, from, to)));
    if (op.kind === 'exists') {
      const [[between], body] = opened(term);
      const first = conjuncts(body).filter(({ free }) => !free.includes(to));
      const second = conjuncts(body).filter((part) => !first.includes(part));
      return {
        kind: 'sequence',
        left: this.role(allOf(first), from, between),
        right: this.role(allOf(second), between, to),
      };
    }
    const parts = op.kind === 'and' ? args : beyond();
    const narrowed = (role: Role, used: unknown[]): Role =>
      parts.filter((part) => !used.includes(part)).reduce((inner, part) => this.narrow(inner, part, from, to), role);
    for (const part of parts) {
      const role = attempt(() => this.role(part, from, to));
      if (role) return narrowed(role, [part]);
    }
    const names = [from, to].map(
      (end) =>
        parts.find((part) => part.op.kind === 'same' && part.args[0] === end && isName(part.args[1])) ?? beyond(),
    );
    return narrowed({ kind: 'pair', from: individual(names[0].args[1]), to: individual(names[1].args[1]) }, names);
  }

  /** The pairs of `role` that satisfy the condition. */
  private narrow(role: Role, given: Term, from: Term, to: Term): Role {
    const condition = this.shaped(given);
    const { op, args, free } = condition;
    if (!free.includes(to)) return restricted('domain', role, this.concept(condition, from));
    if (!free.includes(from)) return restricted('range', role, this.concept(condition, to));
    const [kept, dropped] = [condition, not(condition)].map((each) => attempt(() => this.role(each, from, to)));
    if (kept ?? dropped) return { kind: kept ? 'both' : 'except', left: role, right: kept ?? (dropped as Role) };
    if (op.kind === 'and') return args.reduce((inner, arg) => this.narrow(inner, arg, from, to), role);
    if (op.kind === 'or') return either(args.map((arg) => this.narrow(role, arg, from, to)));
    return op.kind === 'not' ? { kind: 'except', left: role, right: this.narrow(role, args[0], from, to) } : beyond();
  }
}

const either = (roles: Role[]): Role => roles.reduce((left, right) => ({ kind: 'either', left, right }));

/** Inlines definitions, and takes it as given that nodes exist, as DL does. */
function spelledOut(term: Term): Term {
  return replace(
    term,
    ({ op, args }, rewrite) => {
      if (op.kind === 'alive' && args[0].op.kind !== 'created') return TRUE;
      if (op.kind !== 'defined') return undefined;
      return rewrite(substitute(op.definition.body, op.definition.parameters, args.map(rewrite)));
    },
    LIMITS.work.rollUp * 10,
  );
}

/** Undefined if the term is not tree-shaped, or its DL form would be too long to read. */
function rolled<Result>(
  term: Term,
  roll: (rollUp: RollUp, term: Term) => Result,
  isForReasoner = false,
): Result | undefined {
  if (subterms([term]).some(({ op }) => /^(element|created|argument|choice|uuid)$/.test(op.kind))) return undefined;
  try {
    return attempt(() => roll(new RollUp(isForReasoner), spelledOut(term)));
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
