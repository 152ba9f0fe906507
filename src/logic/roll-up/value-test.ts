// Turns a test on the properties of one node into a concept that holds it as Cypher, such as `[age >= 18]`.
import { fileSnippet } from '../../base/source';
import type { Concept } from '../../language/dl/ast';
import { parseTest } from '../../language/dl/parse';
import { TermPrinter } from '../terms/print';
import { type Op, subterms, type Term } from '../terms/term';
import { notTreeShaped } from './tree-shape';

const TESTS = new Set<Op['kind']>(['equal', 'compare', 'hasType']);
const OPERANDS = new Set<Op['kind']>(['literal', 'constant', 'apply', 'property']);

function asCypher(test: Term, node: Term): string {
  const printer = new TermPrinter(node);
  const mayCompareNulls = test.op.kind === 'equal' && test.args.every(({ op }) => op.kind !== 'literal');
  if (!mayCompareNulls) return printer.print(test);
  // Under `equal`, and not under Cypher's =, null equals null.
  const [a, b] = test.args.map((arg) => printer.print(arg));
  return `${a} = ${b} OR ${a} IS NULL AND ${b} IS NULL`;
}

export function asValueTest(test: Term, node: Term): Concept {
  const isOwn = (part: Term): boolean => part === node || (part.sort === 'value' && OPERANDS.has(part.op.kind));
  if (!TESTS.has(test.op.kind) || !subterms(test.args).every(isOwn)) return notTreeShaped();
  const text = asCypher(test, node);
  return { kind: 'test', text, predicate: parseTest(fileSnippet('', text), text, 0) };
}
