// Collects a migration's updates, and the conditions under which it fails, as its steps are translated.
import { Unsupported } from '../../../base/errors';
import { memoized } from '../../../base/remembering';
import type { Constraint } from '../../../language/model/constraint';
import type { ParameterType } from '../../../language/model/migration';
import type { Span } from '../../../language/model/operations';
import type { Update } from '../../terms/action';
import { alive, edge, same } from '../../terms/atoms';
import { and, not, or } from '../../terms/boolean';
import type { LiteralKeys } from '../../terms/literal-keys';
import { exists } from '../../terms/rewrite';
import { FALSE, freshVariable, type Site, type Term } from '../../terms/term';
import { arbitrary, type Names, type Reader } from '../symbolic/reader';
import { someOtherRow } from '../symbolic/rows';
import type { EntityValue, Rows } from '../symbolic/symbolic';
import type { Block } from './block';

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
   * have a constraint on the same key for every label, so `fails` and `literalKeys` are then built only when they are read.
   */
  otherLabels?: string[];
}

/** What one row does to one property: nothing, unless it `applies`. */
export interface RowWrite {
  applies: Term;
  value: Term;
}

/** One write for each row, which Neo4j makes in an order of its own. */
export type WriteEvent = { rows: Rows; target: Term; span: Span; before: number; after: number } &
  /** `isLookedUp` says that a MERGE has just looked for this very node, with no more to its pattern. */
  (
    | { kind: 'create'; site: Site; mergedKeys?: string[]; isLookedUp?: boolean }
    | { kind: 'label'; label: string; present: boolean }
    | { kind: 'properties'; keys?: string[]; write(key: string): RowWrite | undefined }
    | ({ kind: 'delete'; detach: boolean } & Pick<EntityValue, 'types' | 'ends'>)
    /** Every earlier write is complete before any later one starts. */
    | { kind: 'barrier' }
  );

export const isTargetOf = ({ rows, target }: Pick<WriteEvent, 'rows' | 'target'>, subject: Term): Term =>
  someOtherRow(rows, (onOther) => same(subject, onOther(target)));

export class Writer {
  readonly updates: Update[] = [];
  readonly checks: Check[] = [];
  span!: Span;
  operation = 0;
  /** Those in force. */
  constraints: Constraint[] = [];
  /** For each statement that starts by matching: whether any row reaches its first write. */
  readonly reaches: { span: Span; operation: number; some: Term }[] = [];
  /** Of the current statement. */
  events: WriteEvent[] = [];
  blocks: Block[] = [];
  private clocks = new Map<string, Term>();
  /** Whether the open transaction has deleted nodes without DETACH. */
  hasPlainDeletes = false;

  constructor(
    private readonly parameters: ReadonlyMap<string, ParameterType>,
    /** Properties of a value that the rules care about, to try as induction hypotheses. */
    readonly factsAbout: (symbol: string) => ((value: Term) => Term)[],
    readonly vocabulary: () => Names,
  ) {}

  get time(): number {
    return this.updates.length;
  }

  /** The writes of the statement that some rows may not have made yet when others reach the current clause. */
  get unfinishedWrites(): WriteEvent[] {
    return this.events.slice(this.events.findLastIndex(({ kind }) => kind === 'barrier') + 1);
  }

  startStatement(): void {
    this.events = [];
    this.blocks = [];
    this.clocks = new Map<string, Term>();
  }

  /** Reads the graph as it is between clauses. */
  get plainReader(): Reader {
    return {
      time: this.time,
      parameters: this.parameters,
      outer: [],
      clocks: this.clocks,
      vocabulary: this.vocabulary,
    };
  }

  /** Also allows for the writes that other rows of an enclosing block have made. */
  get reader(): Reader {
    const reader = this.plainReader;
    const blocks = [...this.blocks];
    const intercept: Reader['intercept'] = (key, entity, row) =>
      blocks.some((block) => block.isVolatile(key, entity))
        ? arbitrary(reader, 'value', `reading ${key} while other rows write it`, row)
        : undefined;
    return { ...reader, intercept };
  }

  private check(kind: Check['kind'], rule: string, fails: Term, more?: Partial<Check>): void {
    if (fails.free.length > 0) throw new Unsupported('a variable that is used outside its group of rows');
    if (fails !== FALSE) this.checks.push({ kind, rule, fails, span: this.span, operation: this.operation, ...more });
  }

  abortIf(rule: string, fails: Term, more?: Partial<Check>): void {
    this.check('abort', rule, fails, more);
  }

  abortElsewhereIf(rule: string, build: () => Pick<Check, 'fails' | 'literalKeys'>, more: Partial<Check>): void {
    const built = memoized(build);
    const check = { kind: 'abort', rule, span: this.span, operation: this.operation, ...more } as Check;
    this.checks.push(
      Object.defineProperties(check, {
        fails: { get: () => built().fails, enumerable: true },
        literalKeys: { get: () => built().literalKeys, enumerable: true },
      }),
    );
  }

  doubtIf(what: string, condition: Term): void {
    this.check('doubt', what, condition);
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

/** These happen in every order of rows, or in none. */
export const isCertain = ({ kind, rule }: Check): boolean =>
  kind === 'abort' && /^(merge-null|delete-connected)$/.test(rule);
