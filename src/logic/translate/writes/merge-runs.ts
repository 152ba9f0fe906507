// A statement that ends in a long run of MERGEs, as seed data does. Its rows are the product of all their matches,
// which would double the proof with each. But a MERGE always gives a row, so a clause needs only the MERGEs that it
// names. The others can do no more than make it run again.
import { LIMITS } from '../../../base/limits';
import { memoized } from '../../../base/remembering';
import type { Clause, ClauseOf, PathPattern } from '../../../language/cypher/ast';
import { elementsOf, findAll, writeGroups } from '../../../language/cypher/walk';
import { clockType, pureFunction } from '../../../language/values/functions';
import { and, anyOf, not, or } from '../../terms/boolean';
import { exists, existsDistinct } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term } from '../../terms/term';
import { arbitrary, type Reader } from '../symbolic/reader';
import { restrictedTo, type Rows, variablesBeyond } from '../symbolic/rows';
import { isAbsent, isAtIndex } from '../symbolic/symbolic';
import { scannedPaths } from './scans';
import { variablesNamed } from './variable-use';

/** The rows of one MERGE, over its own variables and those of the MERGEs that it names. */
interface Factor {
  rows: Rows;
  /** Whether it can give several rows for one. */
  multiplies(): Term;
}

/** The same on every row that has the same variables. */
const isSteady = (tree: unknown): boolean =>
  findAll(tree, 'subquery').length === 0 &&
  findAll(tree, 'call').every(({ name, args }) => pureFunction(name) ?? clockType(name, args.length));

/** The same on every row. */
const isFixed = (tree: unknown): boolean => isSteady(tree) && findAll(tree, 'variable').length === 0;

function isIdempotentSet(clause: ClauseOf<'set' | 'remove'>): boolean {
  if (writeGroups(clause).length !== 1) return false;
  return clause.items.every(({ target, ...written }) => target.kind === 'variable' && isFixed(written));
}

function isIdempotentMerge({ pattern, onCreate, onMatch }: ClauseOf<'merge'>): boolean {
  if (onMatch.length > 0 || !isFixed(pattern)) return false;
  const sought = findAll(pattern, 'map').flatMap(({ entries }) => entries.map(({ key }) => key));
  return onCreate.flat().every((item) => item.kind === 'setProperty' && !sought.includes(item.key));
}

/** Whether a second run for the same row is sure to do nothing. */
function isIdempotent(clause: Clause): boolean {
  if (clause.kind === 'set') return isIdempotentSet(clause);
  return clause.kind === 'merge' && isIdempotentMerge(clause);
}

/** The variables in the patterns of a clause, or none if it has no patterns. */
function patternVariables(clause: Clause): string[] {
  const parts = pathsOf(clause).flatMap((path) => [path, ...elementsOf(path)]);
  return parts.flatMap(({ variable }) => variable ?? []);
}

function pathsOf(clause: Clause): PathPattern[] {
  if (clause.kind === 'create') return clause.patterns;
  return clause.kind === 'merge' ? [clause.pattern] : scannedPaths(clause);
}

/** Updates `scope`, which holds only names that are sure to be in scope, for what a clause does beyond its patterns. */
function projectScope(scope: Set<string>, clause: Clause): void {
  switch (clause.kind) {
    case 'with':
      if (!clause.star) scope.clear();
      for (const { name } of clause.items) scope.add(name);
      return;
    // These take no name out of the scope of a later clause.
    case 'match':
    case 'unwind':
    case 'return':
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'delete':
    case 'foreach':
    case 'callSubquery':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return;
    default:
      return clause satisfies never;
  }
}

/** For each clause, the variables that its patterns may introduce. It errs towards more. */
function introducedBy(clauses: Clause[]): string[][] {
  const scope = new Set<string>();
  return clauses.map((clause) => {
    const introduced = patternVariables(clause).filter((name) => !scope.has(name));
    for (const name of introduced) scope.add(name);
    projectScope(scope, clause);
    return introduced;
  });
}

/** `isNamedLater` says whether a later clause names a variable that this one introduces. */
function canBeInRun(clause: Clause, isNamedLater: boolean): boolean {
  switch (clause.kind) {
    case 'merge':
      return isSteady(clause.pattern) && !clause.pattern.variable;
    case 'set':
      return true;
    case 'create':
      // What CREATE makes belongs to one row, which only the whole product can name.
      return !isNamedLater;
    case 'match':
    case 'unwind':
    case 'with':
    case 'return':
    case 'remove':
    case 'delete':
    case 'foreach':
    case 'callSubquery':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return false;
  }
}

const hasManyMerges = (clauses: Clause[]): boolean =>
  clauses.filter(({ kind }) => kind === 'merge').length > LIMITS.translation.multipliedMerges;

/** Where the run starts; the number of clauses if there is no long one. */
export function startOfMergeRun(clauses: Clause[]): number {
  if (!hasManyMerges(clauses)) return clauses.length;
  const introduced = introducedBy(clauses);
  const namedLater = new Set<string>();
  let start = clauses.length;
  for (; start > 0; start--) {
    const clause = clauses[start - 1];
    const isNamedLater = introduced[start - 1].some((name) => namedLater.has(name));
    if (!canBeInRun(clause, isNamedLater)) break;
    for (const name of variablesNamed(clause)) namedLater.add(name);
  }
  return hasManyMerges(clauses.slice(start)) ? start : clauses.length;
}

export class MergeRun {
  private readonly factors: Factor[] = [];
  /** The MERGE that has introduced each name. */
  private readonly owners = new Map<string, Factor>();

  /** `base` are the rows before the run. */
  constructor(private readonly base: Rows) {}

  /** Translates one clause of the run, on the rows that it needs. */
  next(clause: Clause, reader: Reader, translate: (rows: Rows) => Rows): Rows {
    const needed = [this.base, ...variablesNamed(clause).flatMap((name) => this.owners.get(name)?.rows ?? [])];
    const variables = [...new Set(needed.flatMap((each) => each.variables))];
    // A variable of its own also says that these rows keep no order with those of other clauses.
    const repetition = freshVariable('position');
    const isRepeat = and(
      isIdempotent(clause) ? FALSE : this.othersMultiply(variables),
      not(isAbsent(repetition)),
      arbitrary(reader, 'bool', 'how often MERGE repeats a row', [...variables, repetition]),
    );
    const input = {
      variables: [...variables, repetition],
      guard: and(...needed.map(({ guard }) => guard), or(isAtIndex(repetition, 0), isRepeat)),
      scope: new Map(needed.flatMap(({ scope }) => [...scope])),
    };
    const output = translate(input);
    if (clause.kind === 'merge') this.addFactor(variables, input, output);
    return output;
  }

  /** Whether a MERGE that has more than these variables gives several rows. */
  private othersMultiply(variables: Term[]): Term {
    const others = this.factors.filter(({ rows }) => rows.variables.some((each) => !variables.includes(each)));
    return anyOf(others.map((each) => each.multiplies()));
  }

  /** `variables` are those of the `input`, but for the one that counts its repetitions. */
  private addFactor(variables: Term[], input: Rows, output: Rows): void {
    const added = variablesBeyond(output, input);
    const rows = restrictedTo(output, [...variables, ...added]);
    const factor = { rows, multiplies: memoized(() => exists(variables, existsDistinct(2, added, rows.guard))) };
    this.factors.push(factor);
    for (const name of rows.scope.keys()) {
      if (!input.scope.has(name)) this.owners.set(name, factor);
    }
  }
}
