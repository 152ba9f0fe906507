// The Cypher for one operator of the logic, given that of its arguments. Every Boolean is true or false, never null.
import { Unsupported } from '../../base/errors';
import { printName, printValue } from '../../language/values/print';
import { valueOf } from '../../logic/terms/atoms';
import type { Choice, Op, Ordering, Term } from '../../logic/terms/term';

export const describeChoice = ({ approximates }: Choice): string =>
  approximates ?? 'the order in which Neo4j takes the rows';

const orFalse = (test: string): string => `coalesce(${test}, false)`;

/** Cypher's =, except that null equals null. */
function equality({ args }: Term, a: string, b: string): string {
  const hasValue = args.some((arg) => (valueOf(arg) ?? null) !== null);
  return hasValue ? orFalse(`${a} = ${b}`) : `coalesce(${a} = ${b}, ${a} IS NULL AND ${b} IS NULL)`;
}

function negation({ op }: Term, text: string): string {
  const isNullTest = op.kind === 'hasType' && text.endsWith(' IS NULL)');
  return isNullTest ? text.replace(/NULL\)$/, 'NOT NULL)') : `(NOT ${text})`;
}

function ordering(operator: Ordering, a: string, b: string): string {
  return orFalse(operator.startsWith('!') ? `NOT ${a} ${operator.slice(1)} ${b}` : `${a} ${operator} ${b}`);
}

function typeTest({ type, items }: Op & { kind: 'hasType' }, value: string): string {
  if (type === 'NULL') return `(${value} IS NULL)`;
  if (type === 'VECTOR') return `(valueType(${value}) STARTS WITH 'VECTOR')`;
  if (type !== 'LIST') return `(${value} IS :: ${type} NOT NULL)`;
  const itemType = items ? `${items} NOT NULL` : 'ANY';
  return `(${value} IS :: LIST<${itemType}> NOT NULL)`;
}

function edgeTest(type: string | undefined, [from, to, relationship]: string[]): string {
  const tests = [`startNode(${relationship}) = ${from}`, `endNode(${relationship}) = ${to}`];
  if (type !== undefined) tests.push(`${relationship}:${printName(type)}`);
  return orFalse(tests.join(' AND '));
}

function application(name: string, args: string[]): string {
  if (name === 'list') return `[${args.join(', ')}]`;
  if (name === 'store') return args[0];
  if (name === '[]') return `(${args[0]})[${args[1]}]`;
  if (name === '[..]') return `(${args[0]})[${args[1]}..${args[2] ?? ''}]`;
  const isFunction = /^[a-z]/.test(name);
  return isFunction ? `${name}(${args.join(', ')})` : `(${args.join(` ${name} `)})`;
}

/** Any text will do that is new, and differs from row to row. */
function standInForUuid(source: string, row: readonly Term[], texts: string[]): string {
  const [before, origin, after] = JSON.parse(source) as string[];
  const columns = row.map(({ sort }, index) => {
    const asText = sort === 'position' ? 'toString' : 'elementId';
    return `coalesce(${asText}(${texts[index]}), '') + ' '`;
  });
  const pieces = [printValue(`${before}graphmig-uuid-${origin} `), ...columns, printValue(after)];
  return `(${pieces.join(' + ')})`;
}

/** `args` are the term's arguments as Cypher. Throws Unsupported for an operator that has no such form. */
export function spellOperator(term: Term, args: string[]): string {
  const { op } = term;
  const [a, b, c] = args;
  switch (op.kind) {
    case 'true':
    case 'false':
      return op.kind;
    case 'not':
      return negation(term.args[0], a);
    case 'and':
      return `(${args.join(' AND ')})`;
    case 'or':
      return `(${args.join(' OR ')})`;
    case 'ite':
      return `(CASE WHEN ${a} THEN ${b} ELSE ${c} END)`;
    case 'sum':
      return `(${args.join(' + ')})`;
    case 'element':
      return term.sort === 'position' ? String(op.index) : 'null';
    case 'literal': {
      const text = printValue(op.value);
      return text.startsWith('-') ? `(${text})` : text;
    }
    case 'same':
      if (term.args[0].sort !== 'value') return equality(term, a, b);
      return `(${equality(term, a, b)} AND valueType(${a}) = valueType(${b}))`;
    case 'equal':
      return equality(term, a, b);
    case 'compare':
      return ordering(op.operator, a, b);
    case 'hasType':
      return typeTest(op, a);
    case 'alive':
      return `(${a} IS NOT NULL)`;
    case 'label':
      return orFalse(`${a}:${printName(op.label)}`);
    case 'edge':
      return edgeTest(op.type, args);
    case 'property':
      return `${a}.${printName(op.key)}`;
    case 'apply':
      return application(op.fn.name, args);
    case 'uuid':
      return standInForUuid(op.source, term.args, args);
    case 'choice':
      if (op.choice.call === undefined) throw new Unsupported(describeChoice(op.choice));
      return `${op.choice.call}(${args.join(', ')})`;
    default:
      throw new Unsupported(`a ${op.kind}`);
  }
}
