// Warns of names that look like slips for other names.
import { distance } from 'fastest-levenshtein';
import type { Coverage } from '../../../../language/cypher/ast';
import { findAll } from '../../../../language/cypher/walk';
import { leafSteps, type Project, treeOf } from '../../../../language/model/migration';
import { type Vocabulary, vocabularyIn } from '../../../../language/model/vocabulary';
import type { StatementView } from '../statement-view';
import type { Remark, WarningCheck } from '../warning-check';

export const spelling: WarningCheck = {
  kind: 'spelling',
  warnsOf: 'A name occurs once, and is one slip away from a common one.',
  start(project, statements) {
    const uses = countUses(project, statements);
    return { inStatement: (statement) => NAME_KINDS.flatMap((kind) => slipsIn(statement, kind, uses[kind])) };
  },
};

const NAME_KINDS = ['labels', 'types', 'keys'] as const;
type NameKind = (typeof NAME_KINDS)[number];

const NOUNS: Record<NameKind, string> = { labels: 'label', types: 'relationship type', keys: 'property' };

/** How many statements, rules and constraints use each name. */
type Uses = Map<string, number>;

/** A constraint or a rule is better evidence of a name than one statement is. */
const DECLARED_WEIGHT = 2;
/** Of the longer of two names. Shorter names are too often one letter apart by chance. */
const SHORTEST_COMPARED = 5;

function namesCovered({ entity, label, keys }: Coverage): Partial<Vocabulary> {
  return entity === 'node' ? { labels: [label], keys } : { types: [label], keys };
}

function countUses({ schema, invariants, migrations }: Project, statements: StatementView[]): Record<NameKind, Uses> {
  const uses: Record<NameKind, Uses> = { labels: new Map(), types: new Map(), keys: new Map() };
  const count = (names: Partial<Vocabulary>, weight: number): void => {
    for (const kind of NAME_KINDS) {
      for (const name of names[kind] ?? []) uses[kind].set(name, (uses[kind].get(name) ?? 0) + weight);
    }
  };
  for (const constraint of schema.constraints) count(namesCovered(constraint), DECLARED_WEIGHT);
  for (const { body } of invariants) count(vocabularyIn(treeOf(body)), DECLARED_WEIGHT);
  for (const { query } of statements) count(vocabularyIn(query), 1);
  for (const step of migrations.flatMap(({ steps }) => leafSteps(steps))) {
    if (step.kind === 'cypher' && step.statement.kind === 'createConstraint') {
      count(namesCovered(step.statement.definition), DECLARED_WEIGHT);
    }
  }
  return uses;
}

/** Numbered and lettered series, and prefixes, are deliberate. */
function differsOnPurpose(a: string, b: string): boolean {
  const isNumbered = a.replace(/\d/g, '') === b.replace(/\d/g, '');
  const isLettered = a.length === b.length && a.slice(0, -1) === b.slice(0, -1);
  const isPrefixed = a[0] !== b[0];
  return isNumbered || isLettered || isPrefixed;
}

function swapsTwoLetters(a: string, b: string): boolean {
  const at = [...a].findIndex((letter, index) => letter !== b[index]);
  return a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b;
}

function isSlipFor(name: string, other: string): boolean {
  const a = name.toLowerCase();
  const b = other.toLowerCase();
  if (a === b) return true;
  if (Math.max(a.length, b.length) < SHORTEST_COMPARED || Math.abs(a.length - b.length) > 1) return false;
  if (differsOnPurpose(a, b)) return false;
  return distance(a, b) === 1 || swapsTwoLetters(a, b);
}

/** A name is suspect if only this statement uses it, and does not use the likelier one too, as a renaming would. */
function slipsIn(statement: StatementView, kind: NameKind, uses: Uses): Remark[] {
  const own = new Set(vocabularyIn(statement.query)[kind]);
  const suspects = [...own].filter((name) => uses.get(name) === 1);
  if (suspects.length === 0) return [];
  const common = [...uses].filter(([name, count]) => count > 1 && !own.has(name)).map(([name]) => name);
  return suspects.flatMap((name) => {
    const likelier = common.find((other) => isSlipFor(name, other));
    if (!likelier) return [];
    const clause = statement.clauses.findLast((each) => vocabularyIn(each)[kind].includes(name));
    if (!clause || findAll(clause, 'callProcedure').length > 0) return [];
    const message = `the ${NOUNS[kind]} ${name} occurs nowhere else. Did you mean ${likelier}?`;
    return { message, location: statement.locate(clause) };
  });
}
