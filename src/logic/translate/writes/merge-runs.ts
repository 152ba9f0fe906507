// A statement that ends in a long run of MERGEs, as seed data does. Its rows are the product of all their matches,
// which would double the proof with each. But a MERGE always gives a row, so a clause needs only the MERGEs that it
// names. The others can do no more than make it run again.
import { LIMITS } from '../../../base/limits';
import { memoized } from '../../../base/remembering';
import type { Clause } from '../../../language/cypher/ast';
import { descendants, elementsOf, findAll, writeGroups } from '../../../language/cypher/walk';
import { clockType, pureFunction } from '../../../language/values/functions';
import { element, nowhere, same } from '../../terms/atoms';
import { and, anyOf, not, or } from '../../terms/boolean';
import { exists, existsDistinct } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term } from '../../terms/term';
import { restrictedTo } from '../reads/grouping';
import { arbitrary, type Reader } from '../symbolic/reader';
import type { Rows } from '../symbolic/symbolic';

/** The rows of one MERGE, over its own variables and those of the MERGEs that it names. */
interface Factor {
  rows: Rows;
  /** Whether it can give several rows for one. */
  multiplies(): Term;
}

const namesIn = (tree: unknown): string[] =>
  descendants(tree).flatMap(
    (node) => ('variable' in node ? node.variable : node.kind === 'variable' ? node.name : []) ?? [],
  );

/** The same on every row that has the same variables. */
const isSteady = (tree: unknown): boolean =>
  findAll(tree, 'subquery').length === 0 &&
  findAll(tree, 'call').every(({ name, args }) => pureFunction(name) ?? clockType(name, args.length));

/** Whether a second run for the same row does nothing. */
function isIdempotent(clause: Clause): boolean {
  const isFixed = (tree: unknown): boolean => isSteady(tree) && findAll(tree, 'variable').length === 0;
  if (clause.kind === 'set') {
    return (
      writeGroups(clause).length === 1 &&
      clause.items.every((item) => item.target.kind === 'variable' && isFixed({ ...item, target: undefined }))
    );
  }
  if (clause.kind !== 'merge' || clause.onMatch.length > 0 || !isFixed(clause.pattern)) return false;
  const sought = findAll(clause.pattern, 'map').flatMap(({ entries }) => entries.map(({ key }) => key));
  return clause.onCreate.flat().every((item) => item.kind === 'setProperty' && !sought.includes(item.key));
}

/** For each clause, the variables that its patterns may introduce. It errs towards more. */
function introducedBy(clauses: Clause[]): string[][] {
  let scope = new Set<string>();
  return clauses.map((clause) => {
    const paths =
      clause.kind === 'match' || clause.kind === 'create'
        ? clause.patterns
        : clause.kind === 'merge'
          ? [clause.pattern]
          : [];
    const names = paths
      .flatMap((path) => [path, ...elementsOf(path)])
      .flatMap(({ variable }) => variable ?? [])
      .filter((name) => !scope.has(name));
    if (clause.kind === 'with') {
      scope = new Set([...(clause.star ? scope : []), ...clause.items.map(({ name }) => name)]);
    }
    for (const name of names) scope.add(name);
    return names;
  });
}

/** Where the run starts; the number of clauses if there is no long one. */
export function startOfMergeRun(clauses: Clause[]): number {
  const isLong = (some: Clause[]): boolean =>
    some.filter(({ kind }) => kind === 'merge').length > LIMITS.translation.multipliedMerges;
  if (!isLong(clauses)) return clauses.length;
  const introduced = introducedBy(clauses);
  const usedLater = new Set<string>();
  const before = clauses.findLastIndex((clause, index) => {
    // What CREATE makes belongs to one row, which only the whole product can name.
    const fits =
      clause.kind === 'create'
        ? introduced[index].every((name) => !usedLater.has(name))
        : clause.kind === 'set' || (clause.kind === 'merge' && isSteady(clause.pattern) && !clause.pattern.variable);
    for (const name of namesIn(clause)) usedLater.add(name);
    return !fits;
  });
  return isLong(clauses.slice(before + 1)) ? before + 1 : clauses.length;
}

export class MergeRun {
  private readonly factors: Factor[] = [];
  private readonly owners = new Map<string, Factor>();

  constructor(private readonly base: Rows) {}

  /** Translates one clause of the run, on the rows that it needs. */
  next(clause: Clause, reader: Reader, translate: (rows: Rows) => Rows): Rows {
    const named = [this.base, ...namesIn(clause).flatMap((name) => this.owners.get(name)?.rows ?? [])];
    const variables = [...new Set(named.flatMap((each) => each.variables))];
    const others = (): Factor[] =>
      this.factors.filter(({ rows }) => rows.variables.some((each) => !variables.includes(each)));
    // A variable of its own also says that these rows keep no order with those of other clauses.
    const copy = freshVariable('position');
    const repeats = isIdempotent(clause) ? FALSE : anyOf(others().map((each) => each.multiplies()));
    const isRepeat = and(
      repeats,
      not(same(copy, nowhere('position'))),
      arbitrary(reader, 'bool', 'how often MERGE repeats a row', [...variables, copy]),
    );
    const input = {
      variables: [...variables, copy],
      guard: and(...named.map(({ guard }) => guard), or(same(copy, element(0, 'position')), isRepeat)),
      scope: new Map(named.flatMap(({ scope }) => [...scope])),
    };
    const output = translate(input);
    if (clause.kind === 'merge') {
      const added = output.variables.filter((each) => !input.variables.includes(each));
      const rows = restrictedTo(output, [...variables, ...added]);
      const factor = { rows, multiplies: memoized(() => exists(variables, existsDistinct(2, added, rows.guard))) };
      this.factors.push(factor);
      for (const name of rows.scope.keys()) if (!input.scope.has(name)) this.owners.set(name, factor);
    }
    return output;
  }
}
