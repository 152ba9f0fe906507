// A statement's clauses and what their variables stand for, as the warnings need them.
import type { Location } from '../../../base/errors';
import type { Snippet } from '../../../base/source';
import type {
  Clause,
  ClauseOf,
  Expression,
  NodePattern,
  Query,
  RelationshipPattern,
  SetItem,
} from '../../../language/cypher/ast';
import { descendants, findAll, isClause, requiredLabels } from '../../../language/cypher/walk';
import { leafSteps, type Migration } from '../../../language/model/migration';

type Pattern = NodePattern | RelationshipPattern;

/** What the MATCH clauses say of one variable. */
interface Matched {
  patterns: Pattern[];
  labels: Set<string>;
}

export class StatementView {
  /** At any depth, but for those inside expressions. */
  readonly clauses: Clause[];
  private readonly matched = new Map<string, Matched>();

  constructor(
    readonly query: Query,
    private readonly source: Snippet,
  ) {
    this.clauses = descendants(query, ({ kind }) => kind !== 'subquery').filter(isClause);
    for (const match of this.clausesOf('match')) {
      for (const node of findAll(match, 'node')) this.noteMatched(node);
      for (const relationship of findAll(match, 'relationship')) this.noteMatched(relationship);
    }
  }

  private noteMatched(pattern: Pattern): void {
    if (pattern.variable === undefined) return;
    const matched = this.matched.get(pattern.variable) ?? { patterns: [], labels: new Set() };
    matched.patterns.push(pattern);
    for (const label of requiredLabels(pattern.labels)) matched.labels.add(label);
    this.matched.set(pattern.variable, matched);
  }

  private matchedAs(target: Expression): Matched | undefined {
    return target.kind === 'variable' ? this.matched.get(target.name) : undefined;
  }

  locate({ at }: { at: number }): Location {
    return this.source.locate(at);
  }

  /** The clauses of any of these kinds, in the order written. */
  clausesOf<Kind extends Clause['kind']>(...kinds: Kind[]): ClauseOf<Kind>[] {
    return this.clauses.filter((clause): clause is ClauseOf<Kind> => kinds.some((kind) => kind === clause.kind));
  }

  /** The items of SET and REMOVE. */
  get items(): { item: SetItem; clause: Clause }[] {
    return this.clausesOf('set', 'remove').flatMap((clause) => clause.items.map((item) => ({ item, clause })));
  }

  /** The patterns of MATCH clauses that name the variable. */
  patternsOf(target: Expression): Pattern[] {
    return this.matchedAs(target)?.patterns ?? [];
  }

  /** The labels, or the type, that those patterns require. */
  labelsOf(target: Expression): string[] {
    return [...(this.matchedAs(target)?.labels ?? [])];
  }
}

/** The queries of a migration, without its schema commands. */
export function statementsOf({ steps }: Migration): StatementView[] {
  return leafSteps(steps).flatMap((step) =>
    step.kind === 'cypher' && step.statement.kind === 'query' ? [new StatementView(step.statement, step.source)] : [],
  );
}
