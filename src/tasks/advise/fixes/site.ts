// The place that a finding blames, and the edits that can be made around it.
import { Unsupported } from '../../../base/errors';
import type { Clause } from '../../../language/cypher/ast';
import { descendants, isClause, writesData } from '../../../language/cypher/walk';
import type { Constraint } from '../../../language/model/constraint';
import { leafSteps, type Rule } from '../../../language/model/migration';
import type { Span } from '../../../language/model/operations';
import { YAML } from '../../../project/runners/discover';
import type { Problem } from '../../../prover/problem/problem';
import type { Witness } from '../../../prover/trial/trial';
import type { Edit } from './candidate';

/** A clause that is yet to be written: its keyword as a YAML key, and the Cypher after it. */
interface NewClause {
  keyword: 'with' | 'where';
  text: string;
}

/** No key of a YAML step is longer. */
const LONGEST_KEY = 20;

export class FixSite {
  /** The clauses of the blamed statement. */
  readonly clauses: Clause[];
  /** Those before its first write. */
  readonly reads: Clause[];
  /** The rest, at any depth. */
  readonly writes: Clause[];

  constructor(
    readonly problem: Problem,
    readonly witness: Witness,
    readonly span: Span,
    readonly textOf: (file: string) => string | undefined,
  ) {
    const step = leafSteps(problem.stage.migration.steps).find(({ source }) => source === span.source);
    this.clauses = step?.kind === 'cypher' && step.statement.kind === 'query' ? step.statement.branches[0] : [];
    const firstWrite = Math.max(this.clauses.findIndex(writesData), 0);
    this.reads = this.clauses.slice(0, firstWrite);
    this.writes = descendants(this.clauses.slice(firstWrite), ({ kind }) => kind !== 'subquery').filter(isClause);
  }

  get rule(): Rule | undefined {
    return this.witness.kind === 'violation' ? this.witness.broken : undefined;
  }

  get constraint(): Constraint | undefined {
    const { schema, timeline } = this.problem.stage;
    return [...schema.constraints, ...timeline.schemaAfter.constraints].find(({ name }) => name === this.witness.rule);
  }

  text({ at, end }: Pick<Clause, 'at' | 'end'>): string {
    return this.span.source.text.slice(at, end).trimEnd();
  }

  /** Where a character of a statement stands in its file. */
  private position(offset: number, source = this.span.source): { file: string; at: number; lineStart: number } {
    const { file, line, column } = source.locate(offset);
    const linesBefore = (this.textOf(file) ?? '').split('\n').slice(0, line - 1);
    const lineStart = linesBefore.reduce((total, each) => total + each.length + 1, 0);
    return { file, at: lineStart + column - 1, lineStart };
  }

  /** Only text that stands in the file just as it does in the statement can be replaced. */
  replace(offset: number, old: string, text: string, source = this.span.source): Edit {
    const { file, at } = this.position(offset, source);
    if (!this.textOf(file)?.startsWith(old, at)) throw new Unsupported('editing generated text');
    return { file, at, end: at + old.length, text };
  }

  rewrite(clause: Clause, text: string): Edit {
    return this.replace(clause.at, this.text(clause), text);
  }

  append(clause: Clause, text: string): Edit {
    const last = clause.at + this.text(clause).length - 1;
    const character = this.span.source.text[last];
    return this.replace(last, character, character + text);
  }

  /** What parts this clause from the one before it: a new line at its depth, or a space. */
  gapBefore(clause: Clause): string {
    const { file, at, lineStart } = this.position(clause.at);
    const before = (this.textOf(file) ?? '').slice(lineStart, at);
    return before.trim() === '' ? `\n${before}` : ' ';
  }

  /** The key, if the clause is written as one of a YAML step. */
  yamlKeyOf(clause: Pick<Clause, 'at'>): string | undefined {
    const { file, at } = this.position(clause.at);
    if (!YAML.test(file)) return undefined;
    const start = (this.textOf(file) ?? '').slice(at, at + LONGEST_KEY);
    return /^\w+(?=:)/.exec(start)?.[0];
  }

  /** Writes them as this one is written: as YAML keys, or as Cypher. */
  insertBefore(clause: Clause, ...added: NewClause[]): Edit {
    const gap = this.gapBefore(clause);
    if (this.yamlKeyOf(clause)) {
      const { file, at } = this.position(clause.at);
      const separator = gap === ' ' ? ', ' : gap;
      const entries = added.map(({ keyword, text }) => `${keyword}: ${JSON.stringify(text)}${separator}`);
      return { file, at, end: at, text: entries.join('') };
    }
    const cypher = added.map(({ keyword, text }) => `${keyword.toUpperCase()} ${text}`).join(' ');
    const first = this.span.source.text[clause.at];
    return this.replace(clause.at, first, cypher + gap + first);
  }
}
