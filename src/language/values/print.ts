// Values and names as Cypher text. Everything that graphmig writes into a query goes through here.
import { CONSTRUCTORS } from './structured';
import { Reference, Structured, type Value } from './value';

/** Neo4j expands \u escapes before it looks for the closing backtick, so a backslash is written as one. */
export function printName(name: string): string {
  if (/^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name)) return name;
  return `\`${name.replaceAll('`', '``').replace(/\\(?=u)/g, '\\u005C')}\``;
}

const ESCAPES: Record<string, string> = { '\\': '\\\\', "'": "\\'", '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function printString(text: string): string {
  const escape = (character: string): string =>
    ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `'${text.replace(/[\\'\p{Cc}]/gu, escape)}'`;
}

/** As Java, and so Cypher's toString(), spells a float. */
export function printFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (Object.is(value, -0)) return '-0.0';
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7)) return withPoint(String(value));
  const [mantissa, exponent] = value.toExponential().split('e');
  return `${withPoint(mantissa)}E${Number(exponent)}`;
}

export function printValue(value: Value): string {
  if (typeof value === 'string') return printString(value);
  if (typeof value === 'number') return printFloat(value);
  if (Array.isArray(value)) return `[${value.map(printValue).join(', ')}]`;
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) => `${printName(key)}: ${printValue(item)}`);
    return `{${entries.join(', ')}}`;
  }
  if (value instanceof Structured) {
    const argument = value.type === 'POINT' ? value.text : printString(value.text);
    return `${CONSTRUCTORS[value.type]}(${argument})`;
  }
  return value instanceof Reference ? value.identity : String(value);
}
