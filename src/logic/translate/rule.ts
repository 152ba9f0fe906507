// Translates rules and Neo4j constraints into formulas that say they hold.
import { Unsupported } from '../../base/errors';
import type { ConstraintDefinition, Coverage } from '../../language/cypher/ast';
import { demandsExistence, demandsUniqueness } from '../../language/model/constraint';
import { type ParameterType, type RuleBody, treeOf } from '../../language/model/migration';
import { ALL_SYMBOLS, symbolOf } from '../terms/action';
import { edge, equal, isNull, label, property, same } from '../terms/atoms';
import { allOf, and, anyOf, not, or } from '../terms/boolean';
import type { LiteralKeys } from '../terms/literal-keys';
import { exists, replace } from '../terms/rewrite';
import { FALSE, freshVariable, NOW, subterms, type Term, TRUE } from '../terms/term';
import { translateDlFormula } from './dl';
import { match } from './reads/read-clauses';
import { symbolsRead } from './symbolic/footprint';
import { fitsType } from './symbolic/predicates';
import { arbitrary } from './symbolic/reader';
import { ONE_ROW } from './symbolic/symbolic';

export function translateRule(body: RuleBody, parameters: ReadonlyMap<string, ParameterType>, time = NOW): Term {
  const reader = { time, parameters, outer: [], clocks: new Map<string, Term>(), reads: symbolsRead(treeOf(body)) };
  try {
    if (body.kind === 'dl') return translateDlFormula(body.formula, reader);
    const rows = match(body.match, ONE_ROW, reader);
    const found = exists(rows.variables, rows.guard);
    return body.mustMatch ? found : not(found);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return arbitrary({ ...reader, reads: new Set(ALL_SYMBOLS) }, 'bool', error.message, []);
  }
}

/** Whether something that the constraint covers satisfies `condition`, which gets it and its key values. */
function someCovered(
  coverage: Coverage,
  time: number,
  condition: (entity: Term, values: Term[], ends: Term[]) => Term,
): Term {
  const entity = freshVariable(coverage.entity);
  const from = freshVariable('node');
  const to = freshVariable('node');
  const isCovered =
    coverage.entity === 'node' ? label(coverage.label, entity, time) : edge(coverage.label, from, to, entity, time);
  return exists(
    [entity, from, to],
    and(
      isCovered,
      condition(
        entity,
        coverage.keys.map((key) => property(key, entity, time)),
        [from, to],
      ),
    ),
  );
}

/** The part of a constraint that Neo4j checks at commit. */
export function holdsAtCommit(constraint: ConstraintDefinition, time: number): Term {
  const { type, enforced, requirement } = constraint;
  if (enforced !== undefined) {
    const lacksLabel = (entity: Term, _: Term[], [from, to]: Term[]): Term =>
      not(label(enforced, requirement === 'label' ? entity : requirement === 'source' ? from : to, time));
    return not(someCovered(constraint, time, lacksLabel));
  }
  if (type) {
    return not(someCovered(constraint, time, (_, [value]) => not(fitsType(value, { ...type, nullable: true }))));
  }
  return demandsExistence(constraint)
    ? not(someCovered(constraint, time, (_, values) => anyOf(values.map(isNull))))
    : TRUE;
}

export function translateConstraint(constraint: ConstraintDefinition, time = NOW): Term {
  if (!demandsUniqueness(constraint)) return holdsAtCommit(constraint, time);
  const hasTwin = (entity: Term, values: Term[]): Term =>
    someCovered(constraint, time, (twin, theirs) =>
      and(not(same(entity, twin)), ...values.map((value, index) => equal(value, theirs[index]))),
    );
  const isShared = someCovered(constraint, time, (entity, values) =>
    and(...values.map((value) => not(isNull(value))), hasTwin(entity, values)),
  );
  return and(not(isShared), holdsAtCommit(constraint, time));
}

/** Whether the values of a constraint's properties are one of the keys. */
export function isAmongKeys(values: Term[], { positions, terms }: LiteralKeys): Term {
  const matches = terms.map((term, index) => and(not(isNull(term)), equal(values[index], term)));
  return exists(positions, allOf(matches));
}

export const keysAreFree = (coverage: Coverage, keys: LiteralKeys): Term =>
  not(someCovered(coverage, NOW, (_, values) => isAmongKeys(values, keys)));

/** A long list is halved, since its pairs would be too many. */
export function labelsAreDisjoint(labels: string[]): Term {
  const node = freshVariable('node');
  const hasOne = (some: string[]): Term => anyOf(some.map((name) => label(name, node, NOW)));
  const hasTwo = (some: string[]): Term => {
    if (some.length < 2) return FALSE;
    const halves = [some.slice(0, some.length >> 1), some.slice(some.length >> 1)];
    return or(allOf(halves.map(hasOne)), ...halves.map(hasTwo));
  };
  return not(exists([node], hasTwo(labels)));
}

export function labelIsUnused(name: string): Term {
  const node = freshVariable('node');
  return not(exists([node], label(name, node, NOW)));
}

export const typeIsUnused = (name: string): Term =>
  not(someCovered({ entity: 'relationship', label: name, keys: [] }, NOW, () => TRUE));

/** What the formulas say about one property alone, and the opposite of each, as tests of any value. */
export function factsAbout(symbol: string, formulas: Term[]): ((value: Term) => Term)[] {
  const all = subterms(formulas);
  return all
    .filter((term) => symbolOf(term) === symbol)
    .flatMap((read) => {
      const isAbout = (term: Term): boolean =>
        term === read ||
        term.free.length === 0 ||
        (term.args.length > 0 && term.height === 0 && !symbolOf(term) && term.args.every(isAbout));
      const isTest = (term: Term): boolean => term.sort === 'bool' && term.free.length > 0 && isAbout(term);
      const contexts = all.filter((term) => !isAbout(term) && term.args.some(isTest));
      return contexts.flatMap((context) => {
        const fact = (context.op.kind === 'or' ? anyOf : allOf)(context.args.filter(isTest));
        return [fact, not(fact)].map(
          (each) => (value: Term) => replace(each, (term) => (term === read ? value : undefined)),
        );
      });
    });
}
