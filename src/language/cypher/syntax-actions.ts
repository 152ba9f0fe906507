// The longer actions of grammar.peggy. A SyntaxError thrown here is reported at the text being parsed.
import type { CypherType, TypeOption } from '../values/types';
import { SCALAR_TYPES } from '../values/value';
import type {
  Comparison,
  Expression,
  LabelExpression,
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

export function typeNamed(words: string[]): CypherType | undefined {
  const text = words.join(' ');
  if (text === 'NULL' || text === 'NOTHING') return { options: [], nullable: text === 'NULL' };
  if (text === 'PROPERTY VALUE' || text === 'ANY PROPERTY VALUE') {
    const lists = SCALAR_TYPES.map((name): TypeOption => ({
      name: 'LIST',
      items: { options: [{ name }], nullable: false },
    }));
    return { options: [...SCALAR_TYPES.map((name) => ({ name })), ...lists], nullable: true };
  }
  const name = TYPE_NAMES.find((each) => each === text) ?? TYPE_SYNONYMS[text];
  return name && { options: [{ name }], nullable: true };
}

const ESCAPED: Record<string, string> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f', "'": "'", '"': '"', '\\': '\\' };

export function unescapeString(body: string): string {
  return body.replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (whole, escape: string) => {
    if (escape === 'u') throw new SyntaxError('\\u must be followed by four hexadecimal digits');
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPED[escape] ?? whole);
  });
}

export function unescapeName(quoted: string): string {
  const character = (_: string, code: string): string => String.fromCharCode(parseInt(code, 16));
  return quoted
    .slice(1, -1)
    .replaceAll('``', '`')
    .replace(/\\u([0-9a-fA-F]{4})/g, character);
}

type PathPart =
  | NodePattern
  | RelationshipPattern
  | { kind: 'group'; path: PathPattern; where?: Expression; length?: RelationshipPattern['length'] };

/** A repeated group of one hop between two nodes is a variable-length relationship. */
function asRelationship(part: PathPart, index: number, parts: PathPart[]): PathPart {
  if (part.kind !== 'group' || !part.length || [index - 1, index + 1].some((at) => parts[at]?.kind !== 'node')) {
    return part;
  }
  const { nodes, relationships, exotic, variable } = part.path;
  const [hop] = relationships;
  const names = [...nodes, ...relationships].flatMap((each) => each.variable ?? []);
  if (exotic || variable || relationships.length !== 1 || hop.length || new Set(names).size < names.length) return part;
  const where: Expression | undefined =
    hop.where && part.where
      ? { kind: 'connective', operator: 'AND', left: hop.where, right: part.where }
      : (hop.where ?? part.where);
  return { ...hop, where, length: part.length, ends: [nodes[0], nodes[1]] };
}

export function flattenPath(parts: PathPart[], hasSelector: boolean): PathPattern {
  const path: PathPattern = { kind: 'path', nodes: [], relationships: [] };
  const hops = parts.map(asRelationship);
  for (const part of hasSelector || hops.some(({ kind }) => kind === 'group') ? parts : hops) {
    if (part.kind === 'node') path.nodes.push(part);
    else if (part.kind === 'relationship') path.relationships.push(part);
    else {
      path.nodes.push(...part.path.nodes);
      path.relationships.push(...part.path.relationships);
      (path.conditions ??= []).push(...(part.path.conditions ?? []), ...(part.where ? [part.where] : []));
    }
  }
  if (path.conditions) path.exotic = 'a quantified path pattern';
  else if (path.nodes.length > path.relationships.length + 1) throw new SyntaxError('a comma is missing between nodes');
  if (hasSelector) path.exotic = 'a path selector';
  return path;
}

/** `a < b < c` means `a < b AND b < c`. */
export function chainComparisons(head: Expression, tail: [Comparison, Expression][]): Expression {
  if (tail.length === 0) return head;
  return tail
    .map(([operator, right], index): Expression => {
      return { kind: 'comparison', operator, left: index === 0 ? head : tail[index - 1][1], right };
    })
    .reduce((left, right) => ({ kind: 'connective', operator: 'AND', left, right }));
}

/** A longer chain becomes a balanced tree, so that no pass over it needs a deep stack. */
const LONGEST_CHAIN = 64;

type Connective = (Expression & { kind: 'connective' })['operator'];

/** All of `tail` has one operator. Each of them is associative, and the operands keep their order. */
export function chainConnectives(head: Expression, tail: [Connective, Expression][]): Expression {
  if (tail.length <= LONGEST_CHAIN) {
    return tail.reduce((left, [operator, right]): Expression => ({ kind: 'connective', operator, left, right }), head);
  }
  const middle = tail.length >> 1;
  const [operator, second] = tail[middle];
  const left = chainConnectives(head, tail.slice(0, middle));
  return { kind: 'connective', operator, left, right: chainConnectives(second, tail.slice(middle + 1)) };
}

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
  if (!names.every((name) => typeof name === 'string' && name !== '')) return label;
  const operands = names.map((name): LabelExpression => ({ kind: 'label', name: name as string }));
  return operands.length === 1 ? operands[0] : { kind: label.mode === 'all' ? 'allLabels' : 'someLabel', operands };
}
