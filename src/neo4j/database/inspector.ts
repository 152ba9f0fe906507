// Asks a live graph which rows break a rule. The work is Neo4j's: only counts and a few nodes come back.
import { LIMITS } from '../../base/limits';
import { type Constraint, demandsUniqueness, violationQuery } from '../../language/model/constraint';
import type { Offenders } from '../../language/model/graph-data';
import type { Migration, Rule } from '../../language/model/migration';
import { printName } from '../../language/values/print';
import type { Query, Row } from '../driver/connection';
import { nodesIn } from '../driver/values';
import { ruleSearches, type Search } from '../queries/rules';
import { byElementId } from './named-nodes';

/** The limit stands outside, as Neo4j would expect to meet it early, and try every pair rather than hash a join. */
export function sampleQuery({ clauses, columns }: Search): string {
  return `CALL { ${clauses}\nRETURN [${columns.join(', ')}] AS offenders } RETURN offenders LIMIT ${LIMITS.shown.offenders}`;
}

/** Duplicates are found by grouping, and each group is one row. */
function constraintSearches(constraint: Constraint): Search[] {
  const clausesOf = (part: Constraint): string => violationQuery(part).replace(/ RETURN x LIMIT \d+$/, '');
  const columns = constraint.entity === 'node' ? ['x'] : ['startNode(x)', 'endNode(x)'];
  if (!demandsUniqueness(constraint)) return [{ clauses: clausesOf(constraint), columns }];
  const key = constraint.keys.map((each) => `x.${printName(each)}`);
  const covered =
    constraint.entity === 'node' ? `(x:${printName(constraint.label)})` : `()-[x:${printName(constraint.label)}]->()`;
  const repeats = `MATCH ${covered} WHERE ${key.map((each) => `${each} IS NOT NULL`).join(' AND ')} WITH [${key.join(', ')}] AS key, collect(${columns[0]}) AS holders WHERE size(holders) > 1`;
  const lacks =
    constraint.requirement === 'key' ? [{ clauses: clausesOf({ ...constraint, requirement: 'exists' }), columns }] : [];
  return [{ clauses: repeats, columns: ['holders[..2]'] }, ...lacks];
}

export class Inspector {
  constructor(
    readonly query: Query,
    private readonly values: Row = {},
    private readonly parameters: Migration['parameters'] = new Map(),
  ) {}

  /** Throws Unsupported. */
  searchesFor(rule: Rule | Constraint): Search[] {
    return 'body' in rule ? ruleSearches(rule.body, this.parameters, byElementId) : constraintSearches(rule);
  }

  /** Undefined if none of the searches finds a row. */
  async offenders(searches: Search[]): Promise<Offenders | undefined> {
    for (const search of searches) {
      const rows = await this.query(sampleQuery(search), this.values);
      const samples = rows.map(({ offenders }) => [
        ...new Map(nodesIn(offenders).map((node) => [node.id, node])).values(),
      ]);
      if (rows.length > 0) {
        return [
          ...new Map(
            samples.map((nodes) => [
              nodes
                .map(({ id }) => id)
                .sort()
                .join(),
              nodes,
            ]),
          ).values(),
        ].filter(({ length }) => length > 0);
      }
    }
    return undefined;
  }

  async count(searches: Search[]): Promise<number> {
    let total = 0;
    for (const { clauses } of searches) {
      total += Number((await this.query(`${clauses}\nRETURN count(*) AS count`, this.values))[0].count);
    }
    return total;
  }
}
