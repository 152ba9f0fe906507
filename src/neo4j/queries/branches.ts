// Splits a quantified formula into the flat joins that Neo4j answers quickly.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { alive, element, nowhere } from '../../logic/terms/atoms';
import { allOf, and, not } from '../../logic/terms/boolean';
import { opened, replace, substitute } from '../../logic/terms/rewrite';
import { conjuncts, type ElementSort, FALSE, subterms, type Term, TRUE } from '../../logic/terms/term';

/** The rows of `variables`, all of which exist, that satisfy every part. */
export interface Branch {
  variables: Term[];
  parts: Term[];
}

const isAnchored = (variable: Term, parts: readonly Term[]): boolean =>
  parts.some(({ op, args }) => /^(edge|label|alive)$/.test(op.kind) && args.includes(variable));

/** A position is one that the formula names, or any other. */
function positionsIn(body: Term): Term[] {
  const named = subterms([body]).flatMap(({ op, sort }) =>
    op.kind === 'element' && sort === 'position' ? op.index : [],
  );
  return [...new Set([-1, ...named, Math.max(-1, ...named) + 1])].map((index) => element(index, 'position'));
}

const joins = (part: Term): boolean =>
  part.op.kind === 'exists' ||
  (part.op.kind === 'equal' && part.free.length > 1) ||
  (/^(and|or)$/.test(part.op.kind) && part.args.some(joins));

/** A hash join needs each side of an equality to read its own nodes. This finds a CASE that keeps them from it. */
function conditionTangling({ op, args }: Term, variables: readonly Term[]): Term | undefined {
  if (op.kind !== 'equal') return undefined;
  const [left, right] = args.map(({ free }) => free.filter((each) => variables.includes(each)));
  if (new Set([...left, ...right]).size < 2 || !left.some((each) => right.includes(each))) return undefined;
  const caseIn = (value: Term): Term | undefined =>
    value.op.kind === 'ite' && value.free.length > 1
      ? value.args[0]
      : value.op.kind === 'apply'
        ? value.args.map(caseIn).find(Boolean)
        : undefined;
  return args.map(caseIn).find(Boolean);
}

function assuming(formula: Term, condition: Term, holds: boolean): Term {
  const settled = replace(formula, (term) => (term === condition ? (holds ? TRUE : FALSE) : undefined));
  return and(holds ? condition : not(condition), settled);
}

/**
 * Splits `exists variables. body` into flat joins, which Neo4j can answer with hashing and indexes, where a nested
 * EXISTS would scan once for each row. With `keepsRows`, the branches part the tuples of `variables` between them.
 */
export function branchesOf(variables: readonly Term[], body: Term, keepsRows = false): Branch[] {
  const branches: Branch[] = [];
  const pending: [Term[], Term][] = [[[...variables], body]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [own, formula] = next;
    if (formula === FALSE) continue;
    if (branches.length + pending.length > 8 * LIMITS.queries.branches) {
      throw new Unsupported('a precondition this large');
    }
    const parts = conjuncts(formula);
    const others = (part: Term): Term => allOf(parts.filter((each) => each !== part));
    const inner = keepsRows ? undefined : parts.find(({ op }) => op.kind === 'exists');
    const position = own.find(({ sort }) => sort === 'position');
    const loose = own.find((each) => !isAnchored(each, parts));
    const maySplit = !keepsRows && branches.length + pending.length < LIMITS.queries.branches;
    const choice = parts.find(
      (part) => maySplit && part.op.kind === 'or' && (loose ? part.free.includes(loose) : joins(part)),
    );
    const tangle = maySplit ? parts.map((part) => conditionTangling(part, own)).find(Boolean) : undefined;
    const without = (variable: Term): Term[] => own.filter((each) => each !== variable);
    if (inner) {
      const [more, meaning] = opened(inner);
      pending.push([[...own, ...more], and(others(inner), meaning)]);
    } else if (position) {
      for (const each of positionsIn(formula)) {
        pending.push([without(position), substitute(formula, [position], [each])]);
      }
    } else if (choice) for (const each of choice.args.toReversed()) pending.push([own, and(others(choice), each)]);
    else if (loose) {
      pending.push([without(loose), substitute(formula, [loose], [nowhere(loose.sort as ElementSort)])]);
      if (keepsRows || formula.free.includes(loose)) pending.push([own, and(alive(loose, 0), formula)]);
    } else if (tangle) for (const holds of [false, true]) pending.push([own, assuming(formula, tangle, holds)]);
    else branches.push({ variables: own, parts: [...parts] });
  }
  return branches;
}
