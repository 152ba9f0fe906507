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

/** Whether its complement is simpler to say than it is. */
function isNegative(concept: Concept): boolean {
  if (concept.kind === 'union') return operandsOf('union', concept).every(isNegative);
  return concept.kind === 'complement' || concept.kind === 'atMost';
}

export function complement(concept: Concept): Concept {
  if (concept.kind === 'complement') return concept.concept;
  if (concept.kind === 'top') return BOTTOM;
  if (concept.kind === 'bottom') return TOP;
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

/** The parts whose complements an inclusion demands: the negative ones, or else the last of several. */
function partsForRightSide(parts: Concept[]): Concept[] {
  if (parts.some(isNegative)) return parts.filter(isNegative);
  return parts.length > 1 ? parts.slice(-1) : [];
}

/** Says that a concept has no member, as the inclusion that a person would write. */
export function isEmpty(concept: Concept): DlFormula {
  const parts = operandsOf('intersection', concept);
  const [first] = parts;
  if (parts.length === 1 && first.kind === 'exists') {
    const { role, concept: target } = first;
    if (role.kind === 'except' && target.kind === 'top') {
      return { kind: 'roleSubsumed', left: role.left, right: role.right };
    }
    if (isNegative(target)) {
      return isEmpty(intersection([{ kind: 'exists', role: inverse(role), concept: TOP }, target]));
    }
  }
  const named = parts.find((part) => part.kind === 'nominal');
  if (named) {
    const rest = intersection(parts.filter((part) => part !== named));
    return { kind: 'member', individual: named.individual, concept: complement(rest) };
  }
  const demands = partsForRightSide(parts);
  const left = intersection(parts.filter((part) => !demands.includes(part)));
  return { kind: 'subsumed', left, right: union(demands.map(complement)) };
}

export function negation(formula: DlFormula): DlFormula {
  if (formula.kind === 'member') return { ...formula, concept: complement(formula.concept) };
  return formula.kind === 'negation' ? formula.formula : { kind: 'negation', formula };
}
