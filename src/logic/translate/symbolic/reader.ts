// What an expression can read besides its row: the graph at some time, the parameters, and arbitrary values.
import type { ParameterType } from '../../../language/model/migration';
import { alive, chosen, constant, newChoice, property } from '../../terms/atoms';
import type { Choice, Term } from '../../terms/term';
import { nullUnless } from './cases';
import { likeMap, outlined } from './outlines';
import { namesScalarType } from './predicates';
import { entityValue, type Symbolic } from './symbolic';

/** Every label and type that can matter to a migration. */
export type KnownNames = Record<'labels' | 'types', string[]>;

/** The clock readings of a statement, or of the batch in which a row runs. */
export interface Clocks {
  /** By function. */
  readings: Map<string, Term>;
  /** The variables of the rows that run in batches. */
  row: readonly Term[];
}

export const newClocks = (row: readonly Term[] = []): Clocks => ({ readings: new Map(), row });

/** Where an expression is read: at which time, and inside which rows. */
export interface Reader {
  time: number;
  parameters: ReadonlyMap<string, ParameterType>;
  /** The variables of the enclosing rows, when the expression is in a subquery. */
  outer: readonly Term[];
  /** Set in a rule, which is read at several times: everything that its unmodelled parts may depend on. */
  reads?: ReadonlySet<string>;
  /** A rule has none, since it serves many migrations. */
  vocabulary?(): KnownNames;
  clocks: Clocks;
  /** Is told when an expression fails. The condition's free variables stand for any row. A rule has none. */
  onFailure?(condition: Term): void;
  /** Whether a NODE parameter may have been deleted by now. A statement looks it up, and then gets null. */
  mayLackNodes?: boolean;
  /** Overrides the value of a property that other rows may have written by now. `row` lists all row variables. */
  intercept?(key: string, entity: Term, row: readonly Term[]): Term | undefined;
}

/** A rule is read at several times, so it can have no choice whose axiom speaks of the graph at one. */
export const isInRule = (reader: Reader): boolean => reader.reads !== undefined;

/** An arbitrary value or truth for each row, standing for a construct that has no exact model. */
export function arbitrary(reader: Reader, sort: Choice['sort'], what: string, row: readonly Term[]): Term {
  const choice = newChoice(sort, 'unknown', { approximates: what, reads: reader.reads });
  return chosen(choice, [...reader.outer, ...row], isInRule(reader) ? reader.time : 0);
}

export function readProperty(reader: Reader, key: string, entity: Term, row: readonly Term[]): Term {
  return reader.intercept?.(key, entity, [...reader.outer, ...row]) ?? property(key, entity, reader.time);
}

export function parameterValue(reader: Reader, name: string): Symbolic {
  const type = reader.parameters.get(name);
  if (type === 'NODE') {
    const node = constant(`$${name}`, 'node');
    return reader.mayLackNodes ? nullUnless(alive(node, reader.time), entityValue(node)) : entityValue(node);
  }
  const isFlat = type !== undefined && type.options.every((option) => namesScalarType(option.name));
  const value: Symbolic = { kind: 'value', term: constant(`$${name}`, 'value'), content: isFlat ? 'flat' : 'data' };
  const isMap = type?.options.every((option) => option.name === 'MAP');
  return isMap ? outlined(value, () => [likeMap()]) : value;
}
