// Prints description logic in words, as the parser reads it.
import { printName } from '../values/print';
import type { DlNode } from './ast';

const RESERVED = /^(not|and|or|exists|forall|sub|equiv|in|Top|Bottom|Self|role|inv|id|dom|ran)$/;

/** The operator and its strength. Anything else binds tighter. */
const INFIX: Partial<Record<DlNode['kind'], [string, number]>> = {
  disjunction: ['||', 1],
  conjunction: ['&&', 2],
  union: ['or', 4],
  intersection: ['and', 5],
  either: ['|', 6],
  both: ['&', 7],
  except: ['\\', 7],
  sequence: ['/', 8],
};
const AXIOM = 3;
const TIGHTEST = 9;

const name = (text: string): string => (RESERVED.test(text) ? `\`${text}\`` : printName(text));

function within(strength: number, node: DlNode): string {
  const isAxiom = /ubsumed|quivalent|^(member|related|different)$/.test(node.kind);
  return (INFIX[node.kind]?.[1] ?? (isAxiom ? AXIOM : TIGHTEST)) < strength ? `(${printDl(node)})` : printDl(node);
}

const tight = (node: DlNode): string => within(TIGHTEST, node);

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
    case 'atMost':
      return `${node.kind === 'atLeast' ? '>=' : '<='} ${node.bound} ${tight(node.role)}.${tight(node.concept)}`;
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
    case 'range':
      return `${node.kind.slice(0, 3)}(${printDl(node.role)}, ${printDl(node.concept)})`;
    case 'pair':
      return `{(${printDl(node.from)}, ${printDl(node.to)})}`;
    case 'subsumed':
    case 'equivalent':
    case 'roleSubsumed':
    case 'roleEquivalent': {
      const relation = node.kind.endsWith('ubsumed') ? 'sub' : 'equiv';
      return `${node.kind.startsWith('role') ? 'role ' : ''}${printDl(node.left)} ${relation} ${printDl(node.right)}`;
    }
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
    default: {
      const [operator, strength] = INFIX[node.kind] as [string, number];
      const isAssociative = node.right.kind === node.kind && node.kind !== 'except' && node.kind !== 'both';
      return `${within(strength, node.left)} ${operator} ${within(isAssociative ? strength : strength + 1, node.right)}`;
    }
  }
}
