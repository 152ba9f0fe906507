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
  const known = new Map(
    term.args.flatMap((part): [Term, Term][] => {
      const isNegated = part.op.kind === 'not';
      return isJunction(part) ? [] : [[isNegated ? not(part) : part, truth(isNegated !== (term.op.kind === 'and'))]];
    }),
  );
  const parts = term.args.map((part) => (isJunction(part) ? settled(replace(part, (each) => known.get(each))) : part));
  const result = (term.op.kind === 'and' ? allOf : anyOf)(parts);
  return result.size < term.size ? settled(result) : result;
}

/** One of the two holds. What both say is said once. */
export function either(a: Term, b: Term): Term {
  if (a === FALSE || b === FALSE) return or(a, b);
  const shared = conjuncts(a).filter((part) => conjuncts(b).includes(part));
  const [left, right] = [a, b].map((each) => allOf(conjuncts(each).filter((part) => !shared.includes(part))));
  return and(...shared, or(left, right));
}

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
    const [left, right] = bindingName(a) < bindingName(b) ? [a, b] : [b, a];
    return bindingName(a) === bindingName(b) ? TRUE : not(this.atom({ kind: 'different', left, right }));
  }

  of(formula: DlFormula): Term {
    switch (formula.kind) {
      case 'negation':
        return not(this.of(formula.formula));
      case 'conjunction':
      case 'disjunction':
        return (formula.kind === 'conjunction' ? and : or)(this.of(formula.left), this.of(formula.right));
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
      default:
        return this.atom(formula);
    }
  }

  /** Without an individual, the atoms of the result are concepts. */
  member(concept: Concept, individual?: Individual): Term {
    const atom = (own: Concept): Term => this.atom(individual ? { kind: 'member', individual, concept: own } : own);
    switch (concept.kind) {
      case 'top':
      case 'bottom':
        return truth(concept.kind === 'top');
      case 'complement':
        return not(this.member(concept.concept, individual));
      case 'intersection':
      case 'union':
        return (concept.kind === 'union' ? or : and)(
          this.member(concept.left, individual),
          this.member(concept.right, individual),
        );
      case 'nominal':
        return individual ? this.same(individual, concept.individual) : atom(concept);
      case 'at':
        return individual
          ? this.member(concept.concept, concept.individual)
          : atom({ ...concept, concept: this.tidy(concept.concept) });
      case 'exists':
      case 'forall': {
        const inner = this.tidy(concept.concept);
        if (inner.kind === (concept.kind === 'exists' ? 'bottom' : 'top')) return truth(inner.kind === 'top');
        if (!individual) return atom({ ...concept, concept: inner });
        const wanted = concept.kind === 'exists' ? inner : this.tidy({ kind: 'complement', concept: inner });
        const named = operandsOf('intersection', wanted).find((part) => part.kind === 'nominal')?.individual;
        if (!named) return atom({ ...concept, concept: inner });
        const some = and(this.related(concept.role, individual, named), this.member(wanted, named));
        return concept.kind === 'exists' ? some : not(some);
      }
      default:
        return atom('concept' in concept ? { ...concept, concept: this.tidy(concept.concept) } : concept);
    }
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
      case 'range':
        return and(this.related(role.role, from, to), this.member(role.concept, role.kind === 'domain' ? from : to));
      case 'either':
      case 'both':
      case 'except': {
        const [left, right] = [role.left, role.right].map((each) => this.related(each, from, to));
        return role.kind === 'either' ? or(left, right) : and(left, role.kind === 'both' ? right : not(right));
      }
      default:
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
    return (term === TRUE || term.op.kind === 'and' ? intersection : union)(parts);
  }

  /** What is all about one node is said of it once. */
  asFormula(term: Term): DlFormula {
    const [first, ...others] = subterms([term]).flatMap((each) => this.atoms.get(each) ?? []);
    if (!first) return { kind: 'subsumed', left: TOP, right: this.asConcept(term) };
    const isAboutFirst = (other: DlFormula | Concept): boolean =>
      first.kind === 'member' &&
      other.kind === 'member' &&
      bindingName(other.individual) === bindingName(first.individual);
    if (first.kind === 'member' && others.every(isAboutFirst)) return { ...first, concept: this.asConcept(term) };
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
