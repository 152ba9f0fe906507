// Formulas about the labels of a node and the type of a relationship.
import type { LabelExpression } from '../../../language/cypher/ast';
import { alive, edge, label } from '../../terms/atoms';
import { allOf, anyOf, not, truth } from '../../terms/boolean';
import { exists } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term } from '../../terms/term';
import type { Fallback } from './predicates';
import type { EntityValue } from './symbolic';

/** `has` says whether there is a label or type of that name. */
export function labelFormula(labels: LabelExpression, has: (name: string) => Term, fallback: Fallback): Term {
  const inner = (operand: LabelExpression): Term => labelFormula(operand, has, fallback);
  switch (labels.kind) {
    case 'label':
      return has(labels.name);
    case 'notLabel':
      return not(inner(labels.operand));
    case 'allLabels':
      return allOf(labels.operands.map(inner));
    case 'someLabel':
      return anyOf(labels.operands.map(inner));
    case 'anyLabel':
      return fallback.test('the label %');
    case 'dynamicLabel':
      return fallback.dynamicLabel(labels.expression);
  }
}

/** Whether a relationship exists at `time` and has the type, or any type. */
export function isOfType({ term, ends, types }: EntityValue, type: string | undefined, time: number): Term {
  if (type !== undefined && types && !types.includes(type)) return FALSE;
  const [from, to] = ends ?? [freshVariable('node'), freshVariable('node')];
  const unknownEnds = ends ? [] : [from, to];
  const candidates = type === undefined && types ? types : [type];
  return exists(unknownEnds, anyOf(candidates.map((each) => edge(each, from, to, term, time))));
}

export const existsAt = (entity: EntityValue, time: number): Term =>
  entity.term.sort === 'node' ? alive(entity.term, time) : isOfType(entity, undefined, time);

/** For a relationship, the name is that of a type. */
export function hasLabel(entity: EntityValue, name: string, time: number): Term {
  if (entity.term.sort === 'node') return label(name, entity.term, time);
  if (entity.types?.length === 1) return truth(entity.types[0] === name);
  return isOfType(entity, name, time);
}
