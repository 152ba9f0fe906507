// Collects a migration's updates, and the conditions under which it fails, as its steps are translated.
import { Unsupported } from '../../../base/errors';
import { memoized } from '../../../base/remembering';
import type { Constraint } from '../../../language/model/constraint';
import type { ParameterType } from '../../../language/model/migration';
import type { Span } from '../../../language/model/operations';
import { symbolsWritten, type Update } from '../../terms/action';
import { alive, edge, nowhere } from '../../terms/atoms';
import { and, not, or } from '../../terms/boolean';
import type { LiteralKeys } from '../../terms/literal-keys';
import { exists } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term } from '../../terms/term';
import type { Evaluator } from '../reads/evaluator';
import { evaluatorFor } from '../reads/expression';
import { arbitrary, type KnownNames, newClocks, type Reader } from '../symbolic/reader';
import { ONE_ROW, type Rows } from '../symbolic/rows';
import type { WriteEvent } from './events';

/** Something that must not happen. Each check may assume that the earlier ones passed. */
export interface Check {
  /** A doubt marks the databases on which the translation may be wrong. */
  kind: 'abort' | 'doubt';
  /** The name of the constraint or the abort; for a doubt, what has no model. */
  rule: string;
  fails: Term;
  span: Span;
  /** The position of the operation that it belongs to. */
  operation: number;
  constraint?: Constraint;
  /** Keys of the constraint that the statement writes as literals. */
  literalKeys?: LiteralKeys[];
  /**
   * Set if the check is about a write to nodes that have these labels, none of which is the constraint's. A schema can
   * have a constraint on the same key for every label, so `fails` and `literalKeys` are then built only when they are
   * read.
   */
  otherLabels?: string[];
}

/** These happen in every order of rows, or in none. */
export const isCertain = ({ kind, rule }: Check): boolean =>
  kind === 'abort' && (rule === 'merge-null' || rule === 'delete-connected');

/** For a statement that starts by matching: whether `some` row reaches its first write. */
export interface ReachedWrite {
  /** The clauses before the write. */
  span: Span;
  operation: number;
  some: Term;
}

/** What a clause must know of a FOREACH, CALL {} or MERGE that it is in. */
export interface EnclosingBlock {
  /** Whether another row may have written the property by the time that this row reads it. */
  isVolatile(key: string, entity: Term): boolean;
  /** The earlier writes of this key that another row may make after a later one. */
  rivalsFor(key: string, target: Term, time: number): WriteEvent[];
}

export class Writer {
  readonly updates: Update[] = [];
  readonly checks: Check[] = [];
  readonly reaches: ReachedWrite[] = [];
  /** The text that is being translated. */
  span!: Span;
  /** The position of the operation that is being translated. */
  operation = 0;
  /** Those in force. */
  constraints: Constraint[] = [];
  /** Whether the open transaction has deleted nodes without DETACH. */
  hasPlainDeletes = false;
  /** Whether the migration has deleted nodes in any way. */
  hasDeletedNodes = false;
  /** Of the current statement. */
  events: WriteEvent[] = [];
  /** Around the current clause, outermost first. */
  blocks: EnclosingBlock[] = [];
  private clocks = newClocks();

  constructor(
    private readonly parameters: ReadonlyMap<string, ParameterType>,
    /** Properties of a value that the rules care about, to try as induction hypotheses. */
    readonly factsAbout: (symbol: string) => ((value: Term) => Term)[],
    readonly vocabulary: () => KnownNames,
  ) {}

  get time(): number {
    return this.updates.length;
  }

  startStatement(): void {
    this.events = [];
    this.blocks = [];
    this.clocks = newClocks();
  }

  /** Translates what runs in batches of these rows, each of which reads the clock anew. */
  inBatches<Result>(rows: Rows, translate: () => Result): Result {
    const outer = this.clocks;
    this.clocks = newClocks(rows.variables);
    const result = translate();
    this.clocks = outer;
    return result;
  }

  /** Notes that Neo4j finishes all writes so far before it goes on. */
  barrier(): void {
    const { span, time } = this;
    this.events.push({ kind: 'barrier', rows: ONE_ROW, target: nowhere('node'), span, before: time, after: time });
  }

  /** The writes of the statement that some rows may not have made yet when others reach the current clause. */
  get unfinishedWrites(): WriteEvent[] {
    return this.events.slice(this.events.findLastIndex(({ kind }) => kind === 'barrier') + 1);
  }

  /** The symbols that are written between two times. */
  written(from: number, to = this.time): string[] {
    return this.updates.slice(from, to).flatMap(symbolsWritten);
  }

  /** Reads the graph as it is between clauses. */
  get plainReader(): Reader {
    return {
      time: this.time,
      parameters: this.parameters,
      outer: [],
      clocks: this.clocks,
      mayLackNodes: this.hasDeletedNodes,
      vocabulary: this.vocabulary,
    };
  }

  /** Also allows for the writes that other rows of an enclosing block have made. */
  get reader(): Reader {
    const reader = this.plainReader;
    const blocks = [...this.blocks];
    const intercept: Reader['intercept'] = (key, entity, row) => {
      if (!blocks.some((block) => block.isVolatile(key, entity))) return undefined;
      return arbitrary(reader, 'value', `reading ${key} while other rows write it`, row);
    };
    return { ...reader, intercept, onFailure: (condition) => this.noteFailure(condition) };
  }

  private noteFailure(condition: Term): void {
    const fails = exists(condition.free, condition);
    // Some expressions are translated twice in a row.
    const last = this.checks.at(-1);
    if (last?.rule !== 'expression-error' || last.fails !== fails) this.abortIf('expression-error', fails);
  }

  /** For expressions on these rows, at the present time. */
  evaluator(rows: Rows): Evaluator {
    return evaluatorFor(this.reader, rows);
  }

  private check(kind: Check['kind'], rule: string, fails: Term, more?: Partial<Check>): void {
    if (fails.free.length > 0) throw new Unsupported('a variable that is used outside its group of rows');
    if (fails !== FALSE) this.checks.push({ kind, rule, fails, span: this.span, operation: this.operation, ...more });
  }

  abortIf(rule: string, fails: Term, more?: Partial<Check>): void {
    this.check('abort', rule, fails, more);
  }

  /** `abortIf`, with a condition that is built only when it is read. */
  abortLazilyIf(rule: string, build: () => Pick<Check, 'fails' | 'literalKeys'>, more: Partial<Check>): void {
    const built = memoized(build);
    const check = { kind: 'abort', rule, span: this.span, operation: this.operation, ...more } as Check;
    Object.defineProperties(check, {
      fails: { get: () => built().fails, enumerable: true },
      literalKeys: { get: () => built().literalKeys, enumerable: true },
    });
    this.checks.push(check);
  }

  doubtIf(what: string, condition: Term): void {
    this.check('doubt', what, condition);
  }

  /** For anything that may match relationships. */
  doubtIfDangling(): void {
    this.doubtIf('matching the relationships of a deleted node', this.dangling);
  }

  /** Whether a deleted node still has a relationship. */
  get dangling(): Term {
    if (!this.hasPlainDeletes) return FALSE;
    const from = freshVariable('node');
    const to = freshVariable('node');
    const relationship = freshVariable('relationship');
    const isLoose = or(not(alive(from, this.time)), not(alive(to, this.time)));
    return exists([from, to, relationship], and(edge(undefined, from, to, relationship, this.time), isLoose));
  }
}
