// What holds of every graph. Only the axioms that the problem's own symbols can make use of are given.
import type { Term } from '../../logic/terms/term';
import type { SmtPrinter } from './smt';

const isNoUuid = (value: string): string => `(=> (is-text ${value}) (= (origin ${value}) 0))`;
const forAllEdges = (body: string): string => `(forall ((a Node) (b Node) (r Rel)) ${body})`;

export function graphAxioms(terms: Term[], printer: SmtPrinter, finite: boolean): string[] {
  const ofKind = (kind: Term['op']['kind']): Term[] => terms.filter(({ op }) => op.kind === kind);
  const symbols = (kind: Term['op']['kind']): [string, Term][] => [
    ...new Map(ofKind(kind).map((term) => [printer.symbolFor(term), term])),
  ];
  const given = ofKind('constant').filter(({ sort }) => sort === 'value');
  if (finite) return [...given, ...ofKind('property')].map((term) => isNoUuid(printer.print(term)));

  const needsNodes = ofKind('alive').length + ofKind('element').length > 0;
  const isNode =
    needsNodes && printer.symbolFor({ op: { kind: 'alive', time: 0 }, sort: 'bool', args: [{ sort: 'node' }] });
  const axioms = isNode ? [`(not (${isNode} no.node))`] : [];
  for (const [label] of isNode ? symbols('label') : []) {
    axioms.push(`(forall ((x Node)) (=> (${label} x) (${isNode} x)))`);
  }

  const edges = symbols('edge');
  const [untyped] = edges.find(([, { op }]) => op.kind === 'edge' && op.type === undefined) ?? [];
  edges.forEach(([name], index) => {
    const hasType = name === untyped ? 'true' : `(= (type.of r) ${index})`;
    const exist = isNode ? ` (${isNode} a) (${isNode} b) (distinct r no.relationship)` : '';
    axioms.push(forAllEdges(`(=> (${name} a b r) (and (= (start.of r) a) (= (end.of r) b) ${hasType}${exist}))`));
    if (untyped && name !== untyped) {
      axioms.push(forAllEdges(`(= (${name} a b r) (and (${untyped} a b r) ${hasType}))`));
    }
  });

  if (ofKind('uuid').length === 0) return axioms;
  const stored = symbols('property').map(
    ([name, { args }]) => `(forall ((x ${args[0].sort === 'node' ? 'Node' : 'Rel'})) ${isNoUuid(`(${name} x)`)})`,
  );
  return [...axioms, ...stored, ...given.map((term) => isNoUuid(printer.print(term)))];
}
