// The longer actions of grammar.peggy. A SyntaxError thrown here is reported at the text being parsed.
import type { CypherType, TypeOption } from '../values/types';
import { SCALAR_TYPES } from '../values/value';
import type {
  Comparison,
  Expression,
  LabelExpression,
  LabelSpelling,
  NodePattern,
  PathPattern,
  RelationshipPattern,
  SetItem,
} from './ast';
import { constantOf } from './walk';

const TYPE_SYNONYMS: Record<string, TypeOption['name']> = {
  BOOL: 'BOOLEAN',
  VARCHAR: 'STRING',
  INT: 'INTEGER',
  'SIGNED INTEGER': 'INTEGER',
  'TIME WITH TIMEZONE': 'ZONED TIME',
  'TIME WITH TIME ZONE': 'ZONED TIME',
  'TIME WITHOUT TIMEZONE': 'LOCAL TIME',
  'TIME WITHOUT TIME ZONE': 'LOCAL TIME',
  'TIMESTAMP WITH TIMEZONE': 'ZONED DATETIME',
  'TIMESTAMP WITH TIME ZONE': 'ZONED DATETIME',
  'TIMESTAMP WITHOUT TIMEZONE': 'LOCAL DATETIME',
  'TIMESTAMP WITHOUT TIME ZONE': 'LOCAL DATETIME',
  'ANY VALUE': 'ANY',
  'ANY NODE': 'NODE',
  'ANY VERTEX': 'NODE',
  VERTEX: 'NODE',
  'ANY RELATIONSHIP': 'RELATIONSHIP',
  'ANY EDGE': 'RELATIONSHIP',
  EDGE: 'RELATIONSHIP',
  'ANY MAP': 'MAP',
};
const TYPE_NAMES = [...SCALAR_TYPES, 'ANY', 'MAP', 'NODE', 'RELATIONSHIP', 'PATH', 'LIST'] as const;

/** All that a property can hold: a scalar, or a list of scalars of one type. */
function propertyValueType(): CypherType {
  const scalars = SCALAR_TYPES.map((name): TypeOption => ({ name }));
  const lists = SCALAR_TYPES.map((name): TypeOption => ({
    name: 'LIST',
    items: { options: [{ name }], nullable: false },
  }));
  return { options: [...scalars, ...lists], nullable: true };
}

export function typeNamed(words: string[]): CypherType | undefined {
  const text = words.join(' ');
  if (text === 'NULL' || text === 'NOTHING') return { options: [], nullable: text === 'NULL' };
  if (text === 'PROPERTY VALUE' || text === 'ANY PROPERTY VALUE') return propertyValueType();
  const name = TYPE_NAMES.find((each) => each === text) ?? TYPE_SYNONYMS[text];
  return name ? { options: [{ name }], nullable: true } : undefined;
}

const characterAt = (hexadecimal: string): string => String.fromCharCode(parseInt(hexadecimal, 16));

const ESCAPED: Record<string, string> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f', "'": "'", '"': '"', '\\': '\\' };

export function unescapeString(body: string): string {
  return body.replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (whole, escape: string) => {
    if (escape === 'u') throw new SyntaxError('\\u must be followed by four hexadecimal digits');
    if (escape.startsWith('u')) return characterAt(escape.slice(1));
    return ESCAPED[escape] ?? whole;
  });
}

export function unescapeName(quoted: string): string {
  const body = quoted.slice(1, -1).replaceAll('``', '`');
  return body.replace(/\\u([0-9a-fA-F]{4})/g, (_, code: string) => characterAt(code));
}

/** A path in brackets. With a `length`, it repeats. */
interface Group {
  kind: 'group';
  path: PathPattern;
  where?: Expression;
  length?: RelationshipPattern['length'];
}

type PathPart = NodePattern | RelationshipPattern | Group;

const and = (left: Expression, right: Expression): Expression => ({ kind: 'connective', operator: 'AND', left, right });

function isOnePlainHop({ nodes, relationships, exotic, variable }: PathPattern): boolean {
  if (exotic || variable || relationships.length !== 1 || relationships[0].length) return false;
  const names = [...nodes, ...relationships].flatMap((each) => each.variable ?? []);
  return new Set(names).size === names.length;
}

/** A repeated group of one hop between two nodes is a variable-length relationship. */
function asRelationship(part: PathPart, index: number, parts: PathPart[]): PathPart {
  const isBetweenNodes = parts[index - 1]?.kind === 'node' && parts[index + 1]?.kind === 'node';
  if (part.kind !== 'group' || !part.length || !isBetweenNodes || !isOnePlainHop(part.path)) return part;
  const [hop] = part.path.relationships;
  const [start, end] = part.path.nodes;
  const where = hop.where && part.where ? and(hop.where, part.where) : (hop.where ?? part.where);
  return { ...hop, where, length: part.length, ends: [start, end] };
}

function addGroup(path: PathPattern, group: Group): void {
  path.nodes.push(...group.path.nodes);
  path.relationships.push(...group.path.relationships);
  path.conditions ??= [];
  path.conditions.push(...(group.path.conditions ?? []));
  if (group.where) path.conditions.push(group.where);
}

export function flattenPath(parts: PathPart[], hasSelector: boolean): PathPattern {
  const path: PathPattern = { kind: 'path', nodes: [], relationships: [] };
  const isBesideGroup = (index: number): boolean =>
    [parts[index - 1], parts[index + 1]].some(({ kind }) => kind === 'group');
  if (parts.some(({ kind }, index) => kind === 'relationship' && isBesideGroup(index))) {
    throw new SyntaxError('a relationship needs a node at each end, and not a path in brackets');
  }
  const hops = parts.map(asRelationship);
  const hasModel = !hasSelector && hops.every(({ kind }) => kind !== 'group');
  for (const part of hasModel ? hops : parts) {
    if (part.kind === 'node') path.nodes.push(part);
    else if (part.kind === 'relationship') path.relationships.push(part);
    else addGroup(path, part);
  }
  if (path.conditions) path.exotic = 'a quantified path pattern';
  else if (path.nodes.length > path.relationships.length + 1) throw new SyntaxError('a comma is missing between nodes');
  if (hasSelector) path.exotic = 'a path selector';
  return path;
}

/** `a < b < c` means `a < b AND b < c`. */
export function chainComparisons(
  head: Expression,
  tail: [operator: Comparison | '!=', right: Expression][],
): Expression {
  if (tail.length === 0) return head;
  const operands = [head, ...tail.map(([, right]) => right)];
  const comparisons = tail.map(([operator, right], index): Expression => {
    const left = operands[index];
    if (operator === '!=') return { kind: 'comparison', operator: '<>', left, right, isBangEquals: true };
    return { kind: 'comparison', operator, left, right };
  });
  return comparisons.reduce(and);
}

/** A longer chain becomes a balanced tree, so that no pass over it needs a deep stack. */
const LONGEST_CHAIN = 64;

type Connective = (Expression & { kind: 'connective' })['operator'];

/** All of `tail` has one operator. Each of them is associative, and the operands keep their order. */
export function chainConnectives(head: Expression, tail: [operator: Connective, right: Expression][]): Expression {
  if (tail.length <= LONGEST_CHAIN) {
    return tail.reduce((left, [operator, right]): Expression => ({ kind: 'connective', operator, left, right }), head);
  }
  const middle = Math.floor(tail.length / 2);
  const [operator, second] = tail[middle];
  const left = chainConnectives(head, tail.slice(0, middle));
  return { kind: 'connective', operator, left, right: chainConnectives(second, tail.slice(middle + 1)) };
}

/** `place = value`. `n['name']` is the plain property `n.name`. */
export function setItemFor(place: Expression, value: Expression): SetItem {
  if (place.kind === 'property') return { kind: 'setProperty', target: place.subject, key: place.key, value };
  if (place.kind !== 'index') {
    throw new SyntaxError('expected a property, such as n.name, or a label, such as n:Person');
  }
  const { subject: target, index: key } = place;
  return key.kind === 'literal' && typeof key.value === 'string'
    ? { kind: 'setProperty', target, key: key.value, value }
    : { kind: 'setDynamic', target, key, value };
}

/** `$('A')` and `$(['A', 'B'])` are plain labels. */
export function foldLabel(label: LabelExpression & { kind: 'dynamicLabel' }): LabelExpression {
  const names = [constantOf(label.expression)].flat();
  if (!names.every((name): name is string => typeof name === 'string' && name !== '')) return label;
  const operands = names.map((name): LabelExpression => ({ kind: 'label', name }));
  if (operands.length === 1) return operands[0];
  return { kind: label.mode === 'all' ? 'allLabels' : 'someLabel', operands };
}

/** Neo4j minds which signs join the names, though the tree is the same. `text` starts with a colon or IS. */
export function spellingOfLabels(text: string): LabelSpelling {
  const signs = text.slice(1).replace(/`[^`]*`|\$\w*\(.*\)|\/\/.*|\/\*[^]*?\*\/|\s/g, '');
  return {
    hasColonAfterBar: signs.includes('|:'),
    hasColonAsAnd: /[^|]:/.test(signs),
    hasOperators: /[&|!%(]/.test(signs),
  };
}
