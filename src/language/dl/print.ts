// Prints description logic in words, as the parser reads it.
import { printName } from '../values/print';
import type { DlNode } from './ast';

const RESERVED = /^(not|and|or|exists|forall|sub|equiv|in|Top|Bottom|Self|role|inv|id|dom|ran)$/;

const AXIOM = 3;
const TIGHTEST = 9;

/** A higher strength binds tighter. A `chains` operator needs no brackets around itself on its right. */
const INFIX = {
  disjunction: { operator: '||', strength: 1, chains: true },
  conjunction: { operator: '&&', strength: 2, chains: true },
  union: { operator: 'or', strength: 4, chains: true },
  intersection: { operator: 'and', strength: 5, chains: true },
  either: { operator: '|', strength: 6, chains: true },
  both: { operator: '&', strength: 7, chains: false },
  except: { operator: '\\', strength: 7, chains: false },
  sequence: { operator: '/', strength: 8, chains: true },
};

type Infix = DlNode & { kind: keyof typeof INFIX };

const isInfix = (node: DlNode): node is Infix => node.kind in INFIX;

const AXIOMS: ReadonlySet<DlNode['kind']> = new Set([
  'subsumed',
  'equivalent',
  'roleSubsumed',
  'roleEquivalent',
  'member',
  'related',
  'different',
]);

function strengthOf(node: DlNode): number {
  if (isInfix(node)) return INFIX[node.kind].strength;
  return AXIOMS.has(node.kind) ? AXIOM : TIGHTEST;
}

/** Unlike Cypher, description logic knows no \u escapes in a quoted name. */
function name(text: string): string {
  const isPlain = printName(text) === text && !RESERVED.test(text);
  return isPlain ? text : `\`${text.replaceAll('`', '``')}\``;
}

/** In brackets if it binds less tightly than `strength`. */
function within(strength: number, node: DlNode): string {
  return strengthOf(node) < strength ? `(${printDl(node)})` : printDl(node);
}

const tight = (node: DlNode): string => within(TIGHTEST, node);

function printInfix({ kind, left, right }: Infix): string {
  const { operator, strength, chains } = INFIX[kind];
  const rightStrength = chains && right.kind === kind ? strength : strength + 1;
  return `${within(strength, left)} ${operator} ${within(rightStrength, right)}`;
}

export function printDl(node: DlNode): string {
  switch (node.kind) {
    case 'individual':
      return `${node.isParameter ? '$' : ''}${name(node.name)}`;
    case 'top':
      return 'Top';
    case 'bottom':
      return 'Bottom';
    case 'named':
    case 'type':
      return name(node.name);
    case 'nominal':
      return `{${printDl(node.individual)}}`;
    case 'test':
      return `[${node.text}]`;
    case 'complement':
      return `not ${tight(node.concept)}`;
    case 'exists':
    case 'forall':
      return `${node.kind} ${tight(node.role)}.${tight(node.concept)}`;
    case 'atLeast':
      return `>= ${node.bound} ${tight(node.role)}.${tight(node.concept)}`;
    case 'atMost':
      return `<= ${node.bound} ${tight(node.role)}.${tight(node.concept)}`;
    case 'self':
      return `exists ${tight(node.role)}.Self`;
    case 'at':
      return `@${printDl(node.individual)} ${tight(node.concept)}`;
    case 'inverse':
      return `inv(${printDl(node.role)})`;
    case 'star':
      return `${tight(node.role)}*`;
    case 'identity':
      return `id(${printDl(node.concept)})`;
    case 'domain':
      return `dom(${printDl(node.role)}, ${printDl(node.concept)})`;
    case 'range':
      return `ran(${printDl(node.role)}, ${printDl(node.concept)})`;
    case 'pair':
      return `{(${printDl(node.from)}, ${printDl(node.to)})}`;
    case 'subsumed':
      return `${printDl(node.left)} sub ${printDl(node.right)}`;
    case 'equivalent':
      return `${printDl(node.left)} equiv ${printDl(node.right)}`;
    case 'roleSubsumed':
      return `role ${printDl(node.left)} sub ${printDl(node.right)}`;
    case 'roleEquivalent':
      return `role ${printDl(node.left)} equiv ${printDl(node.right)}`;
    case 'member':
      return `${printDl(node.individual)} in ${printDl(node.concept)}`;
    case 'related':
      return `(${printDl(node.from)}, ${printDl(node.to)}) in ${printDl(node.role)}`;
    case 'different':
      return `${printDl(node.left)} != ${printDl(node.right)}`;
    case 'negation':
      return `!${tight(node.formula)}`;
    case 'updateLabel':
      return `${name(node.label)} ${node.add ? '+=' : '-='} ${printDl(node.concept)}`;
    case 'updateType':
      return `role ${name(node.type)} ${node.add ? '+=' : '-='} ${printDl(node.role)}`;
    case 'disjunction':
    case 'conjunction':
    case 'union':
    case 'intersection':
    case 'either':
    case 'both':
    case 'except':
    case 'sequence':
      return printInfix(node);
  }
}
