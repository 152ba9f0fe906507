// A search for two nodes that share a value, as one scan and a grouping. Whether Neo4j hashes the same join
// or tries every pair depends on its statistics, and on the plans that it has cached.
import { isNull, same } from '../../logic/terms/atoms';
import { allOf, not } from '../../logic/terms/boolean';
import { substitute } from '../../logic/terms/rewrite';
import { conjuncts, subterms, type Term } from '../../logic/terms/term';
import type { Conjunction } from '../../logic/terms/flatten';
import type { CypherPrinter } from './formulas';

const isPresence = (part: Term): boolean =>
  part.op.kind === 'not' && part.args[0].op.kind === 'hasType' && part.args[0].op.type === 'NULL';

/** Undefined unless the branch asks the same of two different nodes, and that they agree on something. */
export function twinClauses({ variables, parts }: Conjunction, printer: CypherPrinter): string | undefined {
  const [first, second] = variables;
  if (variables.length !== 2 || variables.some(({ sort }) => sort !== 'node')) return undefined;
  if (![same(first, second), same(second, first)].some((each) => parts.includes(not(each)))) return undefined;
  if (subterms(parts).some(({ op, sort }) => op.kind === 'constant' && sort !== 'value')) return undefined;
  const isAbout = (term: Term, node: Term): boolean => term.free.length === 1 && term.free[0] === node;
  const asFirst = (term: Term): Term => substitute(term, [second], [first]);
  const [own, other] = variables.map((node) => parts.filter((part) => isAbout(part, node)).map(asFirst));
  const shared = own.filter((part) => other.includes(part));
  const differing = [...own, ...other].filter((part) => !shared.includes(part));
  const keys = parts.flatMap(({ op, args }) =>
    op.kind === 'equal' && args.every(({ free }) => free.length === 1) && asFirst(args[0]) === asFirst(args[1])
      ? [asFirst(args[0])]
      : [],
  );
  if (keys.length === 0 || !differing.every(isPresence)) return undefined;
  // Equal values are both null or neither, so what one node must have, both must.
  const present = keys
    .map((key) => conjuncts(not(isNull(key))))
    .filter((tests) => [own, other].some((side) => tests.every((test) => side.includes(test))));
  const scan = printer.clauses({ variables: [first], parts: [...new Set([...shared, ...present.flat()])] });
  const [a, b] = variables.map((node) => printer.nameOf(node));
  const values = keys.map((each) => printer.print(each));
  const key = values.map((each, index) => `${each} AS key${index}`).join(', ');
  // Counting takes under half the time of grouping, and most often shows that there is nothing to find.
  const ifRepeats = `${scan} WITH count(DISTINCT ${values.length > 1 ? `[${values.join(', ')}]` : values[0]}) < count(*) AS repeats WHERE repeats`;
  const rest = parts.filter((part) => part.free.length !== 1 || !shared.includes(asFirst(part)));
  return `${ifRepeats} ${scan} WITH ${key}, collect(${a}) AS twins WHERE size(twins) > 1 UNWIND twins AS ${a} UNWIND twins AS ${b} WITH ${a}, ${b} WHERE ${printer.print(allOf(rest))}`;
}
