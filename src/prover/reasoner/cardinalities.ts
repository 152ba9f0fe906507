// In a finite graph the numbers must add up: each pair that is counted from one end is there from the other. That is a
// linear problem over how many nodes and pairs there are of each kind, in which a bound of 1000 is just a number.
import { TooLarge } from '../../base/errors';
import { type Bdd, NONE } from './bdd';
import type { Elimination } from './elimination';
import type { Count, Types } from './types';

/** Which of the Boolean constants are true in some solution of these SMT-LIB lines; 'none', or undefined if it cannot tell. */
export type LinearSolver = (lines: string[], wanted: string[]) => Promise<string[] | 'none' | undefined>;

/** Past these, the linear problems take Z3 longer than its other methods do. */
const MOST_CLASSES = 300;
const MOST_KINDS = 200;
const MOST_LINES = 1000;
const MOST_ROUNDS = 12;

const FEW_CLASSES = 24;

const total = (terms: string[]): string => `(+ 0 0 ${terms.join(' ')})`;

const meet = (types: Types, a: Bdd, b: Bdd): boolean => types.sharesEdge(a, b) || types.sharesEdge(a, types.flipped(b));

/** Counts that share no relationship type get pairs of their own, which keeps the kinds of pairs few. */
function byRelationship(counts: Count[], types: Types): Count[][] {
  return counts.reduce<Count[][]>((groups, count) => {
    const joined = groups.filter((group) => group.some(({ hop }) => meet(types, hop, count.hop)));
    return [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), count]];
  }, []);
}

/** The types that no finite graph has, among those `kept`; all of them if there is no such graph. Throws TooLarge. */
export async function impossibleTypes(
  { types, pairs }: Elimination,
  kept: Bdd,
  needed: Bdd[],
  solve: LinearSolver,
): Promise<Bdd> {
  const { and, or, not, variable } = types.sets;
  const split = (whole: Bdd, tests: Bdd[], most: number): Bdd[] =>
    [...new Set(tests)].reduce(
      (parts, test) => {
        if (parts.length > most) throw new TooLarge();
        return parts.flatMap((part) => [and(part, test), and(part, not(test))].filter((each) => each !== NONE));
      },
      [whole],
    );
  const meets = (a: Bdd, b: Bdd): boolean => types.sets.project(a, b, () => true) !== NONE;
  const possible = and(pairs, kept, types.flipped(kept));
  const touches = (hop: Bdd): boolean => types.counts.some((count) => meet(types, hop, count.hop));
  const once = types.demands.map(({ atom, hop, onward }): Count => ({
    atom,
    bound: 1,
    hop: and(hop, types.flipped(onward)),
  }));
  const counts = [...types.counts, ...once.filter(({ hop }) => touches(hop))];
  const names = [...types.names.values()].map(variable);
  const coarse = split(kept, [...counts.map(({ atom }) => atom), ...names], MOST_CLASSES);
  // In a class that mixes counted nodes with others, those can make up for what the counted ones lack.
  const ends = counts.flatMap(({ counted }) => counted ?? []);
  const fine = coarse.length > FEW_CLASSES ? coarse : coarse.flatMap((each) => split(each, ends, MOST_CLASSES));
  const classes = fine.length > FEW_CLASSES ? coarse : fine;
  // n is a number of nodes, and e a number of pairs that start at them. Each m is a number of relationships in those.
  const lines = classes.map(
    (_, c) =>
      `(declare-const n${c} Real) (assert (or (= n${c} 0) (>= n${c} 1))) (declare-const has${c} Bool) (assert (= has${c} (> n${c} 0)))`,
  );
  for (const [group, related] of byRelationship(counts, types).entries()) {
    const hops = related
      .flatMap(({ hop, parallel }) => [hop, ...(parallel ? [parallel] : [])])
      .flatMap((hop) => [hop, types.flipped(hop)]);
    const kinds = split(and(possible, or(...hops)), hops, MOST_KINDS);
    const weights = [
      ...new Set(related.flatMap(({ parallel }) => (parallel ? [parallel, types.flipped(parallel)] : []))),
    ];

    const senders = kinds.map((kind) => [...classes.keys()].filter((c) => meets(kind, classes[c])));
    const flow = (c: number, k: number, weight?: Bdd): string =>
      weight === undefined ? `e${c}.${group}.${k}` : `m${c}.${group}.${k}.${weight}`;
    const weightsOf = kinds.map((kind) => weights.filter((weight) => meets(kind, weight)));
    senders.forEach((own, k) => {
      for (const c of own) {
        lines.push(
          `(declare-const ${flow(c, k)} Real) (assert (>= ${flow(c, k)} 0)) (assert (or has${c} (= ${flow(c, k)} 0)))`,
        );
        for (const m of weightsOf[k].map((weight) => flow(c, k, weight))) {
          lines.push(
            `(declare-const ${m} Real) (assert (>= ${m} ${flow(c, k)})) (assert (or (> ${flow(c, k)} 0) (= ${m} 0)))`,
          );
        }
      }
    });
    kinds.forEach((kind, k) => {
      const back = kinds.indexOf(types.flipped(kind));
      for (const weight of [undefined, ...weightsOf[k]]) {
        const out = senders[k].map((c) => flow(c, k, weight));
        const inward = senders[back].map((c) => flow(c, back, weight && types.flipped(weight)));
        lines.push(`(assert (= ${total(out)} ${total(inward)}))`);
      }
    });
    for (const { atom, bound, hop, parallel } of related) {
      const counted = [...kinds.keys()].filter((k) => meets(kinds[k], hop));
      classes.forEach((own, c) => {
        const amount = total(counted.filter((k) => senders[k].includes(c)).map((k) => flow(c, k, parallel)));
        lines.push(
          meets(own, atom)
            ? `(assert (>= ${amount} (* ${bound} n${c})))`
            : `(assert (<= ${amount} (* ${bound - 1} n${c})))`,
        );
      });
    }
  }
  const sizeOf = (set: Bdd): string =>
    total([...classes.keys()].filter((c) => meets(classes[c], set)).map((c) => `n${c}`));
  lines.push(
    ...names.map((name) => `(assert (= ${sizeOf(name)} 1))`),
    ...needed.map((set) => `(assert (>= ${sizeOf(set)} 1))`),
  );

  if (lines.length > MOST_LINES) throw new TooLarge();
  let unseen = classes.map((_, c) => `has${c}`);
  for (let round = 0; round < MOST_ROUNDS && unseen.length > 0; round++) {
    const seen = await solve([...lines, `(assert (or false ${unseen.join(' ')}))`], unseen);
    if (seen === undefined) break;
    if (seen === 'none') return or(...unseen.map((name) => classes[Number(name.slice('has'.length))]));
    unseen = unseen.filter((name) => !seen.includes(name));
  }
  return NONE;
}
