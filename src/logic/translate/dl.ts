// The standard translation of description logic into the core logic.
import { type Concept, type DlAction, type DlFormula, type Individual, type Role, SELF } from '../../language/dl/ast';
import { bindingName } from '../../language/dl/names';
import { alive, compare, constant, edge, label, literal, same } from '../terms/atoms';
import { and, not, or } from '../terms/boolean';
import { count, exists, necessaryAtoms, reach, stepOf } from '../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../terms/term';
import { Evaluator } from './reads/expression';
import type { Reader } from './symbolic/reader';
import type { Rows } from './symbolic/symbolic';
import { createElement } from './writes/create';
import { setLabel } from './writes/set';
import type { Writer } from './writes/writer';

const named = (individual: Individual): Term => constant(bindingName(individual), 'node');

class DlTranslator {
  constructor(private readonly reader: Reader) {}

  /** `formula`, of a node that exists. */
  existing(node: Term, formula: Term): Term {
    return necessaryAtoms(formula).some(({ args }) => args.includes(node))
      ? formula
      : and(alive(node, this.reader.time), formula);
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
        const scope = new Map([[SELF, { kind: 'entity', term: node, nullable: false } as const]]);
        return new Evaluator(this.reader, { variables: [node], guard: TRUE, scope }).holds(concept.predicate);
      }
      case 'complement':
        return not(this.concept(concept.concept, node));
      case 'intersection':
      case 'union':
        return (concept.kind === 'union' ? or : and)(
          this.concept(concept.left, node),
          this.concept(concept.right, node),
        );
      case 'self':
        return this.role(concept.role, node, node);
      case 'at':
        return this.formula({ ...concept, kind: 'member' });
      default: {
        const other = freshVariable('node');
        const isRelated = this.role(concept.role, node, other);
        const isMember = this.concept(concept.concept, other);
        if (concept.kind === 'forall') return not(exists([other], and(isRelated, not(isMember))));
        if (!('bound' in concept)) return exists([other], and(isRelated, isMember));
        const amount = count([other], and(isRelated, isMember));
        const bound = literal(BigInt(concept.bound));
        return concept.kind === 'atMost' ? compare('<=', amount, bound) : compare('<=', bound, amount);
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
      case 'range':
        return and(this.role(role.role, from, to), this.concept(role.concept, role.kind === 'domain' ? from : to));
      case 'pair':
        return and(same(from, named(role.from)), same(to, named(role.to)), alive(from, time), alive(to, time));
      case 'star': {
        if (role.role.kind === 'inverse') return this.role({ kind: 'star', role: role.role.role }, to, from);
        const u = freshVariable('node');
        const v = freshVariable('node');
        return and(alive(from, time), reach(stepOf([u, v], this.role(role.role, u, v)), from, to));
      }
      case 'sequence': {
        const between = freshVariable('node');
        return exists([between], and(this.role(role.left, from, between), this.role(role.right, between, to)));
      }
      default: {
        const left = this.role(role.left, from, to);
        const right = this.role(role.right, from, to);
        return role.kind === 'either' ? or(left, right) : and(left, role.kind === 'both' ? right : not(right));
      }
    }
  }

  formula(formula: DlFormula): Term {
    const x = freshVariable('node');
    const y = freshVariable('node');
    const inclusion = (variables: Term[], a: Term, b: Term): Term => {
      const noneOutside = (inner: Term, outer: Term): Term =>
        not(exists(variables, this.existing(x, and(inner, not(outer)))));
      return and(noneOutside(a, b), /equivalent/i.test(formula.kind) ? noneOutside(b, a) : TRUE);
    };
    switch (formula.kind) {
      case 'subsumed':
      case 'equivalent':
        return inclusion([x], this.concept(formula.left, x), this.concept(formula.right, x));
      case 'roleSubsumed':
      case 'roleEquivalent':
        return inclusion([x, y], this.role(formula.left, x, y), this.role(formula.right, x, y));
      case 'member':
        return this.existing(named(formula.individual), this.concept(formula.concept, named(formula.individual)));
      case 'related':
        return this.role(formula.role, named(formula.from), named(formula.to));
      case 'different':
        return not(same(named(formula.left), named(formula.right)));
      case 'negation':
        return not(this.formula(formula.formula));
      default:
        return (formula.kind === 'conjunction' ? and : or)(this.formula(formula.left), this.formula(formula.right));
    }
  }
}

export const translateDlFormula = (formula: DlFormula, reader: Reader): Term =>
  new DlTranslator(reader).formula(formula);

export function translateDlAction(action: DlAction, condition: Term, writer: Writer): void {
  const translator = new DlTranslator(writer.reader);
  const from = freshVariable('node');
  const to = freshVariable('node');
  const rowsOf = (variables: Term[], guard: Term): Rows => ({
    variables,
    guard: and(condition, guard),
    scope: new Map(),
  });
  if (action.kind === 'updateLabel') {
    const rows = rowsOf([from], translator.existing(from, translator.concept(action.concept, from)));
    return setLabel(action.label, action.add, from, rows, writer);
  }
  const given = translator.role(action.role, from, to);
  if (action.add) {
    const rows = rowsOf([from, to], and(given, not(translator.role({ kind: 'type', name: action.type }, from, to))));
    createElement({ sort: 'relationship', labels: [action.type], ends: [from, to] }, undefined, rows, writer);
  } else {
    const subject = freshVariable('relationship');
    writer.updates.push({
      kind: 'deleteRelationships',
      subject,
      ends: [from, to],
      types: [action.type],
      when: and(condition, edge(action.type, from, to, subject, writer.time), given),
    });
  }
}
