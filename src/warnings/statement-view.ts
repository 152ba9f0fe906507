// A migration's clauses and what their variables stand for, as the warnings need them.
import type { Clause, Expression, Query, SetItem } from '../cypher/ast';
import { descendants, findAll, isClause, requiredLabels } from '../cypher/walk';
import type { Location } from '../errors';
import { leafSteps, type Migration } from '../model/migration';

export class StatementView {
  readonly clauses: Clause[];

  constructor(
    readonly query: Query,
    private readonly locateOffset: (offset: number) => Location,
  ) {
    this.clauses = descendants(query, ({ kind }) => kind !== 'subquery').filter(isClause);
  }

  locate({ at }: { at: number }): Location {
    return this.locateOffset(at);
  }

  /** The items of SET and REMOVE, each with its clause. */
  get items(): [SetItem, Clause][] {
    return this.clauses.flatMap((clause) =>
      clause.kind === 'set' || clause.kind === 'remove'
        ? clause.items.map((item): [SetItem, Clause] => [item, clause])
        : [],
    );
  }

  /** The patterns of clauses of this kind that name the variable. */
  patternsOf(
    target: Expression,
    kind: 'match' | 'create' | 'merge',
  ): ReturnType<typeof findAll<'node' | 'relationship'>> {
    const clauses = this.clauses.filter((clause) => clause.kind === kind);
    return [...findAll(clauses, 'node'), ...findAll(clauses, 'relationship')].filter(
      ({ variable }) => target.kind === 'variable' && variable === target.name,
    );
  }

  labelsOf(target: Expression): string[] {
    return this.patternsOf(target, 'match').flatMap(({ labels }) => requiredLabels(labels));
  }
}

export function statementsOf({ steps }: Migration): StatementView[] {
  return leafSteps(steps).flatMap((step) =>
    step.kind === 'cypher' && step.statement.kind === 'query'
      ? [new StatementView(step.statement, (offset) => step.source.locate(offset))]
      : [],
  );
}
