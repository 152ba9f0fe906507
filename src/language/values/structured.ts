// Dates, times, durations and points, in the common spellings that have one obvious canonical form.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { Structured, type StructuredType, type Value, ValueError } from './value';

export const CONSTRUCTORS: Record<StructuredType, string> = {
  DATE: 'date',
  'LOCAL TIME': 'localtime',
  'ZONED TIME': 'time',
  'LOCAL DATETIME': 'localdatetime',
  'ZONED DATETIME': 'datetime',
  DURATION: 'duration',
  POINT: 'point',
};

const DAY_MS = 86_400_000;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TIME = /^\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/;

export const hasDate = (type: StructuredType): boolean => type.includes('DATE');
export const hasTime = (type: StructuredType): boolean => type.endsWith('TIME');
const hasZone = (type: StructuredType): boolean => type.startsWith('ZONED');

/** The value of a temporal type at a UTC instant. */
export function atInstant(type: StructuredType, milliseconds: number): Structured {
  const [date, clock] = new Date(milliseconds).toISOString().split('T');
  const time = clock.replace(/\.?0*Z$/, '') + (hasZone(type) ? 'Z' : '');
  if (type === 'DATE') return new Structured(type, date, Math.floor(milliseconds / DAY_MS));
  if (hasDate(type)) return new Structured(type, `${date}T${time}`, milliseconds);
  return new Structured(type, time, ((milliseconds % DAY_MS) + DAY_MS) % DAY_MS);
}

export const pointAt = (x: number, y: number): Structured => new Structured('POINT', `{x: ${x}, y: ${y}}`, x);

/** Distinct values of a type, increasing with `index`. */
export function sampleOf(type: StructuredType, index: number): Structured {
  if (type === 'POINT') return pointAt(index, 0);
  if (type === 'DURATION') return new Structured(type, `P${index + 1}D`, index + 1);
  return atInstant(type, Date.UTC(2024, 0, 15, 9) + index * (hasDate(type) ? DAY_MS : 60_000));
}

export function parseStructured(type: StructuredType, text: string): Structured {
  if (!/\d/.test(text)) throw new ValueError(`'${text}' cannot be read as a ${type}`);
  if (type === 'DURATION' && /^P[1-9]\d*D$/.test(text)) return new Structured(type, text, parseInt(text.slice(1)));
  const local = hasZone(type) ? text.replace(/(Z|\+00:00)$/, '') : text;
  const [date, time = '00:00', ...rest] = hasDate(type) ? local.split('T') : ['1970-01-01', local];
  const fitsType = type === 'DATE' ? date === text : hasTime(type);
  if (!fitsType || !DATE.test(date) || !TIME.test(time) || rest.length > 0) {
    throw new Unsupported(`the ${type} '${text}'`);
  }
  const instant = Date.parse(`${date}T${time}Z`);
  if (Number.isNaN(instant) || !new Date(instant).toISOString().startsWith(date)) {
    throw new ValueError(`'${text}' is no valid ${type}`);
  }
  return atInstant(type, instant);
}

const instantOf = ({ type, rank }: Structured): Date => new Date(type === 'DATE' ? rank * DAY_MS : rank);

/** `date.year` and the like. */
export function componentOf(value: Structured, name: Value): Value {
  if (hasDate(value.type)) {
    const instant = instantOf(value);
    if (name === 'year') return BigInt(instant.getUTCFullYear());
    if (name === 'month') return BigInt(instant.getUTCMonth() + 1);
    if (name === 'day') return BigInt(instant.getUTCDate());
  }
  if (name === 'epochMillis' && value.type === 'ZONED DATETIME') return BigInt(value.rank);
  throw new Unsupported('this component of a date, time or point');
}

/** A date plus a number of days. */
export function shifted(value: Structured, duration: Structured): Structured {
  if (!hasDate(value.type) || duration.type !== 'DURATION' || duration.rank > LIMITS.values.addedDays) {
    throw new Unsupported('this arithmetic on dates and times');
  }
  return atInstant(value.type, instantOf(value).getTime() + duration.rank * DAY_MS);
}
