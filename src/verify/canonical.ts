// One text for all lists of formulas that differ only in the names of their labels, types, keys and unknowns.
import { digestOf } from '../digest';
import { symbolOf } from '../logic/action';
import { literalKey, type Op, subterms, type Term } from '../logic/term';

/** A formula with its names numbered in order of first use, and those names. */
interface Shape {
  text: string;
  names: string[];
}

const shapes = new WeakMap<Term, Shape | undefined>();

function nameOf(term: Term): string | undefined {
  const { op } = term;
  if (op.kind === 'label' || op.kind === 'property' || (op.kind === 'edge' && op.type !== undefined))
    return symbolOf(term);
  if (op.kind === 'choice') return `choice ${op.choice.id}`;
  return op.kind === 'uuid' ? `uuid ${op.source}` : undefined;
}

function detailOf(op: Op, numberOf: (term: Term) => number | undefined): unknown {
  if ('variables' in op) return op.variables.map((each) => numberOf(each) ?? each.sort);
  if (op.kind === 'literal') return literalKey(op.value);
  return op.kind === 'apply' ? op.fn.name : /^(compare|hasType|element|constant)$/.test(op.kind) ? op : '';
}

function shapeOf(formula: Term): Shape | undefined {
  const terms = subterms([formula]);
  if (formula.free.length > 0 || terms.some(({ op }) => op.kind === 'defined')) return undefined;
  const numbers = new Map(terms.map((term, index) => [term, index]));
  const names = [...new Set(terms.flatMap((term) => nameOf(term) ?? []))];
  const numberOf = (term: Term): number | undefined => numbers.get(term);
  const parts = terms.map((term) => [
    term.op.kind,
    term.sort,
    names.indexOf(nameOf(term) ?? ''),
    detailOf(term.op, numberOf),
    term.args.map(numberOf),
  ]);
  return { text: digestOf(parts), names };
}

/** For regressed formulas. Undefined if one of them is too large to be worth it. */
export function canonicalForm(formulas: Term[]): string | undefined {
  const numbers = new Map<string, number>();
  let form = '';
  for (const formula of formulas) {
    const shape = shapes.has(formula) ? shapes.get(formula) : shapes.set(formula, shapeOf(formula)).get(formula);
    if (!shape) return undefined;
    form += `${shape.text} ${shape.names.map((name) => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1).join()};`;
  }
  return form;
}
