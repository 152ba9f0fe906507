// Neo4j checks uniqueness at each write, so a statement can fail on its way to a valid state. Rows may run in any
// order, and any row may be ahead of any other; only the writes of one row keep their order.
import type { Constraint } from '../../../language/model/constraint';
import { groupingKey } from '../../../language/values/compare';
import type { Update } from '../../terms/action';
import { argument, created, equal, isNull, property, same, sameTuple, valueOf } from '../../terms/atoms';
import { and, anyOf, ite, not, or, truth } from '../../terms/boolean';
import { type LiteralKeys, literalKeysIn } from '../../terms/literal-keys';
import { copyVariables, exists, substitute } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { hasLabel } from '../symbolic/predicates';
import type { RowWrite, WriteEvent, Writer } from './writer';

/** What is known of the labels that things can have. */
export interface Types {
  /** Its answers hold up to the last of these updates. */
  learn(updates: readonly Update[]): void;
  /** Whether the `target` of a row that satisfies `guard` never has this label or type. */
  neverHas(target: Term, guard: Term, name: string): boolean;
  /** Labels that the `target` of every such row has. */
  labelsOf(target: Term, guard: Term): string[];
}

/** One row of an event: `on` moves a term about the event's rows to it. */
interface Occurrence {
  event: WriteEvent;
  variables: readonly Term[];
  on(term: Term): Term;
}

/** A value that something has if the variables can satisfy the guard. */
interface Option {
  variables: readonly Term[];
  guard: Term;
  value: Term;
}

/** The part of an entity that the constraint looks at: whether it is covered (part -1), and each key. */
type Part = number;
const COVERAGE = -1;

function occurrenceOf(event: WriteEvent): Occurrence {
  const variables = copyVariables(event.rows.variables);
  return { event, variables, on: (term) => substitute(term, event.rows.variables, variables) };
}

const certain = (value: Term): Option => ({ variables: [], guard: TRUE, value });

/** Writes that no barrier separates. */
class Phase {
  private readonly parts: Part[];
  /** Then nothing changes once it is there. One statement of seed data can have thousands of creations. */
  private readonly onlyCreates: boolean;
  private readonly hasOneRow: boolean;
  private readonly fixedKeys = new Map<WriteEvent, string | undefined>();

  constructor(
    private readonly constraint: Constraint,
    private readonly events: WriteEvent[],
  ) {
    this.parts = [COVERAGE, ...constraint.keys.keys()];
    this.onlyCreates = events.every(({ kind }) => kind === 'create');
    this.hasOneRow = events.every(({ rows }) => rows.variables.length === 0);
  }

  /** The first key that a creation gives, if that is a literal and stays as it is. */
  private fixedKey(event: WriteEvent): string | undefined {
    if (!this.fixedKeys.has(event)) {
      const term =
        this.onlyCreates && event.kind === 'create'
          ? event.site.properties.valueOf(this.constraint.keys[0])
          : undefined;
      const value = term && valueOf(term);
      this.fixedKeys.set(event, value === undefined ? undefined : groupingKey(value));
    }
    return this.fixedKeys.get(event);
  }

  private stored(part: Part, entity: Term, time: number): Term {
    const { label, keys } = this.constraint;
    return part === COVERAGE
      ? hasLabel({ kind: 'entity', term: entity, nullable: false }, label, time)
      : property(keys[part], entity, time);
  }

  private written(part: Part, event: WriteEvent): RowWrite | undefined {
    if (part !== COVERAGE) return event.kind === 'properties' ? event.write(this.constraint.keys[part]) : undefined;
    if (event.kind === 'delete') return { applies: TRUE, value: FALSE };
    return event.kind === 'label' ? { applies: TRUE, value: truth(event.present) } : undefined;
  }

  /** Whether a row of `other` is bound to come before the row `at` if its event is earlier, or after if later. */
  private isSameRow(other: Occurrence, at: Occurrence): Term {
    const [first, second] = other.event.before <= at.event.before ? [other, at] : [at, other];
    const shared = first.event.rows.variables;
    if (!shared.every((each) => second.event.rows.variables.includes(each))) return FALSE;
    return sameTuple(shared.map(other.on), shared.map(at.on));
  }

  /** A part of an entity after the row's own writes up to `at`, if no other row has changed it. */
  private ownValue(part: Part, entity: Term, at: Occurrence): Term {
    if (this.onlyCreates && at.event.kind === 'create') {
      const isOwn = part !== COVERAGE && entity === at.on(at.event.target);
      const initial = isOwn ? at.event.site.properties.valueOf(this.constraint.keys[part]) : undefined;
      return initial ? at.on(initial) : this.stored(part, entity, at.event.after);
    }
    let value = this.stored(part, entity, this.events[0].before);
    for (const event of this.events.slice(0, this.events.indexOf(at.event) + 1)) {
      if (event.kind === 'create') {
        const { site } = event;
        const isNew = same(
          entity,
          created(
            site,
            site.parameters.map((_, index) => argument(site, index, entity)),
          ),
        );
        const isOwn = entity === at.on(event.target);
        const initial = isOwn && part !== COVERAGE ? site.properties.valueOf(this.constraint.keys[part]) : undefined;
        value = ite(isNew, initial ? at.on(initial) : this.stored(part, entity, event.after), value);
      }
      const write = this.written(part, event);
      if (!write || !event.rows.variables.every((each) => at.event.rows.variables.includes(each))) continue;
      const happens = and(event === at.event ? TRUE : event.rows.guard, write.applies);
      value = ite(and(at.on(happens), same(entity, at.on(event.target))), at.on(write.value), value);
    }
    return value;
  }

  /** The values that other rows may have given to a part of the row's target. */
  private foreignValues(part: Part, at: Occurrence): Option[] {
    if (this.written(part, at.event)?.applies === TRUE || at.event.kind === 'create') return [];
    return this.events.flatMap((event) => {
      const write = this.written(part, event);
      if (!write || write.value === FALSE) return [];
      const other = occurrenceOf(event);
      const hits = and(
        other.on(and(event.rows.guard, write.applies)),
        same(other.on(event.target), at.on(at.event.target)),
      );
      return [
        { variables: other.variables, guard: and(hits, not(this.isSameRow(other, at))), value: other.on(write.value) },
      ];
    });
  }

  private afterWrite(at: Occurrence): Option[][] {
    return this.parts.map((part) => [
      certain(this.ownValue(part, at.on(at.event.target), at)),
      ...this.foreignValues(part, at),
    ]);
  }

  private collide([coverageA, ...keysA]: Option[][], [coverageB, ...keysB]: Option[][]): Term {
    const isCovered = (options: Option[]): Term =>
      anyOf(options.map(({ variables, guard, value }) => exists(variables, and(guard, value))));
    const agree = (a: Option, b: Option): Term =>
      exists([...a.variables, ...b.variables], and(a.guard, b.guard, not(isNull(a.value)), equal(b.value, a.value)));
    const keysAgree = keysA.map((options, index) =>
      anyOf(options.flatMap((a) => keysB[index].map((b) => agree(a, b)))),
    );
    return and(isCovered(coverageA), isCovered(coverageB), ...keysAgree);
  }

  /** Whether some row of the event gives its target a key that something else holds at that moment. */
  collisionAt(event: WriteEvent): Term {
    const holder = freshVariable(event.target.sort, 'other');
    if (this.hasOneRow) {
      const [own, theirs] = [event.target, holder].map((entity) =>
        this.parts.map((part) => [certain(this.stored(part, entity, event.after))]),
      );
      return and(event.rows.guard, exists([holder], and(not(same(holder, event.target)), this.collide(own, theirs))));
    }
    const at = occurrenceOf(event);
    const target = at.on(event.target);
    const view = this.afterWrite(at);
    const untouched = this.parts.map((part) => [certain(this.ownValue(part, holder, at))]);
    const withUntouched = exists([holder], and(not(same(holder, target)), this.collide(view, untouched)));
    const key = this.fixedKey(event);
    const withWritten = this.events
      .filter((each) => (key === undefined || (this.fixedKey(each) ?? key) === key) && this.canCollide(each))
      .map((each) => {
        const other = occurrenceOf(each);
        const isDisturbed = anyOf(
          this.parts
            .flatMap((part) => this.foreignValues(part, other))
            .map(({ variables, guard }) => exists(variables, guard)),
        );
        const canPrecede = or(not(this.isSameRow(other, at)), each.before < event.before ? isDisturbed : FALSE);
        const isAnother = not(same(other.on(each.target), target));
        return exists(
          other.variables,
          and(other.on(each.rows.guard), isAnother, canPrecede, this.collide(view, this.afterWrite(other))),
        );
      });
    return exists(at.variables, and(at.on(event.rows.guard), or(withUntouched, ...withWritten)));
  }

  canCollide(event: WriteEvent): boolean {
    if (event.kind === 'create') {
      const { labels, properties } = event.site;
      return labels.includes(this.constraint.label) && this.constraint.keys.every((key) => properties.valueOf(key));
    }
    if (event.kind === 'label') return event.present;
    return this.constraint.keys.some((_, part) => this.written(part, event) !== undefined);
  }

  literalKeysAt(event: WriteEvent): LiteralKeys[] {
    const at = { event, variables: event.rows.variables, on: (term: Term) => term };
    return literalKeysIn(this.constraint.keys.map((_, part) => this.ownValue(part, event.target, at)));
  }
}

function phasesOf({ entity, label, keys }: Constraint, events: WriteEvent[], types?: Types): WriteEvent[][] {
  const addsLabel = events.some((event) => event.kind === 'label' && event.label === label);
  const phases: WriteEvent[][] = [[]];
  for (const event of events) {
    const isCreation = event.kind === 'create' && event.site.labels.includes(label);
    // A MERGE that looks the key up must see all earlier writes to it, so Neo4j finishes those first.
    const looksUpKey = isCreation && event.site.sort === entity && keys.every((key) => event.mergedKeys?.includes(key));
    if (event.kind === 'barrier' || looksUpKey) phases.push([]);
    const matters =
      event.kind === 'delete' ||
      (event.kind === 'create' && (isCreation || addsLabel)) ||
      (event.kind === 'label' && event.label === label) ||
      (event.kind === 'properties' &&
        keys.some((key) => event.keys?.includes(key) ?? true) &&
        !(event.target.sort === entity && types?.neverHas(event.target, event.rows.guard, label)));
    if (matters && event.target.sort === entity) phases[phases.length - 1].push(event);
  }
  return phases;
}

/** A MERGE on just the key would have matched whatever its new node could collide with. */
function mergesOnKey(event: WriteEvent, { keys }: Constraint): boolean {
  if (event.kind !== 'create' || !event.isLookedUp || event.site.labels.length !== 1) return false;
  return event.mergedKeys?.every((key) => keys.includes(key)) === true;
}

function mayGiveKey(event: WriteEvent, { label, keys }: Constraint): boolean {
  if (event.kind === 'create') return event.site.labels.includes(label);
  if (event.kind === 'label') return event.label === label;
  return event.kind === 'properties' && (event.keys?.some((key) => keys.includes(key)) ?? true);
}

/** Adds the checks for the writes of the current statement. */
export function checkUniqueness(constraint: Constraint, writer: Writer, types?: Types): void {
  if (!writer.events.some((event) => mayGiveKey(event, constraint))) return;
  for (const events of phasesOf(constraint, writer.events, types)) {
    if (events.length === 0) continue;
    const phase = new Phase(constraint, events);
    for (const event of events.filter((each) => phase.canCollide(each) && !mergesOnKey(each, constraint))) {
      const build = () => ({ literalKeys: phase.literalKeysAt(event), fails: phase.collisionAt(event) });
      const labels =
        event.kind === 'properties' && constraint.entity === 'node'
          ? (types?.labelsOf(event.target, event.rows.guard) ?? [])
          : [];
      const more = { span: event.span, constraint };
      if (labels.length > 0 && !labels.includes(constraint.label)) {
        writer.abortElsewhereIf(constraint.name, build, { ...more, otherLabels: labels });
        continue;
      }
      const { fails, literalKeys } = build();
      writer.abortIf(constraint.name, fails, { ...more, literalKeys });
    }
  }
}
