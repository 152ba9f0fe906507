// Counts what a live graph holds. Each query is one pass inside Neo4j, and returns a summary.
import { LIMITS } from '../../base/limits';
import { printName } from '../../language/values/print';
import type { Connection } from '../driver/connection';
import { isBookkeeping } from '../queries/bookkeeping';

/** How many nodes, or relationships, there are of each kind. */
export type Tally<Kind> = { kind: Kind; count: number }[];

export const totalOf = (tally: Tally<unknown>): number => tally.reduce((total, { count }) => total + count, 0);

/** A relationship's type, and the labels of its ends. */
export interface Ends {
  type: string;
  from: string[];
  to: string[];
}

/** A property's key, and the type of its value. */
export interface TypedKey {
  key: string;
  type: string;
}

export class Survey {
  constructor(private readonly connection: Connection) {}

  /** `rows` binds `kind`. The commonest come first. */
  private async tally<Kind>(what: string, rows: string, limit = LIMITS.inference.talliedKinds): Promise<Tally<Kind>> {
    this.connection.activity = `counting ${what}`;
    const found = await this.connection.read(
      `${rows} RETURN kind, count(*) AS count ORDER BY count DESC, kind LIMIT ${limit}`,
    );
    return found.map(({ kind, count }) => ({ kind: kind as Kind, count: Number(count) }));
  }

  async labelSets(): Promise<Tally<string[]>> {
    const all = await this.tally<string[]>('labels', 'MATCH (n) WITH labels(n) AS kind');
    return all.filter(({ kind }) => !kind.some(isBookkeeping));
  }

  async ends(): Promise<Tally<Ends>> {
    const all = await this.tally<[string, string[], string[]]>(
      'relationships',
      'MATCH (a)-[r]->(b) WITH [type(r), labels(a), labels(b)] AS kind',
    );
    const named = all.map(({ kind: [type, from, to], count }) => ({ kind: { type, from, to }, count }));
    return named.filter(({ kind }) => !kind.from.some(isBookkeeping));
  }

  async types(label: string): Promise<Tally<TypedKey>> {
    const all = await this.tally<[string, string]>(
      `the properties of ${label}`,
      `MATCH (n:${printName(label)}) UNWIND keys(n) AS key WITH [key, valueType(n[key])] AS kind`,
    );
    return all.map(({ kind: [key, type], count }) => ({ kind: { key, type }, count }));
  }

  /** 0, 1, and 2 for more. */
  degrees(label: string, pattern: string): Promise<Tally<bigint>> {
    return this.tally(
      `the relationships of ${label}`,
      `MATCH (n:${printName(label)}) WITH COUNT { ${pattern} } AS degree WITH CASE WHEN degree > 1 THEN 2 ELSE degree END AS kind`,
    );
  }

  private holders(label: string, key: string): string {
    return `MATCH (n:${printName(label)}) WHERE n.${printName(key)} IS NOT NULL WITH n.${printName(key)} AS kind`;
  }

  /** A sample says which of the two dearer questions is worth asking. */
  async spread(label: string, key: string): Promise<{ sampled: number; distinct: number }> {
    const [{ sampled, values }] = await this.connection.read(
      `${this.holders(label, key)} LIMIT ${LIMITS.inference.sampledNodes} RETURN count(*) AS sampled, count(DISTINCT kind) AS values`,
    );
    return { sampled: Number(sampled), distinct: Number(values) };
  }

  values(label: string, key: string): Promise<Tally<string>> {
    return this.tally(`the values of ${label}.${key}`, this.holders(label, key), 2 * LIMITS.inference.allowedValues);
  }

  async distinct(label: string, key: string): Promise<number> {
    this.connection.activity = `comparing ${label}.${key}`;
    const [{ count }] = await this.connection.read(`${this.holders(label, key)} RETURN count(DISTINCT kind) AS count`);
    return Number(count);
  }
}
