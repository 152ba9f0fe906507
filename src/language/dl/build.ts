// Constructors for description logic that leave out what says nothing.
import type { Concept, DlFormula, Role } from './ast';

export const TOP: Concept = { kind: 'top' };
export const BOTTOM: Concept = { kind: 'bottom' };

export function intersection(concepts: Concept[]): Concept {
  const [first = TOP, ...rest] = concepts.filter(({ kind }) => kind !== 'top');
  return rest.reduce((left, right) => ({ kind: 'intersection', left, right }), first);
}

export function union(concepts: Concept[]): Concept {
  const [first = BOTTOM, ...rest] = concepts.filter(({ kind }) => kind !== 'bottom');
  return rest.reduce((left, right) => ({ kind: 'union', left, right }), first);
}

export function operandsOf(kind: 'intersection' | 'union', concept: Concept): Concept[] {
  return concept.kind === kind ? [concept.left, concept.right].flatMap((each) => operandsOf(kind, each)) : [concept];
}

const isNegative = (concept: Concept): boolean =>
  concept.kind === 'union'
    ? operandsOf('union', concept).every(isNegative)
    : /^(complement|atMost)$/.test(concept.kind);

export function complement(concept: Concept): Concept {
  if (concept.kind === 'complement') return concept.concept;
  if (concept.kind === 'top' || concept.kind === 'bottom') return concept.kind === 'top' ? BOTTOM : TOP;
  if (concept.kind === 'atMost') return { ...concept, kind: 'atLeast', bound: concept.bound + 1 };
  if (concept.kind === 'atLeast' && concept.bound > 0) return { ...concept, kind: 'atMost', bound: concept.bound - 1 };
  if (concept.kind === 'union' && isNegative(concept)) {
    return intersection(operandsOf('union', concept).map(complement));
  }
  if (concept.kind === 'exists' && isNegative(concept.concept)) {
    return { ...concept, kind: 'forall', concept: complement(concept.concept) };
  }
  return { kind: 'complement', concept };
}

export const inverse = (role: Role): Role => (role.kind === 'inverse' ? role.role : { kind: 'inverse', role });

export const restricted = (kind: 'domain' | 'range', role: Role, concept: Concept): Role =>
  concept.kind === 'top' ? role : { kind, role, concept };

/** Says that a concept has no member, as the inclusion that a person would write. */
export function isEmpty(concept: Concept): DlFormula {
  const parts = operandsOf('intersection', concept);
  const [first] = parts;
  if (parts.length === 1 && first.kind === 'exists' && first.role.kind === 'except' && first.concept.kind === 'top') {
    return { kind: 'roleSubsumed', left: first.role.left, right: first.role.right };
  }
  if (parts.length === 1 && first.kind === 'exists' && isNegative(first.concept)) {
    return isEmpty(intersection([{ kind: 'exists', role: inverse(first.role), concept: TOP }, first.concept]));
  }
  const named = parts.find((part) => part.kind === 'nominal');
  if (named) {
    const rest = intersection(parts.filter((part) => part !== named));
    return { kind: 'member', individual: named.individual, concept: complement(rest) };
  }
  const demands = parts.some(isNegative) ? parts.filter(isNegative) : parts.slice(1).slice(-1);
  const left = intersection(parts.filter((part) => !demands.includes(part)));
  return { kind: 'subsumed', left, right: union(demands.map(complement)) };
}

export function negation(formula: DlFormula): DlFormula {
  if (formula.kind === 'member') return { ...formula, concept: complement(formula.concept) };
  return formula.kind === 'negation' ? formula.formula : { kind: 'negation', formula };
}
