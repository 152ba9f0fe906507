// What an expression can read besides its row: the graph at some time, the parameters, and arbitrary values.
import type { ParameterType } from '../../../language/model/migration';
import { chosen, constant, newChoice, property } from '../../terms/atoms';
import type { Choice, Term } from '../../terms/term';
import { namesScalarType } from './predicates';
import { entityValue, type Symbolic } from './symbolic';

/** Every label and type that can matter to a migration. */
export type KnownNames = Record<'labels' | 'types', string[]>;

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
  /** The statement's clock readings, by function. */
  clocks: Map<string, Term>;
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
  if (type === 'NODE') return entityValue(constant(`$${name}`, 'node'));
  const isFlat = type !== undefined && type.options.every((option) => namesScalarType(option.name));
  return { kind: 'value', term: constant(`$${name}`, 'value'), content: isFlat ? 'flat' : 'data' };
}
