// Warnings about names that look like slips for other names.
import { distance } from 'fastest-levenshtein';
import { descendants } from '../../../language/cypher/walk';
import type { Warning } from '../../../language/model/migration';
import { type Vocabulary, vocabularyIn } from '../../../language/model/vocabulary';
import type { StatementView } from './statement-view';

const KINDS = { labels: 'label', types: 'relationship type', keys: 'property' } as const;
type Kind = keyof typeof KINDS;
const SHORTEST_COMPARED = 5;

function isSlipFor(name: string, other: string): boolean {
  const a = name.toLowerCase();
  const b = other.toLowerCase();
  if (a === b) return true;
  if (
    Math.min(a.length, b.length) < SHORTEST_COMPARED - 1 ||
    Math.max(a.length, b.length) < SHORTEST_COMPARED ||
    Math.abs(a.length - b.length) > 1
  ) {
    return false;
  }
  // Numbered and lettered series, and prefixes, are deliberate.
  if (
    a.replace(/\d/g, '') === b.replace(/\d/g, '') ||
    a[0] !== b[0] ||
    (a.length === b.length && a.slice(0, -1) === b.slice(0, -1))
  ) {
    return false;
  }
  const at = [...a].findIndex((letter, index) => letter !== b[index]);
  return distance(a, b) === 1 || a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b;
}

export class Spelling {
  /** How many statements, rules and constraints use each name. */
  private readonly uses: Record<Kind, Map<string, number>> = { labels: new Map(), types: new Map(), keys: new Map() };

  learn(vocabulary: Partial<Vocabulary>, weight = 1): void {
    for (const kind of Object.keys(KINDS) as Kind[]) {
      for (const name of vocabulary[kind] ?? []) this.uses[kind].set(name, (this.uses[kind].get(name) ?? 0) + weight);
    }
  }

  /** A name is suspect if only this statement uses it, and does not use the likelier one too, as a renaming would. */
  private slipsOf(kind: Kind, statement: StatementView): Warning[] {
    const uses = this.uses[kind];
    const own = new Set(vocabularyIn(statement.query)[kind]);
    const suspects = [...own].filter((name) => uses.get(name) === 1);
    const common = suspects.length > 0 ? [...uses].filter(([name, count]) => count > 1 && !own.has(name)) : [];
    return suspects.flatMap((name) => {
      const [likelier] = common.find(([other]) => isSlipFor(name, other)) ?? [];
      const clause = likelier && statement.clauses.findLast((each) => vocabularyIn(each)[kind].includes(name));
      if (!clause || descendants(clause).some((node) => node.kind === 'callProcedure')) return [];
      const message = `the ${KINDS[kind]} ${name} occurs nowhere else. Did you mean ${likelier}?`;
      return { kind: 'spelling', message, location: statement.locate(clause) };
    });
  }

  warningsFor(statement: StatementView): Warning[] {
    return (Object.keys(KINDS) as Kind[]).flatMap((kind) => this.slipsOf(kind, statement));
  }
}
