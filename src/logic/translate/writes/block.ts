// FOREACH, CALL {} and the actions of MERGE run all their clauses for one row before the next row starts. They are
// translated clause by clause, which gives the same result unless one row can see what another writes. A property
// that it can see is read as an arbitrary value; anything else becomes a doubt.
import type { Projection } from '../../../language/cypher/ast';
import { descendants } from '../../../language/cypher/walk';
import { anyMeet, symbolsWritten } from '../../terms/action';
import { equal, property, same, sameTuple } from '../../terms/atoms';
import { allOf, and, anyOf, not } from '../../terms/boolean';
import { FALSE, type Site, type Term, TRUE } from '../../terms/term';
import { type StructuralRead, structuralReads } from '../symbolic/footprint';
import { hasLabel } from '../symbolic/predicates';
import { identifiesRow, severalRows, someOtherRow, someRow } from '../symbolic/rows';
import type { Rows } from '../symbolic/symbolic';
import { deletedAmong, variablesRead } from './delete';
import type { WriteEvent, Writer } from './writer';

type Merge = WriteEvent & { kind: 'create'; mergedKeys: string[] };

/** Whether the name means the same throughout: no WITH or UNWIND gives it to something else, or lets a pattern bind it anew. */
function keepsMeaning(name: string, body: unknown): boolean {
  const isItself = (item: Projection['items'][number]): boolean =>
    item.expression.kind === 'variable' && item.expression.name === name;
  return descendants(body).every((node) => {
    if (node.kind === 'with') {
      return node.items.some((item) => item.name === name)
        ? node.items.every((item) => item.name !== name || isItself(item))
        : node.star;
    }
    return (
      node.kind !== 'callSubquery' &&
      !(/^(unwind|foreach|iteration|reduce)$/.test(node.kind) && 'variable' in node && node.variable === name)
    );
  });
}

export class Block {
  /** The writes of the whole block, known from a trial translation. */
  private writes: WriteEvent[] = [];
  private readonly start: number;
  private readonly firstEvent: number;
  /** What no two rows share. */
  private readonly owned: Term[];

  constructor(
    private readonly writer: Writer,
    private readonly rows: Rows,
    /** Whether several clauses take turns even for one row, as those of ON MATCH do for each match. */
    readonly repeatsWithinRow = false,
    /** Whether the body can see the rows' variable of this name. */
    private readonly imports: (name: string) => boolean = () => true,
  ) {
    this.start = writer.time;
    this.firstEvent = writer.events.length;
    this.owned = [...rows.scope.values()].flatMap((each) =>
      each.kind === 'entity' && !repeatsWithinRow && identifiesRow(each, rows) ? [each.term] : [],
    );
  }

  /** Runs `translate` twice if need be: once to learn what it writes, and again with that in mind. */
  run<Result>(translate: () => Result): Result {
    const { writer } = this;
    if (this.rows.variables.length === 0 && !this.repeatsWithinRow) return translate();
    const checks = writer.checks.length;
    writer.blocks.push(this);
    let result = translate();
    this.writes = this.events;
    if (this.writes.some((event) => event.kind === 'properties' && !this.isNew(event.target))) {
      [writer.updates.length, writer.events.length, writer.checks.length] = [this.start, this.firstEvent, checks];
      result = translate();
      this.writes = this.events;
    }
    writer.blocks.pop();
    return result;
  }

  /** Translates a SET. If it is the block's only write to old things, its own model of row order is enough. */
  repeating(translate: () => void): void {
    const { writer } = this;
    const blocks = writer.blocks;
    const isAlone = this.writes.filter(({ target }) => !this.isNew(target)).length <= 1;
    if (isAlone) writer.blocks = blocks.filter((block) => block !== this);
    translate();
    writer.blocks = blocks;
  }

  private get events(): WriteEvent[] {
    return this.writer.events.slice(this.firstEvent);
  }

  private isNew({ op }: Term): boolean {
    return op.kind === 'created' && op.site.time >= this.start;
  }

  private sharedWrites(key: string, sort: string): WriteEvent[] {
    const writesKey = (event: WriteEvent): boolean =>
      event.kind === 'properties' && (event.keys?.includes(key) ?? true);
    return this.writes.filter((event) => event.target.sort === sort && !this.isNew(event.target) && writesKey(event));
  }

  private areAllOn(events: WriteEvent[], entity: Term): boolean {
    return this.owned.includes(entity) && events.every(({ target }) => target === entity);
  }

  isVolatile(key: string, entity: Term): boolean {
    const writes = this.sharedWrites(key, entity.sort);
    return writes.length > 0 && !this.isNew(entity) && !this.areAllOn(writes, entity);
  }

  /** The earlier writes of this key that another row may make after a later one. */
  rivalsFor(key: string, target: Term, time: number): WriteEvent[] {
    if (!this.isVolatile(key, target)) return [];
    return this.sharedWrites(key, target.sort).filter(({ before }) => before < time);
  }

  get deletesRelationships(): boolean {
    return this.events.some(
      (event) => event.kind === 'delete' && (event.detach || event.target.sort === 'relationship'),
    );
  }

  /** Whether each row writes only to things that no other row touches. */
  get isLocal(): boolean {
    const shared = this.events.filter(({ target }) => !this.isNew(target));
    return shared.length === 0 || this.areAllOn(shared, shared[0].target);
  }

  /** Whether another write of the block changes what a MERGE of the block looks for. */
  private disturbs(event: WriteEvent, { site, mergedKeys }: Merge): Term {
    const { rows, target, before } = event;
    if (event.kind === 'delete') {
      const mayBeIt = target.sort === site.sort && (event.types?.includes(site.labels[0]) ?? true);
      return mayBeIt || event.detach ? TRUE : FALSE;
    }
    if (event.kind === 'label') return site.sort === 'node' && site.labels.includes(event.label) ? TRUE : FALSE;
    if (target.sort !== site.sort || event.kind === 'barrier') return FALSE;
    if (event.kind === 'create') {
      const addsLabels = this.events.some(({ kind }) => kind === 'label');
      const fits = addsLabels || site.labels.every((label) => event.site.labels.includes(label));
      return fits && event.span.at !== this.spanOfSite(site) && !this.areTwins(event, site, mergedKeys) ? TRUE : FALSE;
    }
    const entity = { kind: 'entity', term: target, nullable: false } as const;
    const changes = mergedKeys.map((key) => {
      const write = event.write(key);
      return write ? and(write.applies, not(equal(write.value, property(key, target, before)))) : FALSE;
    });
    return someRow(rows, and(allOf(site.labels.map((label) => hasLabel(entity, label, before))), anyOf(changes)));
  }

  private spanOfSite(site: Site): number | undefined {
    return this.events.find((event) => event.kind === 'create' && event.site === site)?.span.at;
  }

  /** Two MERGEs of the same labels and keys, with no actions, create the same things whichever comes first. */
  private areTwins(event: WriteEvent & { kind: 'create' }, site: Site, keys: string[]): boolean {
    const isBare = (each: Site): boolean => {
      const at = this.spanOfSite(each);
      return this.events.filter(({ span }) => span.at === at).length === 1;
    };
    const signature = (labels: string[], names: string[] | undefined): string =>
      JSON.stringify([labels.toSorted(), names?.toSorted()]);
    return (
      signature(event.site.labels, event.mergedKeys) === signature(site.labels, keys) &&
      isBare(site) &&
      isBare(event.site)
    );
  }

  /** Whether one row's write can change what another row reads. It cannot if both stay at their row's own node. */
  private mayChange(event: WriteEvent, { symbol, anchor, side }: StructuralRead, body: unknown): boolean {
    if (!anyMeet([symbol], this.writer.updates.slice(event.before, event.after).flatMap(symbolsWritten))) return false;
    const at =
      anchor !== undefined && this.imports(anchor) && keepsMeaning(anchor, body)
        ? this.rows.scope.get(anchor)
        : undefined;
    if (at?.kind !== 'entity') return true;
    if (side === 'labels') return !this.isNew(event.target) && !this.areAllOn([event], at.term);
    const ends = event.kind === 'create' ? event.site.ends : event.kind === 'delete' ? event.ends : undefined;
    return !this.owned.includes(at.term) || ends?.[side === 'out' ? 0 : 1] !== at.term;
  }

  /** Records the ways in which rows can affect each other that arbitrary values do not cover. */
  finish(body: unknown, what: string, repeats = (): Term => severalRows(this.rows)): void {
    const { writer, events, rows } = this;
    const seesStructure = structuralReads(body).some((read) =>
      events.some((event) => this.mayChange(event, read, body)),
    );
    const labelEvents = events.filter((event) => event.kind === 'label' && !this.isNew(event.target)) as (WriteEvent & {
      kind: 'label';
    })[];
    const flipsLabel = labelEvents.some((a) => labelEvents.some((b) => a.label === b.label && a.present !== b.present));
    const merges = events.filter((event): event is Merge => event.kind === 'create' && event.mergedKeys !== undefined);
    const disturbed = merges.flatMap((merge) => events.map((event) => this.disturbs(event, merge)));
    const deletes = events.filter(({ kind }) => kind === 'delete');
    const exposed = [...variablesRead(body)].flatMap((name) => {
      const value = rows.scope.get(name);
      if (value?.kind !== 'entity' || deletes.length === 0 || deletes.some(({ target }) => target !== value.term)) {
        return value ? deletedAmong([value], deletes, writer.time) : FALSE;
      }
      if (this.owned.includes(value.term)) return FALSE;
      // The rows delete nothing but this, so only one that shares it with another can find it gone.
      const isShared = someOtherRow(rows, (onOther) =>
        and(same(value.term, onOther(value.term)), not(sameTuple(rows.variables, rows.variables.map(onOther)))),
      );
      return and(deletedAmong([value], deletes, writer.time), this.repeatsWithinRow ? TRUE : isShared);
    });
    const readsDeleted = someRow(rows, anyOf(exposed));
    const interferes = seesStructure || (flipsLabel && !this.isLocal) ? TRUE : anyOf([...disturbed, readsDeleted]);
    if (interferes !== FALSE) writer.doubtIf(`${what} whose rows see each other's writes`, and(interferes, repeats()));
  }
}
