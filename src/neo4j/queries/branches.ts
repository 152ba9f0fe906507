// Chooses how to split a quantified formula into the flat joins that Neo4j answers quickly.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { alive, element, nowhere } from '../../logic/terms/atoms';
import { allOf, and, not, truth } from '../../logic/terms/boolean';
import { type Conjunction, conjunctionOf, flatten, type Spread } from '../../logic/terms/flatten';
import { replace, substitute } from '../../logic/terms/rewrite';
import { type ElementSort, subterms, type Term } from '../../logic/terms/term';

const showsExistence = ({ op }: Term): boolean => op.kind === 'edge' || op.kind === 'label' || op.kind === 'alive';

/** One that may stand for null, which no MATCH finds. */
const looseVariable = ({ variables, parts }: Conjunction): Term | undefined =>
  variables.find((variable) => !parts.some((part) => showsExistence(part) && part.args.includes(variable)));

const positionVariable = ({ variables }: Conjunction): Term | undefined =>
  variables.find(({ sort }) => sort === 'position');

function hidesJoin({ op, args, free }: Term): boolean {
  if (op.kind === 'and' || op.kind === 'or') return args.some(hidesJoin);
  return op.kind === 'exists' || (op.kind === 'equal' && free.length > 1);
}

/** An `or` whose sides may show that a variable exists, or else one that keeps a join from Neo4j's planner. */
function orWorthSplitting(conjunction: Conjunction): Term | undefined {
  const loose = looseVariable(conjunction);
  return conjunction.parts.find(
    (part) => part.op.kind === 'or' && (loose ? part.free.includes(loose) : hidesJoin(part)),
  );
}

function withValue({ variables, parts }: Conjunction, variable: Term, value: Term): Conjunction {
  const others = variables.filter((each) => each !== variable);
  return conjunctionOf(others, substitute(allOf(parts), [variable], [value]));
}

/** A position is one that the formula names, or any other. */
function casesOfPosition(conjunction: Conjunction, position: Term): Conjunction[] {
  const named = subterms(conjunction.parts).flatMap(({ op, sort }) =>
    op.kind === 'element' && sort === 'position' ? op.index : [],
  );
  const unnamed = Math.max(-1, ...named) + 1;
  const indexes = [...new Set([-1, ...named, unnamed])].reverse();
  return indexes.map((index) => withValue(conjunction, position, element(index, 'position')));
}

/** The variable stands for something that exists, or for null. */
function casesOfExistence(conjunction: Conjunction, loose: Term, keepsRows: boolean): Conjunction[] {
  const { variables, parts } = conjunction;
  const asNull = withValue(conjunction, loose, nowhere(loose.sort as ElementSort));
  const matters = keepsRows || parts.some(({ free }) => free.includes(loose));
  return matters ? [conjunctionOf(variables, and(alive(loose, 0), allOf(parts))), asNull] : [asNull];
}

/** The condition of a CASE that reads several variables. */
function sharedConditionIn({ op, args, free }: Term): Term | undefined {
  if (op.kind === 'ite' && free.length > 1) return args[0];
  return op.kind === 'apply' ? args.map(sharedConditionIn).find(Boolean) : undefined;
}

/** A hash join needs each side of an equality to read its own nodes. This finds a CASE that keeps them from it. */
function conditionTangling({ op, args }: Term, variables: readonly Term[]): Term | undefined {
  if (op.kind !== 'equal') return undefined;
  const [left, right] = args.map(({ free }) => free.filter((each) => variables.includes(each)));
  const isTangled = new Set([...left, ...right]).size > 1 && left.some((each) => right.includes(each));
  return isTangled ? args.map(sharedConditionIn).find(Boolean) : undefined;
}

function casesOfTangle({ variables, parts }: Conjunction): Conjunction[] | undefined {
  const condition = parts.map((part) => conditionTangling(part, variables)).find(Boolean);
  if (!condition) return undefined;
  return [true, false].map((holds) => {
    const settled = replace(allOf(parts), (term) => (term === condition ? truth(holds) : undefined));
    return conjunctionOf(variables, and(holds ? condition : not(condition), settled));
  });
}

/**
 * Splits `exists variables. body` into flat joins, which Neo4j can answer with hashing and indexes, where a nested
 * EXISTS would scan once for each row. The variables of a branch all stand for things that exist. With `keepsRows`,
 * the branches part the tuples of `variables` between them.
 */
export function branchesOf(variables: readonly Term[], body: Term, keepsRows = false): Conjunction[] {
  const maySplit = ({ finished, waiting }: Spread): boolean =>
    !keepsRows && finished + waiting < LIMITS.queries.branches;
  return flatten(conjunctionOf(variables, body), {
    simplifies: true,
    choose(conjunction, spread) {
      if (spread.finished + spread.waiting > LIMITS.queries.forcedBranches) {
        throw new Unsupported('a precondition this large');
      }
      const inner = conjunction.parts.find(({ op }) => op.kind === 'exists');
      if (inner && !keepsRows) return inner;
      return maySplit(spread) && !positionVariable(conjunction) ? orWorthSplitting(conjunction) : undefined;
    },
    cases(conjunction, spread) {
      const position = positionVariable(conjunction);
      if (position) return casesOfPosition(conjunction, position);
      const loose = looseVariable(conjunction);
      if (loose) return casesOfExistence(conjunction, loose, keepsRows);
      return maySplit(spread) ? casesOfTangle(conjunction) : undefined;
    },
  });
}
