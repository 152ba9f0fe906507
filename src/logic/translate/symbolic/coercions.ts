// A symbolic value of any kind, taken as a test for null, as a predicate, or as one term.
import type { PureFunction } from '../../../language/values/functions';
import { apply, equal, hasType, isNull, literal } from '../../terms/atoms';
import { and, ite, not, or, truth } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { termOverCases, truthOverCases } from './cases';
import { constantValue, isNullEntity, someMember, type Symbolic } from './symbolic';
import { NULL_TRUTH, type Truth, truthTerm, twoValued } from './truth';

/** Whether it is null. */
export const isMissing = (value: Symbolic): Term => termOverCases(value, isMissingLeaf);

function isMissingLeaf(leaf: Symbolic): Term {
  switch (leaf.kind) {
    case 'value':
      return isNull(leaf.term);
    case 'truth':
      return and(not(leaf.yes), not(leaf.no));
    case 'entity':
      return isNullEntity(leaf);
    case 'snapshot':
      return leaf.isNull;
    case 'only':
      return not(someMember(leaf, not(isMissing(leaf.item))));
    case 'list':
    case 'map':
    case 'collection':
      return FALSE;
    case 'cases':
      return isMissing(leaf);
  }
}

/** As a predicate. A list counts as true unless it is empty; anything else but a Boolean is a type error. */
export const asTruth = (value: Symbolic): Truth => truthOverCases(value, leafAsTruth);

function leafAsTruth(leaf: Symbolic): Truth {
  switch (leaf.kind) {
    case 'truth':
      return leaf;
    case 'list':
      return twoValued(truth(leaf.items.length > 0));
    case 'collection':
      return twoValued(someMember(leaf, TRUE));
    case 'value':
      return termAsTruth(leaf.term);
    case 'entity':
    case 'only':
    case 'map':
    case 'snapshot':
      return NULL_TRUTH;
    case 'cases':
      return asTruth(leaf);
  }
}

function termAsTruth(term: Term): Truth {
  const isEmpty = equal(term, literal([]));
  return {
    kind: 'truth',
    yes: or(equal(term, literal(true)), and(hasType(term, 'LIST'), not(isEmpty))),
    no: or(equal(term, literal(false)), isEmpty),
  };
}

const LIST: PureFunction = { name: 'list', returns: ['LIST'], nulls: 'any', evaluate: (items) => items };

/** As one term. `unknown` supplies a value for what has no term, such as a node. */
export function asTerm(value: Symbolic, unknown: (leaf: Symbolic) => Term): Term {
  return termOverCases(value, (leaf) => {
    if (leaf.kind === 'value') return leaf.term;
    if (leaf.kind === 'truth') return truthTerm(leaf);
    if (leaf.kind === 'list') {
      const items = leaf.items.map((item) => asTerm(item, unknown));
      return apply(LIST, items);
    }
    const fixed = constantValue(leaf);
    if (fixed !== undefined) return literal(fixed);
    return ite(isMissing(leaf), literal(null), unknown(leaf));
  });
}
