// Warnings about names that look like slips for other names.
import { distance } from 'fastest-levenshtein';
import { descendants } from '../cypher/walk';
import type { Warning } from '../model/migration';
import { type Vocabulary, vocabularyIn } from '../model/vocabulary';
import type { StatementView } from './statement-view';

const KINDS = { labels: 'label', types: 'relationship type', keys: 'property' } as const;
type Kind = keyof typeof KINDS;
const SHORTEST_COMPARED = 5;

function isSlipFor(name: string, other: string): boolean {
  const [a, b] = [name.toLowerCase(), other.toLowerCase()];
  if (a === b) return true;
  if (
    Math.min(a.length, b.length) < SHORTEST_COMPARED - 1 ||
    Math.max(a.length, b.length) < SHORTEST_COMPARED ||
    Math.abs(a.length - b.length) > 1
  )
    return false;
  // Numbered and lettered series, and prefixes, are deliberate.
  if (
    a.replace(/\d/g, '') === b.replace(/\d/g, '') ||
    a[0] !== b[0] ||
    (a.length === b.length && a.slice(0, -1) === b.slice(0, -1))
  )
    return false;
  const at = [...a].findIndex((letter, index) => letter !== b[index]);
  return distance(a, b) === 1 || a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b;
}

export class Spelling {
  /** How many statements, rules and constraints use each name. */
  private readonly uses: Record<Kind, Map<string, number>> = { labels: new Map(), types: new Map(), keys: new Map() };

  learn(vocabulary: Partial<Vocabulary>, weight = 1): void {
    for (const kind of Object.keys(KINDS) as Kind[])
      for (const name of vocabulary[kind] ?? []) this.uses[kind].set(name, (this.uses[kind].get(name) ?? 0) + weight);
  }

  /** A name is suspect if only this statement uses it, and does not use the likelier one too, as a renaming would. */
  warningsFor(statement: StatementView): Warning[] {
    const own = vocabularyIn(statement.query);
    return (Object.keys(KINDS) as Kind[]).flatMap((kind) =>
      own[kind].flatMap((name) => {
        const known = this.uses[kind];
        const likelier =
          known.get(name) === 1
            ? [...known].find(([other, uses]) => uses > 1 && !own[kind].includes(other) && isSlipFor(name, other))
            : undefined;
        const clause = likelier && statement.clauses.findLast((each) => vocabularyIn(each)[kind].includes(name));
        if (!clause || descendants(clause).some((node) => node.kind === 'callProcedure')) return [];
        return [
          {
            kind: 'spelling',
            message: `the ${KINDS[kind]} ${name} occurs nowhere else. Did you mean ${likelier[0]}?`,
            location: statement.locate(clause),
          },
        ];
      }),
    );
  }
}
