// A migration's clauses and what their variables stand for, as the warnings need them.
import type { Location } from '../../../base/errors';
import type {
  Clause,
  Expression,
  NodePattern,
  Query,
  RelationshipPattern,
  SetItem,
} from '../../../language/cypher/ast';
import { descendants, findAll, isClause, requiredLabels } from '../../../language/cypher/walk';
import { leafSteps, type Migration } from '../../../language/model/migration';

type Pattern = NodePattern | RelationshipPattern;

export class StatementView {
  readonly clauses: Clause[];
  /** By the kind of their clause and their variable. */
  private readonly patterns = new Map<string, Pattern[]>();
  private readonly labels = new Map<Pattern[], string[]>();

  constructor(
    readonly query: Query,
    private readonly locateOffset: (offset: number) => Location,
  ) {
    this.clauses = descendants(query, ({ kind }) => kind !== 'subquery').filter(isClause);
    for (const clause of this.clauses.filter(({ kind }) => kind === 'match' || kind === 'create' || kind === 'merge')) {
      for (const pattern of [...findAll(clause, 'node'), ...findAll(clause, 'relationship')]) {
        const key = `${clause.kind} ${pattern.variable}`;
        if (pattern.variable !== undefined && !this.patterns.get(key)?.push(pattern)) this.patterns.set(key, [pattern]);
      }
    }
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
  patternsOf(target: Expression, kind: 'match' | 'create' | 'merge'): Pattern[] {
    return target.kind === 'variable' ? (this.patterns.get(`${kind} ${target.name}`) ?? []) : [];
  }

  labelsOf(target: Expression): string[] {
    const patterns = this.patternsOf(target, 'match');
    if (!this.labels.has(patterns)) {
      this.labels.set(patterns, [...new Set(patterns.flatMap(({ labels }) => requiredLabels(labels)))]);
    }
    return this.labels.get(patterns) as string[];
  }
}

export function statementsOf({ steps }: Migration): StatementView[] {
  return leafSteps(steps).flatMap((step) =>
    step.kind === 'cypher' && step.statement.kind === 'query'
      ? [new StatementView(step.statement, (offset) => step.source.locate(offset))]
      : [],
  );
}
