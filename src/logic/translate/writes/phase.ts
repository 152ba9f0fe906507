// When one of some writes that no barrier separates breaks a uniqueness constraint. Rows may run in any order, and any
// row may be ahead of any other; only the writes of one row keep their order.
import type { Constraint } from '../../../language/model/constraint';
import { groupingKey } from '../../../language/values/compare';
import { argument, created, equal, isNull, property, same, sameTuple, valueOf } from '../../terms/atoms';
import { and, anyOf, ite, not, or, truth } from '../../terms/boolean';
import { type LiteralKeys, literalKeysIn } from '../../terms/literal-keys';
import { copyVariables, exists, substitute } from '../../terms/rewrite';
import { FALSE, freshVariable, type Site, type Term, TRUE } from '../../terms/term';
import { hasLabel } from '../symbolic/labels';
import { continues, type OnOther } from '../symbolic/rows';
import { entityValue } from '../symbolic/symbolic';
import type { CreateEvent, RowWrite, WriteEvent } from './events';

/** One row of an event: `on` moves a term about the event's rows to it. */
interface EventRow {
  event: WriteEvent;
  variables: readonly Term[];
  on: OnOther;
}

/** A value that something has if the variables can satisfy the guard. */
interface Option {
  variables: readonly Term[];
  guard: Term;
  value: Term;
}

const COVERAGE = Symbol('coverage');

/** What the constraint looks at in an entity: whether it has the label or type, or one of the keys. */
type Part = typeof COVERAGE | string;

/** The values that each part of an entity may have at one moment. */
interface View {
  coverage: Option[];
  keys: Option[][];
}

function anyRowOf(event: WriteEvent): EventRow {
  const variables = copyVariables(event.rows.variables);
  return { event, variables, on: (term) => substitute(term, event.rows.variables, variables) };
}

const targetAt = (row: EventRow): Term => row.on(row.event.target);

const certain = (value: Term): Option => ({ variables: [], guard: TRUE, value });

function isFromSite(entity: Term, site: Site): Term {
  const row = site.parameters.map((_, index) => argument(site, index, entity));
  return same(entity, created(site, row));
}

/** What a row of the event writes to a part of something that exists. */
function writeTo(part: Part, event: WriteEvent): RowWrite | undefined {
  if (part !== COVERAGE) return event.kind === 'properties' ? event.write(part) : undefined;
  if (event.kind === 'delete') return { applies: TRUE, value: FALSE };
  return event.kind === 'label' ? { applies: TRUE, value: truth(event.present) } : undefined;
}

/** Whether a row of `other` is bound to come before the row `at` if its event is earlier, or after if later. */
function isSameRow(other: EventRow, at: EventRow): Term {
  const isOtherFirst = other.event.before <= at.event.before;
  const first = isOtherFirst ? other.event : at.event;
  const second = isOtherFirst ? at.event : other.event;
  if (!continues(second.rows, first.rows)) return FALSE;
  const shared = first.rows.variables;
  return sameTuple(shared.map(other.on), shared.map(at.on));
}

const mayBeTrue = (options: Option[]): Term =>
  anyOf(options.map(({ variables, guard, value }) => exists(variables, and(guard, value))));

function mayAgree(ours: Option[], theirs: Option[]): Term {
  const agree = (a: Option, b: Option): Term =>
    exists([...a.variables, ...b.variables], and(a.guard, b.guard, not(isNull(a.value)), equal(b.value, a.value)));
  return anyOf(ours.flatMap((a) => theirs.map((b) => agree(a, b))));
}

function collide(a: View, b: View): Term {
  const keysAgree = a.keys.map((options, index) => mayAgree(options, b.keys[index]));
  return and(mayBeTrue(a.coverage), mayBeTrue(b.coverage), ...keysAgree);
}

export class Phase {
  /** Then nothing changes once it is there. One statement of seed data can have thousands of creations. */
  private readonly onlyCreates: boolean;
  private readonly hasOneRow: boolean;
  private readonly fixedKeys = new Map<WriteEvent, string | undefined>();

  /** `events` are only those that matter to the constraint. */
  constructor(
    private readonly constraint: Constraint,
    private readonly events: WriteEvent[],
  ) {
    this.onlyCreates = events.every(({ kind }) => kind === 'create');
    this.hasOneRow = events.every(({ rows }) => rows.variables.length === 0);
  }

  canCollide(event: WriteEvent): boolean {
    const { label, keys } = this.constraint;
    switch (event.kind) {
      case 'create':
        return event.site.labels.includes(label) && keys.every((key) => event.site.properties.valueOf(key));
      case 'label':
        return event.present;
      case 'properties':
        return keys.some((key) => event.write(key));
      case 'delete':
      case 'barrier':
        return false;
    }
  }

  literalKeysAt(event: WriteEvent): LiteralKeys[] {
    const at: EventRow = { event, variables: event.rows.variables, on: (term) => term };
    return literalKeysIn(this.constraint.keys.map((key) => this.ownValue(key, event.target, at)));
  }

  /** Whether some row of the event gives its target a key that something else holds at that moment. */
  collisionAt(event: WriteEvent): Term {
    const holder = freshVariable(event.target.sort, 'other');
    if (this.hasOneRow) return this.collisionOfOneRow(event, holder);
    const at = anyRowOf(event);
    const target = targetAt(at);
    const view = this.viewAfter(at);
    const untouched = this.view((part) => [certain(this.ownValue(part, holder, at))]);
    const withUntouched = exists([holder], and(not(same(holder, target)), collide(view, untouched)));
    const withWritten = this.rivalsOf(event).map((rival) => this.collisionWith(rival, at, target, view));
    return exists(at.variables, and(at.on(event.rows.guard), or(withUntouched, ...withWritten)));
  }

  /** With one row, the graph after the event is just what Neo4j checks. */
  private collisionOfOneRow({ rows, target, after }: WriteEvent, holder: Term): Term {
    const own = this.view((part) => [certain(this.stored(part, target, after))]);
    const theirs = this.view((part) => [certain(this.stored(part, holder, after))]);
    return and(rows.guard, exists([holder], and(not(same(holder, target)), collide(own, theirs))));
  }

  /** Whether a row of `rival` has given something else the key that the row `at` gives its `target`. */
  private collisionWith(rival: WriteEvent, at: EventRow, target: Term, view: View): Term {
    const other = anyRowOf(rival);
    const { coverage, keys } = this.view((part) => this.foreignValues(part, other));
    const isDisturbed = anyOf([coverage, ...keys].flat().map(({ variables, guard }) => exists(variables, guard)));
    // The row's own earlier writes are in `ownValue`, unless another row has changed their target too.
    const canPrecede = or(not(isSameRow(other, at)), rival.before < at.event.before ? isDisturbed : FALSE);
    const isAnother = not(same(targetAt(other), target));
    const collides = and(other.on(rival.rows.guard), isAnother, canPrecede, collide(view, this.viewAfter(other)));
    return exists(other.variables, collides);
  }

  /** The events that may give something the same key. */
  private rivalsOf(event: WriteEvent): WriteEvent[] {
    const key = this.fixedKey(event);
    const mayHaveKey = (other: WriteEvent): boolean => key === undefined || (this.fixedKey(other) ?? key) === key;
    return this.events.filter((other) => mayHaveKey(other) && this.canCollide(other));
  }

  /** The first key that a creation gives, if that is a literal and stays as it is. */
  private fixedKey(event: WriteEvent): string | undefined {
    if (!this.onlyCreates || event.kind !== 'create') return undefined;
    if (!this.fixedKeys.has(event)) {
      const term = event.site.properties.valueOf(this.constraint.keys[0]);
      const value = term && valueOf(term);
      this.fixedKeys.set(event, value === undefined ? undefined : groupingKey(value));
    }
    return this.fixedKeys.get(event);
  }

  private view(optionsOf: (part: Part) => Option[]): View {
    return { coverage: optionsOf(COVERAGE), keys: this.constraint.keys.map(optionsOf) };
  }

  /** The row's target, just after the row has written. */
  private viewAfter(at: EventRow): View {
    return this.view((part) => [certain(this.ownValue(part, targetAt(at), at)), ...this.foreignValues(part, at)]);
  }

  private stored(part: Part, entity: Term, time: number): Term {
    if (part === COVERAGE) return hasLabel(entityValue(entity), this.constraint.label, time);
    return property(part, entity, time);
  }

  /** A part of an entity just after a creation. If the row `at` has made it there, that is the value as written. */
  private valueOnCreation(part: Part, entity: Term, creation: CreateEvent, at: EventRow, isOwn: boolean): Term {
    const written = isOwn && part !== COVERAGE ? creation.site.properties.valueOf(part) : undefined;
    return written ? at.on(written) : this.stored(part, entity, creation.after);
  }

  /** A part of an entity after the row's own writes up to `at`, if no other row has changed it. */
  private ownValue(part: Part, entity: Term, at: EventRow): Term {
    if (this.onlyCreates && at.event.kind === 'create') {
      const isOwn = part !== COVERAGE && entity === targetAt(at);
      return this.valueOnCreation(part, entity, at.event, at, isOwn);
    }
    let value = this.stored(part, entity, this.events[0].before);
    for (const event of this.events.slice(0, this.events.indexOf(at.event) + 1)) {
      if (event.kind === 'create') {
        const isNew = isFromSite(entity, event.site);
        const isOwn = entity === at.on(event.target);
        value = ite(isNew, this.valueOnCreation(part, entity, event, at, isOwn), value);
      }
      const write = writeTo(part, event);
      if (!write || !continues(at.event.rows, event.rows)) continue;
      const happens = and(event === at.event ? TRUE : event.rows.guard, write.applies);
      const hits = and(at.on(happens), same(entity, at.on(event.target)));
      value = ite(hits, at.on(write.value), value);
    }
    return value;
  }

  /** The values that other rows may have given to a part of the row's target. */
  private foreignValues(part: Part, at: EventRow): Option[] {
    const overwritesThem = writeTo(part, at.event)?.applies === TRUE;
    if (overwritesThem || at.event.kind === 'create') return [];
    return this.events.flatMap((event) => {
      const write = writeTo(part, event);
      // To lose the label or be deleted causes no collision.
      if (!write || write.value === FALSE) return [];
      const other = anyRowOf(event);
      const hits = and(other.on(and(event.rows.guard, write.applies)), same(targetAt(other), targetAt(at)));
      const guard = and(hits, not(isSameRow(other, at)));
      return [{ variables: other.variables, guard, value: other.on(write.value) }];
    });
  }
}
