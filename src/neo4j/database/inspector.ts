// Asks a live graph which rows break a rule. The work is Neo4j's: only counts and a few nodes come back.
import { LIMITS } from '../../base/limits';
import { type Constraint, demandsUniqueness, violationQuery } from '../../language/model/constraint';
import type { NodeData, Offenders } from '../../language/model/graph-data';
import type { Migration, Rule } from '../../language/model/migration';
import { printName } from '../../language/values/print';
import type { Query, Row } from '../driver/connection';
import { nodeDataIn } from '../driver/values';
import { ruleSearches, type Search } from '../queries/rules';
import { byElementId } from './named-nodes';

/** The limit stands outside, as Neo4j would expect to meet it early, and try every pair rather than hash a join. */
export function sampleQuery({ clauses, columns }: Search): string {
  return `CALL { ${clauses}\nRETURN [${columns.join(', ')}] AS offenders } RETURN offenders LIMIT ${LIMITS.shown.offenders}`;
}

function violationSearch(constraint: Constraint): Search {
  return {
    clauses: violationQuery(constraint).replace(/ RETURN x LIMIT \d+$/, ''),
    columns: constraint.entity === 'node' ? ['x'] : ['startNode(x)', 'endNode(x)'],
  };
}

/** Duplicates are found by grouping, and each group is one row. */
function duplicateSearch({ entity, label, keys }: Constraint): Search {
  const covered = entity === 'node' ? `(x:${printName(label)})` : `()-[x:${printName(label)}]->()`;
  const holder = entity === 'node' ? 'x' : 'startNode(x)';
  const key = keys.map((each) => `x.${printName(each)}`);
  const hasKey = key.map((each) => `${each} IS NOT NULL`).join(' AND ');
  return {
    clauses: `MATCH ${covered} WHERE ${hasKey} WITH [${key.join(', ')}] AS key, collect(${holder}) AS holders WHERE size(holders) > 1`,
    columns: ['holders[..2]'],
  };
}

function constraintSearches(constraint: Constraint): Search[] {
  if (!demandsUniqueness(constraint)) return [violationSearch(constraint)];
  if (constraint.requirement !== 'key') return [duplicateSearch(constraint)];
  return [duplicateSearch(constraint), violationSearch({ ...constraint, requirement: 'exists' })];
}

/** Each node once in its row, and each set of nodes once. */
function offendersIn(rows: Row[]): Offenders {
  const samples = new Map<string, NodeData[]>();
  for (const { offenders } of rows) {
    const byId = new Map(nodeDataIn(offenders).map((node) => [node.id, node]));
    if (byId.size > 0) samples.set([...byId.keys()].sort().join(), [...byId.values()]);
  }
  return [...samples.values()];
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
      if (rows.length > 0) return offendersIn(rows);
    }
    return undefined;
  }

  /** Undefined if the rule holds. Throws Unsupported. */
  async offendersAgainst(rule: Rule | Constraint): Promise<Offenders | undefined> {
    return this.offenders(this.searchesFor(rule));
  }

  async count(searches: Search[]): Promise<number> {
    let total = 0;
    for (const { clauses } of searches) {
      const [{ count }] = await this.query(`${clauses}\nRETURN count(*) AS count`, this.values);
      total += Number(count);
    }
    return total;
  }
}
