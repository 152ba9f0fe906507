// The place that a finding blames, and the edits that can be made around it.
import { Unsupported } from '../../../base/errors';
import type { Clause, Expression } from '../../../language/cypher/ast';
import { descendants, isClause, rewriteTree, writesData } from '../../../language/cypher/walk';
import type { Constraint } from '../../../language/model/constraint';
import { leafSteps, type Rule } from '../../../language/model/migration';
import type { Span } from '../../../language/model/operations';
import { YAML } from '../../../project/runners/discover';
import type { Problem } from '../../../prover/problem/problem';
import type { Witness } from '../../../prover/trial/trial';

/** Replaces a stretch of a file. */
export interface Edit {
  file: string;
  at: number;
  end: number;
  text: string;
}

export interface Candidate {
  summary: string;
  skips?: string;
  edits: Edit[];
  /** It may leave the blamed statement with nothing to do, as long as the first does something. */
  isGeneral?: boolean;
}

/** Leaves out the items that `make` cannot print or place. */
export function possible<Item, Made>(items: Item[], make: (item: Item) => Made | Made[]): Made[] {
  return items.flatMap((item) => {
    try {
      return make(item);
    } catch (error) {
      if (error instanceof Unsupported) return [];
      throw error;
    }
  });
}

/** The same tree about another variable. */
export const renamed = <Tree>(tree: Tree, from: string, to: string): Tree =>
  rewriteTree(tree, (node) => {
    if (node.kind === 'variable') return node.name === from ? { ...node, name: to } : undefined;
    return 'variable' in node && node.variable === from ? { ...node, variable: to } : undefined;
  });

export const nameOf = (expression: Expression): string | undefined =>
  expression.kind === 'variable' ? expression.name : undefined;

export class Site {
  /** Of the blamed statement: all its clauses, those before the first write, and the rest at any depth. */
  readonly clauses: Clause[];
  readonly reads: Clause[];
  readonly writes: Clause[];

  constructor(
    readonly problem: Problem,
    readonly witness: Witness,
    readonly span: Span,
    readonly textOf: (file: string) => string | undefined,
  ) {
    const step = leafSteps(problem.stage.migration.steps).find(({ source }) => source === span.source);
    this.clauses = step?.kind === 'cypher' && step.statement.kind === 'query' ? step.statement.branches[0] : [];
    this.reads = this.clauses.slice(0, Math.max(this.clauses.findIndex(writesData), 0));
    this.writes = descendants(this.clauses.slice(this.reads.length), ({ kind }) => kind !== 'subquery').filter(
      isClause,
    );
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
    const lineStart = (this.textOf(file) ?? '')
      .split('\n')
      .slice(0, line - 1)
      .reduce((total, each) => total + each.length + 1, 0);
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
  keyOf(clause: Clause): string | undefined {
    const { file, at } = this.position(clause.at);
    return YAML.test(file) ? /^\w+(?=:)/.exec((this.textOf(file) ?? '').slice(at, at + 20))?.[0] : undefined;
  }

  /** Puts clauses, each a YAML key and its Cypher, before this one. */
  insertBefore(clause: Clause, ...parts: [string, string][]): Edit {
    const key = this.keyOf(clause);
    const gap = this.gapBefore(clause);
    const { file, at } = this.position(clause.at);
    if (key) {
      return {
        file,
        at,
        end: at,
        text: parts.map(([name, text]) => `${name}: ${JSON.stringify(text)}${gap === ' ' ? ', ' : gap}`).join(''),
      };
    }
    const first = this.span.source.text[clause.at];
    return this.replace(
      clause.at,
      first,
      parts.map(([name, text]) => `${name.toUpperCase()} ${text}`).join(' ') + gap + first,
    );
  }
}
