// The weakest precondition of pending migrations, as questions about the graph before the first of them.
import { isStackOverflow, TooLarge, Unsupported } from '../../base/errors';
import type { Rule } from '../../language/model/migration';
import { compare } from '../../logic/terms/atoms';
import { and } from '../../logic/terms/boolean';
import { exists } from '../../logic/terms/rewrite';
import { subterms, type Term } from '../../logic/terms/term';
import { byElementId } from '../../neo4j/database/named-nodes';
import { boundsOf } from '../../neo4j/queries/bounds';
import { type Search, searchesFor } from '../../neo4j/queries/rules';
import type { Stage } from '../../project/history/stages';
import { goalIn, type Obligation, type Problem, problemOf } from '../../prover/problem/problem';

export interface Question {
  obligation: Obligation;
  /** A row from these shows that it fails. */
  sure: Search[];
  /** Set if that is not all: no row from these shows that it passes. Absent searches say nothing. */
  gap?: { cause: string; possible?: Search[] };
}

/** The first `count` stages as one, which starts from `given` and must end with `wanted`. */
export function joinedProblem(stages: Stage[], count: number, given: Rule[], wanted: Rule[]): Problem {
  const last = stages[Math.max(count - 1, 0)];
  const operations = stages.slice(0, count).flatMap(({ timeline }) => timeline.operations);
  const migrations = stages.map(({ migration }) => migration);
  return problemOf({
    ...last,
    migration: {
      ...last.migration,
      parameters: new Map(migrations.flatMap(({ parameters }) => [...parameters])),
      steps: migrations.slice(0, count).flatMap(({ steps }) => steps),
    },
    timeline: { ...last.timeline, operations },
    schema: stages[0].schema,
    startsEmpty: false,
    hasDlSteps: true,
    given,
    wanted,
  });
}

/** The rules that the first stage takes for granted, other than those that it requires. */
export function invariantsAtStart(stages: Stage[]): Rule[] {
  const first = stages.at(0);
  return first?.given.filter((rule) => !first.migration.requires.includes(rule)) ?? [];
}

/** Where the operations of the last stage of a joined problem begin. */
export const firstOperationOf = (last: Stage, joined: Problem): number =>
  joined.stage.timeline.operations.length - last.timeline.operations.length;

/** The obligations of a joined problem, without the checks that Neo4j makes before this operation. */
export const obligationsFrom = (start: number, { obligations }: Problem): Obligation[] =>
  obligations.filter(({ kind, operation }) => kind === 'violation' || operation >= start);

/** Gives the cause in place of a result that cannot be had. */
function orCause<Result>(make: () => Result): Result | string {
  try {
    return make();
  } catch (error) {
    if (error instanceof Unsupported) return error.message;
    if (error instanceof TooLarge || isStackOverflow(error)) return 'a precondition this large';
    throw error;
  }
}

/** Why even an exact match of the obligation's goal would not show that the migration fails. */
function doubtAbout(obligation: Obligation): string | undefined {
  if (obligation.kind === 'doubt') return obligation.rule;
  // Neo4j lets some reads of deleted things pass.
  return obligation.rule === 'deleted-entity' ? 'a read of something that is deleted' : undefined;
}

export function questionFor(obligation: Obligation, { whole }: Problem): Question {
  const question = orCause((): Question => {
    const { sure, possible, cause } = boundsOf(goalIn(whole, obligation), whole.regression);
    const doubt = doubtAbout(obligation) ?? cause;
    if (doubt === undefined) return { obligation, sure: searchesFor(sure, byElementId) };
    return {
      obligation,
      sure: doubt === cause ? searchesFor(sure, byElementId) : [],
      gap: { cause: doubt, possible: searchesFor(possible, byElementId) },
    };
  });
  return typeof question === 'string' ? { obligation, sure: [], gap: { cause: question } } : question;
}

const isComputed = (value: Term): boolean =>
  subterms([value]).some(({ op }) => op.kind === 'apply' && op.fn.name !== 'store');

/** Proofs assume that no expression fails, but real data can make one. These compute what an operation would store. */
export function valueProbesFor({ translation, whole }: Problem, operation: number): string[] {
  const [start, end] = translation.times.slice(operation, operation + 2);
  return translation.updates.slice(start, end ?? start).flatMap((update) => {
    if (update.kind !== 'properties' && update.kind !== 'create') return [];
    const variables = update.kind === 'create' ? update.site.parameters : [update.subject];
    const { when, properties } = update.kind === 'create' ? update.site : update;
    const values = (properties.keys ?? []).flatMap((key) => properties.valueOf(key) ?? []);
    return values.filter(isComputed).flatMap((value) => {
      const queries = orCause(() => {
        // A comparison with itself is never simplified away, and is false once it has been computed.
        const failing = exists(variables, and(when, compare('<', value, value)));
        const { sure } = boundsOf(whole.regression.regress(failing, end), whole.regression);
        return searchesFor(sure, byElementId).map(({ clauses }) => `${clauses}\nRETURN count(*)`);
      });
      return typeof queries === 'string' ? [] : queries;
    });
  });
}
