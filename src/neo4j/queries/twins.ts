// A search for two nodes that share a value, as one scan and a grouping. Whether Neo4j hashes the same join
// or tries every pair depends on its statistics, and on the plans that it has cached.
import { isNull, same } from '../../logic/terms/atoms';
import { allOf, not } from '../../logic/terms/boolean';
import type { Conjunction } from '../../logic/terms/flatten';
import { substitute } from '../../logic/terms/rewrite';
import { conjuncts, subterms, type Term } from '../../logic/terms/term';
import type { CypherPrinter } from './formulas';
import { isAboutTwoNodes } from './implied';

interface Twins {
  /** What both nodes satisfy, said of the first. */
  each: Term[];
  /** The values in which they agree, as those of the first. */
  keys: Term[];
  /** What remains to be tested of a pair. */
  pair: Term[];
}

const isPresence = ({ op, args }: Term): boolean =>
  op.kind === 'not' && args[0].op.kind === 'hasType' && args[0].op.type === 'NULL';

const isAbout = ({ free }: Term, node: Term): boolean => free.length === 1 && free[0] === node;

const namesNode = (parts: readonly Term[]): boolean =>
  subterms(parts).some(({ op, sort }) => op.kind === 'constant' && sort !== 'value');

/** Undefined unless the branch asks the same of two different nodes, and that they agree on something. */
function twinsIn(branch: Conjunction): Twins | undefined {
  if (!isAboutTwoNodes(branch)) return undefined;
  const { variables, parts } = branch;
  const [first, second] = variables;
  const areDistinct = [same(first, second), same(second, first)].some((each) => parts.includes(not(each)));
  if (!areDistinct || namesNode(parts)) return undefined;

  const asFirst = (term: Term): Term => substitute(term, [second], [first]);
  const [own, other] = variables.map((node) => parts.filter((part) => isAbout(part, node)).map(asFirst));
  const shared = own.filter((part) => other.includes(part));
  const differing = [...own, ...other].filter((part) => !shared.includes(part));
  const isAgreement = ({ op, args }: Term): boolean =>
    op.kind === 'equal' && args.every(({ free }) => free.length === 1) && asFirst(args[0]) === asFirst(args[1]);
  const keys = parts.filter(isAgreement).map(({ args }) => asFirst(args[0]));
  if (keys.length === 0 || !differing.every(isPresence)) return undefined;

  // Equal values are both null or neither, so what one node must have, both must.
  const isAskedOfOne = (tests: readonly Term[]): boolean =>
    [own, other].some((side) => tests.every((test) => side.includes(test)));
  const present = keys.map((key) => conjuncts(not(isNull(key)))).filter(isAskedOfOne);
  return {
    each: [...new Set([...shared, ...present.flat()])],
    keys,
    pair: parts.filter((part) => part.free.length !== 1 || !shared.includes(asFirst(part))),
  };
}

/** Undefined unless the branch is such a search. */
export function twinClauses(branch: Conjunction, printer: CypherPrinter): string | undefined {
  const twins = twinsIn(branch);
  if (!twins) return undefined;
  const scan = printer.clauses({ variables: [branch.variables[0]], parts: twins.each });
  const [a, b] = branch.variables.map((node) => printer.nameOf(node));
  const values = twins.keys.map((each) => printer.print(each));
  const tuple = values.length > 1 ? `[${values.join(', ')}]` : values[0];
  const columns = values.map((each, index) => `${each} AS key${index}`).join(', ');
  return [
    // Counting takes under half the time of grouping, and most often shows that there is nothing to find.
    `${scan} WITH count(DISTINCT ${tuple}) < count(*) AS repeats WHERE repeats`,
    `${scan} WITH ${columns}, collect(${a}) AS twins WHERE size(twins) > 1`,
    `UNWIND twins AS ${a} UNWIND twins AS ${b} WITH ${a}, ${b} WHERE ${printer.print(allOf(twins.pair))}`,
  ].join(' ');
}
