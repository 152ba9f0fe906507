// FOREACH, CALL {} and the actions of MERGE run all their clauses for one row before the next row starts. They are
// translated clause by clause, which gives the same result unless one row can see what another writes. A property
// that it can see is read as an arbitrary value; anything else becomes a doubt.
import { anyMeet } from '../../terms/action';
import { same, sameTuple } from '../../terms/atoms';
import { and, anyOf, not } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { type StructuralRead, structuralReads } from '../symbolic/footprint';
import { identifyingEntities, type Rows, severalRows, someOtherRow, someRow } from '../symbolic/rows';
import type { Symbolic } from '../symbolic/symbolic';
import { deletedAmong } from './deleted-reads';
import { type DeleteEvent, mayWriteKey, type WriteEvent } from './events';
import { mergeDisturbances } from './merge-disturbances';
import { keepsMeaning, variablesRead } from './variable-use';
import type { EnclosingBlock, Writer } from './writer';

interface BlockOptions {
  /** Whether several clauses take turns even for one row, as those of ON MATCH do for each match. */
  repeatsWithinRow?: boolean;
  /** Whether the body can see the rows' variable of this name. */
  imports?: (name: string) => boolean;
}

function endsOf(event: WriteEvent): [from: Term, to: Term] | undefined {
  if (event.kind === 'create') return event.site.ends;
  return event.kind === 'delete' ? event.ends : undefined;
}

export class Block implements EnclosingBlock {
  private readonly repeatsWithinRow: boolean;
  private readonly imports: (name: string) => boolean;
  private readonly start: number;
  private readonly firstEvent: number;
  /** What no two rows share. */
  private readonly owned: Term[];
  /** The writes of the whole block, known from a trial translation. */
  private foreseen: WriteEvent[] = [];

  constructor(
    private readonly writer: Writer,
    private readonly rows: Rows,
    { repeatsWithinRow = false, imports = () => true }: BlockOptions = {},
  ) {
    this.repeatsWithinRow = repeatsWithinRow;
    this.imports = imports;
    this.start = writer.time;
    this.firstEvent = writer.events.length;
    this.owned = repeatsWithinRow ? [] : identifyingEntities(rows);
  }

  /** Runs `translate` twice if need be: once to learn what it writes, and again with that in mind. */
  run<Result>(translate: () => Result): Result {
    const { writer } = this;
    const runsOnce = this.rows.variables.length === 0 && !this.repeatsWithinRow;
    if (runsOnce) return translate();
    const firstCheck = writer.checks.length;
    writer.blocks.push(this);
    let result = translate();
    this.foreseen = this.events;
    if (this.toOldThings(this.foreseen).some(({ kind }) => kind === 'properties')) {
      writer.updates.length = this.start;
      writer.events.length = this.firstEvent;
      writer.checks.length = firstCheck;
      result = translate();
      this.foreseen = this.events;
    }
    writer.blocks.pop();
    return result;
  }

  /** Translates a SET. If it is the block's only write to old things, its own model of row order is enough. */
  runSet(translate: () => void): void {
    const { writer } = this;
    const { blocks } = writer;
    const isAlone = this.toOldThings(this.foreseen).length <= 1;
    if (isAlone) writer.blocks = blocks.filter((block) => block !== this);
    translate();
    writer.blocks = blocks;
  }

  /** Its writes so far. */
  get events(): WriteEvent[] {
    return this.writer.events.slice(this.firstEvent);
  }

  /** Whether the block itself has created it. */
  private isNew({ op }: Term): boolean {
    return op.kind === 'created' && op.site.time >= this.start;
  }

  private toOldThings(events: WriteEvent[]): WriteEvent[] {
    return events.filter(({ target }) => !this.isNew(target));
  }

  private sharedWrites(key: string, { sort }: Term): WriteEvent[] {
    return this.foreseen.filter(
      (event) =>
        event.kind === 'properties' &&
        event.target.sort === sort &&
        !this.isNew(event.target) &&
        mayWriteKey(event, key),
    );
  }

  /** Whether the events write only to `entity`, and no other row has that. */
  private stayAt(events: WriteEvent[], entity: Term): boolean {
    return this.owned.includes(entity) && events.every(({ target }) => target === entity);
  }

  isVolatile(key: string, entity: Term): boolean {
    const writes = this.sharedWrites(key, entity);
    return writes.length > 0 && !this.isNew(entity) && !this.stayAt(writes, entity);
  }

  rivalsFor(key: string, target: Term, time: number): WriteEvent[] {
    if (!this.isVolatile(key, target)) return [];
    return this.sharedWrites(key, target).filter(({ before }) => before < time);
  }

  get deletesRelationships(): boolean {
    const deletes = this.events.filter((event) => event.kind === 'delete');
    return deletes.some(({ detach, target }) => detach || target.sort === 'relationship');
  }

  /** Whether each row writes only to things that no other row touches. */
  get isLocal(): boolean {
    const shared = this.toOldThings(this.events);
    return shared.length === 0 || this.stayAt(shared, shared[0].target);
  }

  /** Records the ways in which rows can affect each other that arbitrary values do not cover. */
  doubtInterference(body: unknown, what: string, repeats = (): Term => severalRows(this.rows)): void {
    const { events } = this;
    const seesStructure = structuralReads(body).some((read) =>
      events.some((event) => this.mayChange(event, read, body)),
    );
    const disturbances = mergeDisturbances(events);
    const readsDeleted = this.readsDeleted(body);
    const interferes = seesStructure || this.contestsLabel ? TRUE : anyOf([...disturbances, readsDeleted]);
    if (interferes === FALSE) return;
    this.writer.doubtIf(`${what} whose rows see each other's writes`, and(interferes, repeats()));
  }

  /** Whether one row may add a label to a node from which another removes it. */
  private get contestsLabel(): boolean {
    const writes = this.toOldThings(this.events).filter((event) => event.kind === 'label');
    const flips = writes.some((a) => writes.some((b) => a.label === b.label && a.present !== b.present));
    return flips && !this.isLocal;
  }

  /** The node or relationship of the row that a name stands for throughout the body. */
  private entityNamed(name: string | undefined, body: unknown): Term | undefined {
    if (name === undefined || !this.imports(name) || !keepsMeaning(name, body)) return undefined;
    const value = this.rows.scope.get(name);
    return value?.kind === 'entity' ? value.term : undefined;
  }

  /** Whether one row's write can change what another row reads. It cannot if both stay at their row's own node. */
  private mayChange(event: WriteEvent, read: StructuralRead, body: unknown): boolean {
    if (!anyMeet([read.symbol], this.writer.written(event.before, event.after))) return false;
    const anchor = this.entityNamed(read.anchor, body);
    if (!anchor) return true;
    if (read.side === 'labels') return !this.isNew(event.target) && !this.stayAt([event], anchor);
    const [from, to] = endsOf(event) ?? [];
    const nearEnd = read.side === 'out' ? from : to;
    return !this.owned.includes(anchor) || nearEnd !== anchor;
  }

  /** Whether a row looks at something that another row deletes. */
  private readsDeleted(body: unknown): Term {
    const { rows } = this;
    const deletes = this.events.filter((event) => event.kind === 'delete');
    const values = [...variablesRead(body)].flatMap((name) => rows.scope.get(name) ?? []);
    return someRow(rows, anyOf(values.map((value) => this.isDeletedByOther(value, deletes))));
  }

  private isDeletedByOther(value: Symbolic, deletes: DeleteEvent[]): Term {
    const { rows, writer } = this;
    const isSoleTarget =
      value.kind === 'entity' && deletes.length > 0 && deletes.every(({ target }) => target === value.term);
    if (!isSoleTarget) return deletedAmong([value], deletes, writer.time);
    if (this.owned.includes(value.term)) return FALSE;
    // The rows delete nothing but this, so only one that shares it with another can find it gone.
    const isShared = someOtherRow(rows, (onOther) =>
      and(same(value.term, onOther(value.term)), not(sameTuple(rows.variables, rows.variables.map(onOther)))),
    );
    return and(deletedAmong([value], deletes, writer.time), this.repeatsWithinRow ? TRUE : isShared);
  }
}
