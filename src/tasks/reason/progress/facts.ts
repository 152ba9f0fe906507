// Facts as Boolean terms over atoms of description logic, so that the logic's constructors simplify them.
import { shapeOf } from '../../../language/cypher/walk';
import type { Concept, DlFormula, Individual, Role } from '../../../language/dl/ast';
import { intersection, operandsOf, TOP, union } from '../../../language/dl/build';
import { bindingName } from '../../../language/dl/names';
import { constant } from '../../../logic/terms/atoms';
import { allOf, and, anyOf, not, or, truth } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { conjuncts, FALSE, subterms, type Term, TRUE } from '../../../logic/terms/term';

const isJunction = ({ op }: Term): boolean => op.kind === 'and' || op.kind === 'or';

/** Uses each atom of a conjunction or disjunction to settle it in the other parts. */
export function settled(term: Term): Term {
  if (!isJunction(term)) return term;
  // The other parts matter only where an atom of a conjunction is true, or one of a disjunction false.
  const isConjunction = term.op.kind === 'and';
  const known = new Map<Term, Term>();
  for (const part of term.args) {
    if (part.op.kind === 'not') known.set(not(part), truth(!isConjunction));
    else if (!isJunction(part)) known.set(part, truth(isConjunction));
  }
  const parts = term.args.map((part) => (isJunction(part) ? settled(replace(part, (each) => known.get(each))) : part));
  const result = isConjunction ? allOf(parts) : anyOf(parts);
  return result.size < term.size ? settled(result) : result;
}

/** One of the two holds. What both say is said once. */
export function either(a: Term, b: Term): Term {
  if (a === FALSE || b === FALSE) return or(a, b);
  const shared = conjuncts(a).filter((part) => conjuncts(b).includes(part));
  const restOf = (term: Term): Term => allOf(conjuncts(term).filter((part) => !shared.includes(part)));
  return and(...shared, or(restOf(a), restOf(b)));
}

const isAbout = (individual: Individual, meaning: DlFormula | Concept): boolean =>
  meaning.kind === 'member' && bindingName(meaning.individual) === bindingName(individual);

export class Facts {
  private readonly atoms = new Map<Term, DlFormula | Concept>();

  private atom(meaning: DlFormula | Concept): Term {
    const term = constant(shapeOf(meaning), 'bool');
    this.atoms.set(term, meaning);
    return term;
  }

  meaningOf(atom: Term): DlFormula {
    return this.atoms.get(atom) as DlFormula;
  }

  private same(a: Individual, b: Individual): Term {
    if (bindingName(a) === bindingName(b)) return TRUE;
    // One atom stands for both orders.
    const [left, right] = bindingName(a) < bindingName(b) ? [a, b] : [b, a];
    return not(this.atom({ kind: 'different', left, right }));
  }

  of(formula: DlFormula): Term {
    switch (formula.kind) {
      case 'negation':
        return not(this.of(formula.formula));
      case 'conjunction':
        return and(this.of(formula.left), this.of(formula.right));
      case 'disjunction':
        return or(this.of(formula.left), this.of(formula.right));
      case 'member':
        return this.member(formula.concept, formula.individual);
      case 'related':
        return this.related(formula.role, formula.from, formula.to);
      case 'different':
        return not(this.same(formula.left, formula.right));
      case 'subsumed':
      case 'equivalent': {
        const left = this.tidy(formula.left);
        const right = this.tidy(formula.right);
        const isIdle = formula.kind === 'subsumed' && (left.kind === 'bottom' || right.kind === 'top');
        return isIdle ? TRUE : this.atom({ ...formula, left, right });
      }
      case 'roleSubsumed':
      case 'roleEquivalent':
        return this.atom(formula);
    }
  }

  private memberAtom(concept: Concept, individual?: Individual): Term {
    return this.atom(individual ? { kind: 'member', individual, concept } : concept);
  }

  /** Without an individual, the atoms of the result are concepts. */
  member(concept: Concept, individual?: Individual): Term {
    switch (concept.kind) {
      case 'top':
        return TRUE;
      case 'bottom':
        return FALSE;
      case 'complement':
        return not(this.member(concept.concept, individual));
      case 'intersection':
        return and(this.member(concept.left, individual), this.member(concept.right, individual));
      case 'union':
        return or(this.member(concept.left, individual), this.member(concept.right, individual));
      case 'nominal':
        return individual ? this.same(individual, concept.individual) : this.atom(concept);
      case 'at':
        if (individual) return this.member(concept.concept, concept.individual);
        return this.atom({ ...concept, concept: this.tidy(concept.concept) });
      case 'exists':
      case 'forall':
        return this.memberOfQuantified(concept, individual);
      case 'atLeast':
      case 'atMost':
        return this.memberAtom({ ...concept, concept: this.tidy(concept.concept) }, individual);
      case 'named':
      case 'test':
      case 'self':
        return this.memberAtom(concept, individual);
    }
  }

  /** Where only one named neighbour can settle it, it becomes a fact about that neighbour. */
  private memberOfQuantified(concept: Concept & { kind: 'exists' | 'forall' }, individual?: Individual): Term {
    const isExistential = concept.kind === 'exists';
    const inner = this.tidy(concept.concept);
    if (isExistential && inner.kind === 'bottom') return FALSE;
    if (!isExistential && inner.kind === 'top') return TRUE;
    const tidied = { ...concept, concept: inner };
    if (!individual) return this.atom(tidied);
    const settling = isExistential ? inner : this.tidy({ kind: 'complement', concept: inner });
    const neighbour = operandsOf('intersection', settling).find((part) => part.kind === 'nominal')?.individual;
    if (!neighbour) return this.memberAtom(tidied, individual);
    const isSettled = and(this.related(concept.role, individual, neighbour), this.member(settling, neighbour));
    return isExistential ? isSettled : not(isSettled);
  }

  related(role: Role, from: Individual, to: Individual): Term {
    switch (role.kind) {
      case 'inverse':
        return this.related(role.role, to, from);
      case 'pair':
        return and(this.same(from, role.from), this.same(to, role.to));
      case 'identity':
        return and(this.same(from, to), this.member(role.concept, from));
      case 'domain':
        return and(this.related(role.role, from, to), this.member(role.concept, from));
      case 'range':
        return and(this.related(role.role, from, to), this.member(role.concept, to));
      case 'either':
        return or(this.related(role.left, from, to), this.related(role.right, from, to));
      case 'both':
        return and(this.related(role.left, from, to), this.related(role.right, from, to));
      case 'except':
        return and(this.related(role.left, from, to), not(this.related(role.right, from, to)));
      case 'type':
      case 'star':
      case 'sequence':
        return this.atom({ kind: 'related', from, to, role });
    }
  }

  private tidy(concept: Concept): Concept {
    return this.asConcept(settled(this.member(concept)));
  }

  private asConcept(term: Term): Concept {
    if (term.op.kind === 'not') return { kind: 'complement', concept: this.asConcept(not(term)) };
    const meaning = this.atoms.get(term);
    if (meaning) return meaning.kind === 'member' ? meaning.concept : (meaning as Concept);
    const parts = term.args.map((part) => this.asConcept(part));
    return term === TRUE || term.op.kind === 'and' ? intersection(parts) : union(parts);
  }

  /** What is all about one node is said of it once. */
  asFormula(term: Term): DlFormula {
    const [first, ...others] = subterms([term]).flatMap((each) => this.atoms.get(each) ?? []);
    if (!first) return { kind: 'subsumed', left: TOP, right: this.asConcept(term) };
    if (first.kind === 'member' && others.every((other) => isAbout(first.individual, other))) {
      return { ...first, concept: this.asConcept(term) };
    }
    if (term.op.kind === 'not') {
      return first.kind === 'different'
        ? { kind: 'member', individual: first.left, concept: { kind: 'nominal', individual: first.right } }
        : { kind: 'negation', formula: first as DlFormula };
    }
    if (!isJunction(term)) return first as DlFormula;
    const kind = term.op.kind === 'and' ? 'conjunction' : 'disjunction';
    return term.args.map((part) => this.asFormula(part)).reduce((left, right) => ({ kind, left, right }));
  }
}
