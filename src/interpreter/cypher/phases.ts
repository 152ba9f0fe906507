// Takes rows through the phases of a query: all rows through one phase after another, or one row through several.
import type { Clause } from '../../language/cypher/ast';
import { findAll } from '../../language/cypher/walk';
import type { Value } from '../../language/values/value';
import { giveUpIfDeleted, isDeleted } from './entities';
import type { Row } from './row';

/** The smallest unit that Neo4j may finish for all rows before it starts the next: a clause, or a part of one. */
export interface Phase {
  clause: Clause;
  /** Needs all its rows at once. */
  isBarrier: boolean;
  run(rows: Row[]): Row[];
}

export interface QueryHooks {
  /** Whether all rows finish the phases before `index` before any goes on. */
  waitsAt(index: number): boolean;
  beforeClause?(clause: Clause): void;
  afterClause?(clause: Clause): void;
}

/** Without hooks, the rows wait before every phase. */
export function runPhases(phases: Phase[], input: Row[], hooks?: QueryHooks): Row[] {
  const streamsInto = (index: number): boolean =>
    !phases[index].isBarrier && !phases[index - 1].isBarrier && hooks?.waitsAt(index) === false;
  let rows = input;
  let start = 0;
  while (start < phases.length) {
    let end = start + 1;
    while (end < phases.length && streamsInto(end)) end++;
    rows = stream(phases.slice(start, end), rows, hooks);
    start = end;
  }
  return rows;
}

/** Each row goes through all of the phases before the next row starts. A single phase gets all rows at once. */
function stream([phase, ...rest]: Phase[], input: Row[], hooks?: QueryHooks): Row[] {
  if (rest.length === 0) return runPhase(phase, input, hooks);
  return input.flatMap((row) => runPhase(phase, [row], hooks).flatMap((next) => stream(rest, [next], hooks)));
}

function runPhase(phase: Phase, rows: Row[], hooks?: QueryHooks): Row[] {
  hooks?.beforeClause?.(phase.clause);
  const deleted = deletedSubjects(phase.clause, rows);
  const output = phase.run(rows);
  // Neo4j may fetch a property ahead of time, and so fail on one that this run never came to need.
  deleted.forEach(giveUpIfDeleted);
  hooks?.afterClause?.(phase.clause);
  return output;
}

/** The deleted things whose properties a clause mentions. */
function deletedSubjects(clause: Clause, rows: Row[]): Value[] {
  if (!rows.some((row) => [...row.values()].some(isDeleted))) return [];
  const subjects = findAll(clause, 'property').map(({ subject }) => subject);
  const names = subjects.filter((subject) => subject.kind === 'variable').map(({ name }) => name);
  return rows.flatMap((row) => names.map((name) => row.get(name) ?? null)).filter(isDeleted);
}
