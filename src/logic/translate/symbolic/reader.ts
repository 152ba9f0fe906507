import type { ParameterType } from '../../../language/model/migration';
import { SCALAR_TYPES } from '../../../language/values/value';
import { chosen, constant, newChoice, property } from '../../terms/atoms';
import type { Choice, Term } from '../../terms/term';
import type { Content, Symbolic } from './symbolic';

export type Names = Record<'labels' | 'types', string[]>;

/** Where an expression is read: at which time, and inside which rows. */
export interface Reader {
  time: number;
  parameters: ReadonlyMap<string, ParameterType>;
  /** The variables of the enclosing rows, when the expression is in a subquery. */
  outer: readonly Term[];
  /** Set in a rule, which is read at several times: everything that its unmodelled parts may depend on. */
  reads?: ReadonlySet<string>;
  /** Every label and type that can matter. A rule has none, since it serves many migrations. */
  vocabulary?(): Names;
  /** The statement's clock readings, by function. */
  clocks: Map<string, Term>;
  /** Overrides the value of a property that other rows may have written by now. `row` lists all row variables. */
  intercept?(key: string, entity: Term, row: readonly Term[]): Term | undefined;
}

/** An arbitrary value or truth for each row, standing for a construct that has no exact model. */
export function arbitrary(reader: Reader, sort: Choice['sort'], what: string, row: readonly Term[]): Term {
  const choice = newChoice(sort, 'unknown', { approximates: what, reads: reader.reads });
  return chosen(choice, [...reader.outer, ...row], reader.reads ? reader.time : 0);
}

export function readProperty(reader: Reader, key: string, entity: Term, row: readonly Term[]): Term {
  return reader.intercept?.(key, entity, [...reader.outer, ...row]) ?? property(key, entity, reader.time);
}

function contentOfType(type: ParameterType | undefined): Content {
  if (type === undefined || type === 'NODE') return 'data';
  return type.options.every(({ name }) => (SCALAR_TYPES as readonly string[]).includes(name)) ? 'flat' : 'data';
}

export function parameterValue(reader: Reader, name: string): Symbolic {
  const type = reader.parameters.get(name);
  if (type === 'NODE') return { kind: 'entity', term: constant(`$${name}`, 'node'), nullable: false };
  return { kind: 'value', term: constant(`$${name}`, 'value'), content: contentOfType(type) };
}
