// The standard translation of description logic into the core logic.
import { type Concept, type DlAction, type DlFormula, type Individual, type Role, SELF } from '../../language/dl/ast';
import { bindingName } from '../../language/dl/names';
import { alive, compare, constant, edge, label, literal, same } from '../terms/atoms';
import { and, not, or } from '../terms/boolean';
import { count, exists, necessaryAtoms, reach, stepOf } from '../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../terms/term';
import { evaluatorFor } from './reads/expression';
import type { Reader } from './symbolic/reader';
import { rowsWhere, withBinding } from './symbolic/rows';
import { entityValue } from './symbolic/symbolic';
import { createElement } from './writes/create';
import { setLabel } from './writes/set-labels';
import type { Writer } from './writes/writer';

/** A concept that is about the nodes which a role leads to. */
type Restriction = Concept & { kind: 'exists' | 'forall' | 'atLeast' | 'atMost' };

const named = (individual: Individual): Term => constant(bindingName(individual), 'node');

class DlTranslator {
  constructor(private readonly reader: Reader) {}

  /** `formula`, of a node that exists. */
  existing(node: Term, formula: Term): Term {
    const impliesIt = necessaryAtoms(formula).some(({ args }) => args.includes(node));
    return impliesIt ? formula : and(alive(node, this.reader.time), formula);
  }

  /** Of a node that is known to exist. */
  concept(concept: Concept, node: Term): Term {
    switch (concept.kind) {
      case 'top':
        return TRUE;
      case 'bottom':
        return FALSE;
      case 'named':
        return label(concept.name, node, this.reader.time);
      case 'nominal':
        return same(node, named(concept.individual));
      case 'test': {
        const rows = withBinding(rowsWhere([node], TRUE), SELF, entityValue(node));
        return evaluatorFor(this.reader, rows).holds(concept.predicate);
      }
      case 'complement':
        return not(this.concept(concept.concept, node));
      case 'intersection':
        return and(this.concept(concept.left, node), this.concept(concept.right, node));
      case 'union':
        return or(this.concept(concept.left, node), this.concept(concept.right, node));
      case 'self':
        return this.role(concept.role, node, node);
      case 'at':
        return this.formula({ ...concept, kind: 'member' });
      case 'exists':
      case 'forall':
      case 'atLeast':
      case 'atMost':
        return this.restriction(concept, node);
    }
  }

  private restriction(restriction: Restriction, node: Term): Term {
    const other = freshVariable('node');
    const isRelated = this.role(restriction.role, node, other);
    const isMember = this.concept(restriction.concept, other);
    switch (restriction.kind) {
      case 'exists':
        return exists([other], and(isRelated, isMember));
      case 'forall':
        return not(exists([other], and(isRelated, not(isMember))));
      case 'atLeast':
      case 'atMost': {
        const amount = count([other], and(isRelated, isMember));
        const bound = literal(BigInt(restriction.bound));
        return restriction.kind === 'atMost' ? compare('<=', amount, bound) : compare('<=', bound, amount);
      }
    }
  }

  /** Holds only of nodes that exist. */
  role(role: Role, from: Term, to: Term): Term {
    const { time } = this.reader;
    switch (role.kind) {
      case 'type': {
        const relationship = freshVariable('relationship');
        return exists([relationship], edge(role.name, from, to, relationship, time));
      }
      case 'inverse':
        return this.role(role.role, to, from);
      case 'identity':
        return and(same(from, to), this.existing(from, this.concept(role.concept, from)));
      case 'domain':
        return and(this.role(role.role, from, to), this.concept(role.concept, from));
      case 'range':
        return and(this.role(role.role, from, to), this.concept(role.concept, to));
      case 'pair':
        return and(same(from, named(role.from)), same(to, named(role.to)), alive(from, time), alive(to, time));
      case 'star':
        return this.closure(role.role, from, to);
      case 'sequence': {
        const between = freshVariable('node');
        return exists([between], and(this.role(role.left, from, between), this.role(role.right, between, to)));
      }
      case 'either':
        return or(this.role(role.left, from, to), this.role(role.right, from, to));
      case 'both':
        return and(this.role(role.left, from, to), this.role(role.right, from, to));
      case 'except':
        return and(this.role(role.left, from, to), not(this.role(role.right, from, to)));
    }
  }

  /** Zero or more steps. An inverse is turned round, so that both directions have the same step. */
  private closure(step: Role, from: Term, to: Term): Term {
    if (step.kind === 'inverse') return this.closure(step.role, to, from);
    const here = freshVariable('node');
    const next = freshVariable('node');
    return and(alive(from, this.reader.time), reach(stepOf([here, next], this.role(step, here, next)), from, to));
  }

  /** Whether `left` implies `right` for all nodes that exist, and with `bothWays` also the reverse. */
  private inclusion(variables: Term[], left: Term, right: Term, bothWays: boolean): Term {
    const noneOutside = (inner: Term, outer: Term): Term =>
      not(exists(variables, this.existing(variables[0], and(inner, not(outer)))));
    return and(noneOutside(left, right), bothWays ? noneOutside(right, left) : TRUE);
  }

  formula(formula: DlFormula): Term {
    const x = freshVariable('node');
    const y = freshVariable('node');
    switch (formula.kind) {
      case 'subsumed':
      case 'equivalent': {
        const left = this.concept(formula.left, x);
        const right = this.concept(formula.right, x);
        return this.inclusion([x], left, right, formula.kind === 'equivalent');
      }
      case 'roleSubsumed':
      case 'roleEquivalent': {
        const left = this.role(formula.left, x, y);
        const right = this.role(formula.right, x, y);
        return this.inclusion([x, y], left, right, formula.kind === 'roleEquivalent');
      }
      case 'member': {
        const node = named(formula.individual);
        return this.existing(node, this.concept(formula.concept, node));
      }
      case 'related':
        return this.role(formula.role, named(formula.from), named(formula.to));
      case 'different':
        return not(same(named(formula.left), named(formula.right)));
      case 'negation':
        return not(this.formula(formula.formula));
      case 'conjunction':
        return and(this.formula(formula.left), this.formula(formula.right));
      case 'disjunction':
        return or(this.formula(formula.left), this.formula(formula.right));
    }
  }
}

export const translateDlFormula = (formula: DlFormula, reader: Reader): Term =>
  new DlTranslator(reader).formula(formula);

/** The action takes place only if `condition` holds. */
export function translateDlAction(action: DlAction, condition: Term, writer: Writer): void {
  const translator = new DlTranslator(writer.reader);
  const from = freshVariable('node');
  const to = freshVariable('node');
  if (action.kind === 'updateLabel') {
    const isMember = translator.existing(from, translator.concept(action.concept, from));
    setLabel(action.label, action.add, { rows: rowsWhere([from], and(condition, isMember)), target: from }, writer);
    return;
  }
  const isGiven = translator.role(action.role, from, to);
  if (action.add) {
    // A role is a set of pairs, so a pair that is there already gets no second relationship.
    const isLacking = and(isGiven, not(translator.role({ kind: 'type', name: action.type }, from, to)));
    const rows = rowsWhere([from, to], and(condition, isLacking));
    createElement({ sort: 'relationship', labels: [action.type], ends: [from, to] }, undefined, rows, writer);
    return;
  }
  const subject = freshVariable('relationship');
  const when = and(condition, edge(action.type, from, to, subject, writer.time), isGiven);
  writer.updates.push({ kind: 'deleteRelationships', subject, ends: [from, to], types: [action.type], when });
}
