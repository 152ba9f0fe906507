// Splits a formula into flat conjunctions, by opening its `exists` and taking each side of its `or`. Its users say
// how far to go. Wherever they stop, the formula holds exactly if one of the conjunctions has a row.
import { allOf, and } from './boolean';
import { opened } from './rewrite';
import { conjuncts, FALSE, type Term } from './term';

/** The rows of `variables` that satisfy every part. */
export interface Conjunction {
  variables: readonly Term[];
  parts: readonly Term[];
}

/** How far a formula has split, seen from one of its conjunctions. */
export interface Spread {
  finished: number;
  /** The others that are yet to be looked at. */
  waiting: number;
  /** How many there would be, had all split as this one has. */
  ways: number;
}

export interface Flattening {
  /** The part to take apart next, which is an `exists` or an `or`. */
  choose(conjunction: Conjunction, spread: Spread): Term | undefined;
  /** Where no part is chosen: cases of the user's own, which are flattened in turn. Undefined if it is finished. */
  cases?(conjunction: Conjunction, spread: Spread): Conjunction[] | undefined;
  /** What comes out of a part goes last, and is simplified with the others. Otherwise it takes the part's place. */
  simplifies?: boolean;
}

export const conjunctionOf = (variables: readonly Term[], formula: Term): Conjunction => ({
  variables,
  parts: conjuncts(formula),
});

function takenApart({ variables, parts }: Conjunction, part: Term, { simplifies }: Flattening): Conjunction[] {
  const partsWith = (content: Term): readonly Term[] => {
    if (!simplifies) return parts.toSpliced(parts.indexOf(part), 1, ...conjuncts(content));
    const others = allOf(parts.filter((each) => each !== part));
    return conjuncts(and(others, content));
  };
  if (part.op.kind === 'or') return part.args.map((side) => ({ variables, parts: partsWith(side) }));
  const [inner, body] = opened(part);
  return [{ variables: [...variables, ...inner], parts: partsWith(body) }];
}

/** The conjunctions come in the order of the sides and cases that they took. Those that are false are left out. */
export function flatten(start: Conjunction, how: Flattening): Conjunction[] {
  const finished: Conjunction[] = [];
  const waiting = [{ conjunction: start, ways: 1 }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { conjunction, ways } = next;
    if (conjunction.parts.includes(FALSE)) continue;
    const spread = { finished: finished.length, waiting: waiting.length, ways };
    const part = how.choose(conjunction, spread);
    const cases = part ? takenApart(conjunction, part, how) : how.cases?.(conjunction, spread);
    if (!cases) {
      finished.push(conjunction);
      continue;
    }
    for (const each of cases.toReversed()) waiting.push({ conjunction: each, ways: ways * cases.length });
  }
  return finished;
}

const QUANTIFIERS_ONLY: Flattening = { choose: ({ parts }) => parts.find(({ op }) => op.kind === 'exists') };

/** The conjuncts, with those inside existential quantifiers, whose variables become free. */
export function flatParts(formula: Term): readonly Term[] {
  const [only] = flatten(conjunctionOf([], formula), QUANTIFIERS_ONLY);
  return only?.parts ?? [FALSE];
}
