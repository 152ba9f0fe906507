// The forms that formulas take in a tableau. The same rules meet the same witnesses in one tableau after another, so
// the forms are remembered. They are not charged for here, since work must not depend on what came before.
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import { metered, spend } from '../../base/work';
import { ite } from '../../logic/terms/boolean';
import { necessaryAtoms, opened, substitute } from '../../logic/terms/rewrite';
import { type Definition, subterms, type Term } from '../../logic/terms/term';
import { isRemembered } from '../../logic/terms/term-table';
import { withSmallCountsSpeltOut } from '../solver/counting';
import { replaced } from './value-facts';

/** A Map or a WeakMap. */
interface KnownForms {
  get(key: Term): Term | undefined;
  set(key: Term, form: Term): unknown;
}

const instancesOf = byObject<Term, Map<Term, Term>>(() => new Map());
const unfoldings = new WeakMap<Term, Term>();

/** An `exists` binds one variable. */
export function variableOf({ op }: Term): Term {
  if (op.kind !== 'exists') throw new Error(`a ${op.kind} term has no variable of its own`);
  return op.variables[0];
}

/** The label and edge atoms that must hold of a quantifier's variable for its body to. */
export const guardsOf = byObject((quantifier: Term): Term[] => {
  const variable = variableOf(quantifier);
  return necessaryAtoms(quantifier.args[0]).filter(({ args }) => args.includes(variable));
});

export const positionsIn = (quantifier: Term): Term[] =>
  subterms([quantifier]).filter(({ op, sort }) => op.kind === 'element' && sort === 'position');

/** What a defined name stands for. */
export const meaningOf = ({ body, parameters }: Definition, args: readonly Term[]): Term =>
  substitute(body, parameters, args);

/** The first if-then-else or defined name in a term, outside any quantifier. */
function firstCompound(term: Term): Term | undefined {
  if (term.op.kind === 'ite' || term.op.kind === 'defined') return term;
  if ('variables' in term.op) return undefined;
  spend();
  for (const arg of term.args) {
    const found = firstCompound(arg);
    if (found) return found;
  }
  return undefined;
}

function unfold(atom: Term): Term {
  const hasCount = atom.args.some(({ op }) => op.kind === 'count' || op.kind === 'sum');
  const spelt = hasCount ? withSmallCountsSpeltOut(atom) : atom;
  if (spelt !== atom) return spelt;
  const compound = firstCompound(atom);
  if (!compound) return atom;
  const { op, args } = compound;
  if (op.kind === 'defined') return replaced(atom, compound, meaningOf(op.definition, args));
  return ite(args[0], replaced(atom, compound, args[1]), replaced(atom, compound, args[2]));
}

/** The forms of one tableau. */
export class Forms {
  /** The forms of large terms are charged for, and so are remembered only within this tableau. */
  private readonly large = new Map<string, Term>();

  private remembered(whole: Term, known: KnownForms, key: Term, make: () => Term): Term {
    if (whole.size > LIMITS.caches.tableauFormSize) {
      const name = `${whole.id} ${key.id}`;
      const form = this.large.get(name) ?? make();
      this.large.set(name, form);
      return form;
    }
    const old = known.get(key);
    if (old && isRemembered(old)) return old;
    const form = metered(undefined, make);
    known.set(key, form);
    return form;
  }

  /** The body of an `exists` for this element. */
  instance(quantifier: Term, element: Term): Term {
    return this.remembered(quantifier, instancesOf(quantifier), element, () => opened(quantifier, [element])[1]);
  }

  /** The atom with one count, if-then-else or defined name spelt out; the atom itself if it has none. */
  unfolded(atom: Term): Term {
    const isPlain =
      atom.op.kind !== 'defined' &&
      atom.size === atom.args.length + 1 &&
      atom.args.every(({ op }) => op.kind !== 'defined');
    return isPlain ? atom : this.remembered(atom, unfoldings, atom, () => unfold(atom));
  }
}
