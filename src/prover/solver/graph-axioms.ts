// What holds of every graph. Only the axioms that the problem's own symbols can make use of are given.
import type { Op, Sort, Term } from '../../logic/terms/term';

/** As much of an atom as decides its symbol. */
export interface AtomShape {
  op: Op;
  sort: Sort;
  args: readonly { sort: Sort }[];
}

export interface TermPrinter {
  print(term: Term): string;
  /** The function that a state atom is printed with. */
  symbolFor(atom: AtomShape): string;
}

const IS_ALIVE: AtomShape = { op: { kind: 'alive', time: 0 }, sort: 'bool', args: [{ sort: 'node' }] };

const isNoUuid = (value: string): string => `(=> (is-text ${value}) (= (origin ${value}) 0))`;
const forAllEdges = (body: string): string => `(forall ((a Node) (b Node) (r Rel)) ${body})`;

const ofKind = (kind: Op['kind'], terms: Term[]): Term[] => terms.filter(({ op }) => op.kind === kind);
const parametersIn = (terms: Term[]): Term[] => ofKind('constant', terms).filter(({ sort }) => sort === 'value');

/** The symbols of the atoms of one kind, each with one atom that has it. */
const symbolsOf = (kind: Op['kind'], terms: Term[], printer: TermPrinter): Map<string, Term> =>
  new Map(ofKind(kind, terms).map((atom) => [printer.symbolFor(atom), atom]));

/** The node that stands for null does not exist, and whatever has a label does. */
function nodeAxioms(terms: Term[], printer: TermPrinter, isAlive: string): string[] {
  const labels = [...symbolsOf('label', terms, printer).keys()];
  return [
    `(not (${isAlive} no.node))`,
    ...labels.map((label) => `(forall ((x Node)) (=> (${label} x) (${isAlive} x)))`),
  ];
}

/** A relationship has one start, one end and one type, and its ends exist. */
function edgeAxioms(terms: Term[], printer: TermPrinter, isAlive: string | undefined): string[] {
  const edges = symbolsOf('edge', terms, printer);
  const [anyType] = [...edges].find(([, { op }]) => op.kind === 'edge' && op.type === undefined) ?? [];
  const allExist = isAlive ? ` (${isAlive} a) (${isAlive} b) (distinct r no.relationship)` : '';
  const axioms: string[] = [];
  for (const [index, name] of [...edges.keys()].entries()) {
    const hasType = name === anyType ? 'true' : `(= (type.of r) ${index})`;
    axioms.push(forAllEdges(`(=> (${name} a b r) (and (= (start.of r) a) (= (end.of r) b) ${hasType}${allExist}))`));
    if (anyType && name !== anyType) {
      axioms.push(forAllEdges(`(= (${name} a b r) (and (${anyType} a b r) ${hasType}))`));
    }
  }
  return axioms;
}

/** No stored value and no parameter is a UUID that the migration generates. */
function uuidAxioms(terms: Term[], printer: TermPrinter): string[] {
  if (ofKind('uuid', terms).length === 0) return [];
  const stored = [...symbolsOf('property', terms, printer)].map(([name, { args }]) => {
    const sort = args[0].sort === 'node' ? 'Node' : 'Rel';
    return `(forall ((x ${sort})) ${isNoUuid(`(${name} x)`)})`;
  });
  return [...stored, ...parametersIn(terms).map((term) => isNoUuid(printer.print(term)))];
}

/** `terms` are all the subterms of the problem. */
export function graphAxioms(terms: Term[], printer: TermPrinter, isFinite: boolean): string[] {
  if (isFinite) {
    return [...parametersIn(terms), ...ofKind('property', terms)].map((term) => isNoUuid(printer.print(term)));
  }
  const asksWhatExists = terms.some(({ op }) => op.kind === 'alive' || op.kind === 'element');
  const isAlive = asksWhatExists ? printer.symbolFor(IS_ALIVE) : undefined;
  return [
    ...(isAlive ? nodeAxioms(terms, printer, isAlive) : []),
    ...edgeAxioms(terms, printer, isAlive),
    ...uuidAxioms(terms, printer),
  ];
}
