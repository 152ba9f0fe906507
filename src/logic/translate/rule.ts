// Translates rules and Neo4j constraints into formulas that say they hold.
import { Unsupported } from '../../base/errors';
import type { ConstraintDefinition, Coverage } from '../../language/cypher/ast';
import { descendants, type SyntaxNode } from '../../language/cypher/walk';
import type { DlNode } from '../../language/dl/ast';
import { demandsExistence, demandsUniqueness } from '../../language/model/constraint';
import type { ParameterType, RuleBody } from '../../language/model/migration';
import { ALL_SYMBOLS } from '../terms/action';
import { edge, equal, isNull, label, property, same } from '../terms/atoms';
import { allOf, and, anyOf, not, or } from '../terms/boolean';
import type { LiteralKeys } from '../terms/literal-keys';
import { exists } from '../terms/rewrite';
import { FALSE, freshVariable, NOW, type Term, TRUE } from '../terms/term';
import { translateDlFormula } from './dl';
import { evaluatorFor } from './reads/expression';
import { match } from './reads/read-clauses';
import { symbolsRead } from './symbolic/footprint';
import { fitsType } from './symbolic/predicates';
import { newClocks, arbitrary, type Reader } from './symbolic/reader';
import { ONE_ROW } from './symbolic/rows';

/** A rule that has no model is an arbitrary truth, which any write may change. */
export function translateRule(body: RuleBody, parameters: ReadonlyMap<string, ParameterType>, time = NOW): Term {
  const reader: Reader = { time, parameters, outer: [], clocks: newClocks(), reads: symbolsRead(cypherIn(body)) };
  try {
    if (body.kind === 'dl') return translateDlFormula(body.formula, reader);
    const rows = match(body.match, evaluatorFor(reader, ONE_ROW));
    const found = exists(rows.variables, rows.guard);
    return body.mustMatch ? found : not(found);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return arbitrary({ ...reader, reads: new Set(ALL_SYMBOLS) }, 'bool', error.message, []);
  }
}

/** Only the Cypher in a rule can lack a model. In description logic, that is the tests of properties. */
function cypherIn(body: RuleBody): SyntaxNode[] {
  if (body.kind === 'pattern') return [body.match];
  return descendants<DlNode>(body.formula).flatMap((node) => (node.kind === 'test' ? [node.predicate] : []));
}

/** A node or relationship that a constraint covers. */
interface Covered {
  entity: Term;
  /** Those of the constraint's keys. */
  values: Term[];
  /** The ends of a relationship. */
  from: Term;
  to: Term;
}

function someCovered(coverage: Coverage, time: number, condition: (covered: Covered) => Term): Term {
  const entity = freshVariable(coverage.entity);
  const from = freshVariable('node');
  const to = freshVariable('node');
  const isCovered =
    coverage.entity === 'node' ? label(coverage.label, entity, time) : edge(coverage.label, from, to, entity, time);
  const values = coverage.keys.map((key) => property(key, entity, time));
  return exists([entity, from, to], and(isCovered, condition({ entity, values, from, to })));
}

const noneCovered = (coverage: Coverage, time: number, condition: (covered: Covered) => Term): Term =>
  not(someCovered(coverage, time, condition));

/** The node that must have the label which a graph type enforces. */
function bearerOfLabel({ requirement }: ConstraintDefinition, { entity, from, to }: Covered): Term {
  if (requirement === 'label') return entity;
  return requirement === 'source' ? from : to;
}

/** The part of a constraint that Neo4j checks at commit. */
export function holdsAtCommit(constraint: ConstraintDefinition, time: number): Term {
  const { type, enforced } = constraint;
  if (enforced !== undefined) {
    return noneCovered(constraint, time, (covered) => not(label(enforced, bearerOfLabel(constraint, covered), time)));
  }
  if (type) return noneCovered(constraint, time, ({ values }) => not(fitsType(values[0], { ...type, nullable: true })));
  if (demandsExistence(constraint)) return noneCovered(constraint, time, ({ values }) => anyOf(values.map(isNull)));
  return TRUE;
}

function areTwins(a: Covered, b: Covered): Term {
  return and(not(same(a.entity, b.entity)), ...a.values.map((value, index) => equal(value, b.values[index])));
}

export function translateConstraint(constraint: ConstraintDefinition, time = NOW): Term {
  if (!demandsUniqueness(constraint)) return holdsAtCommit(constraint, time);
  const isUnique = noneCovered(constraint, time, (own) => {
    const hasKey = own.values.map((value) => not(isNull(value)));
    const hasTwin = someCovered(constraint, time, (other) => areTwins(own, other));
    return and(...hasKey, hasTwin);
  });
  return and(isUnique, holdsAtCommit(constraint, time));
}

/** Whether the values of a constraint's properties are one of the keys. */
export function isAmongKeys(values: Term[], { positions, terms }: LiteralKeys): Term {
  const matches = terms.map((term, index) => and(not(isNull(term)), equal(values[index], term)));
  return exists(positions, allOf(matches));
}

export const keysAreFree = (coverage: Coverage, keys: LiteralKeys): Term =>
  noneCovered(coverage, NOW, ({ values }) => isAmongKeys(values, keys));

/** A long list is halved, since its pairs would be too many. */
export function labelsAreDisjoint(labels: string[]): Term {
  const node = freshVariable('node');
  const hasOne = (some: string[]): Term => anyOf(some.map((name) => label(name, node, NOW)));
  const hasTwo = (some: string[]): Term => {
    if (some.length < 2) return FALSE;
    const middle = Math.floor(some.length / 2);
    const left = some.slice(0, middle);
    const right = some.slice(middle);
    return or(and(hasOne(left), hasOne(right)), hasTwo(left), hasTwo(right));
  };
  return not(exists([node], hasTwo(labels)));
}

export function labelIsUnused(name: string): Term {
  const node = freshVariable('node');
  return not(exists([node], label(name, node, NOW)));
}

export const typeIsUnused = (name: string): Term =>
  noneCovered({ entity: 'relationship', label: name, keys: [] }, NOW, () => TRUE);
