// Writes properties. Each row writes once, the last write stays, and a later row reads what an earlier one wrote.
import { memoized } from '../../../base/remembering';
import type { SetItem } from '../../../language/cypher/ast';
import { argument, chosen, compare, isNull, newChoice, property, same } from '../../terms/atoms';
import { allOf, and, implies, ite, not, or } from '../../terms/boolean';
import { forall, substitute } from '../../terms/rewrite';
import { freshVariable, type Term, TRUE } from '../../terms/term';
import { evaluatorFor } from '../reads/expression';
import type { BoundEntity } from '../symbolic/entities';
import { arbitrary, type Reader } from '../symbolic/reader';
import {
  filtered,
  identifiesRow,
  isDifferentRow,
  type OnOther,
  type RowRelation,
  type Rows,
  someOtherRow,
  someRow,
} from '../symbolic/rows';
import type { EntityValue } from '../symbolic/symbolic';
import { isCreated, isTargetOf, mayBeOvertaken, type RowWrite, type WriteEvent } from './events';
import { knownKeys, type RowWrites, rowWrites } from './row-writes';
import type { EnclosingBlock, Writer } from './writer';

export function setProperties(items: SetItem[], { entity, rows }: BoundEntity, writer: Writer): void {
  new PropertyGroup(items, entity, rows, writer).emit();
}

class PropertyGroup {
  private readonly time: number;
  private readonly target: Term;
  /** Stands for any node, or any relationship, in the update. */
  private readonly subject: Term;
  /** Gives each row its place in the order that Neo4j chooses. */
  private readonly rank = newChoice('value', 'rank');
  private readonly writes: RowWrites;
  /** Undefined when any key may be written. */
  private readonly keys?: Set<string>;
  /** By the entity and the key that are read. */
  private readonly seenValues = new Map<string, Term>();
  /** Whether the order of the rows has to be spelt out. */
  private isOrdered = false;

  constructor(
    items: SetItem[],
    private readonly entity: EntityValue,
    private readonly rows: Rows,
    private readonly writer: Writer,
  ) {
    this.time = writer.time;
    this.target = entity.term;
    const keys = knownKeys(items);
    this.keys = keys && new Set(keys);
    this.subject = freshVariable(entity.term.sort);
    const { reader } = writer;
    const intercept: Reader['intercept'] = (key, owner, row) =>
      reader.intercept?.(key, owner, row) ?? this.liveValue(key, owner, row, reader);
    this.writes = rowWrites(items, evaluatorFor({ ...reader, intercept }, rows));
    // Where the rows disagree on several keys, all must come from the same last row.
    if (!this.isOrdered) this.isOrdered = this.keysThatVaryByRow().length > 1;
  }

  /** Only for a key that the group may write. */
  private writeOf(key: string): RowWrite {
    return this.writes.of(key) as RowWrite;
  }

  private keysThatVaryByRow(): string[] {
    return (this.writes.keys ?? []).filter((key) => !this.directValue(this.writeOf(key)));
  }

  /** Whether the other row comes before this one. */
  private isEarlier(onOther: OnOther): Term {
    const rank = chosen(this.rank, this.rows.variables);
    return and(compare('<', onOther(rank), rank), isDifferentRow(this.rows, onOther));
  }

  /** A property as this row finds it. Undefined if no other row of the group can have written it. */
  private liveValue(key: string, owner: Term, row: readonly Term[], reader: Reader): Term | undefined {
    const { rows, target } = this;
    const mayBeWritten = owner.sort === target.sort && (this.keys?.has(key) ?? true);
    if (rows.variables.length === 0 || !mayBeWritten) return undefined;
    const isOfRow = owner.free.every((variable) => rows.variables.includes(variable));
    const isNoOtherTarget = owner === target || (isCreated(target) && isOfRow);
    if (isNoOtherTarget && identifiesRow(this.entity, rows)) return undefined;

    const approximates = `reading ${key} while other rows write it`;
    if (!isOfRow) return arbitrary(reader, 'value', approximates, row);
    const id = `${owner.id} ${key}`;
    const seen = this.seenValues.get(id) ?? this.newSeenValue(key, owner, approximates);
    this.seenValues.set(id, seen);
    return seen;
  }

  private newSeenValue(key: string, owner: Term, approximates: string): Term {
    const { rows, target } = this;
    this.isOrdered = true;
    const choice = newChoice('value', `${key}Seen`, {
      approximates,
      settled: {
        parameters: rows.variables,
        when: not(isTargetOf({ rows, target }, owner)),
        value: property(key, owner, this.time),
      },
    });
    const seen = chosen(choice, rows.variables);
    // Both speak of the written value, of which `seen` is about to become a part.
    Object.defineProperties(choice, {
      axiom: { get: memoized(() => this.seenValueAxiom(key, owner, seen)) },
      hints: { get: memoized(() => this.induction(key)) },
    });
    return seen;
  }

  /** A row sees what an earlier row wrote, or the stored value if none did. */
  private seenValueAxiom(key: string, owner: Term, seen: Term): Term {
    const { rows, target } = this;
    const { applies, value } = this.writeOf(key);
    const someEarlierWrite = (condition: RowRelation): Term =>
      someOtherRow(filtered(rows, applies), (onOther) =>
        and(same(onOther(target), owner), this.isEarlier(onOther), condition(onOther)),
      );
    const seesStored = and(not(someEarlierWrite(() => TRUE)), same(seen, property(key, owner, this.time)));
    const seesWritten = someEarlierWrite((onOther) => same(seen, onOther(value)));
    return forall(rows.variables, implies(rows.guard, or(seesStored, seesWritten)));
  }

  /** If some row writes a value that lacks a property, then one row is the first to. */
  private induction(key: string): Term {
    const { applies, value } = this.writeOf(key);
    const rows = filtered(this.rows, applies);
    const isPresent = (term: Term): Term => not(isNull(term));
    const facts = [isPresent, ...this.writer.factsAbout(`${this.target.sort}:${key}`)];
    const instances = facts.map((fact) => {
      const breaks = not(fact(value));
      const isFirst = not(someOtherRow(rows, (onOther) => and(this.isEarlier(onOther), onOther(breaks))));
      return implies(someRow(rows, breaks), someRow(rows, and(breaks, isFirst)));
    });
    return allOf(instances);
  }

  /** The written value in terms of the subject, when every row that has that subject writes the same. */
  private directValue({ value }: RowWrite): Term | undefined {
    const { target, subject } = this;
    const { op } = target;
    const fixed = op.kind === 'created' ? target.args : [target];
    const ofSubject = op.kind === 'created' ? fixed.map((_, index) => argument(op.site, index, subject)) : [subject];
    const dependsOnNoMore = value.free.every((variable) => fixed.includes(variable));
    return dependsOnNoMore ? substitute(value, fixed, ofSubject) : undefined;
  }

  /** What the last of the rows that have the subject writes. */
  private lastValue(key: string, { applies, value }: RowWrite, isWritten: Term): Term {
    const { subject, target } = this;
    const rows = filtered(this.rows, and(applies, same(subject, target)));
    const choice = newChoice('value', `${key}Written`, {
      options: { subject, variables: rows.variables, guard: rows.guard, value },
    });
    const last = chosen(choice, [subject]);
    const rank = chosen(this.rank, rows.variables);
    const isNotEarlier: RowRelation = (onOther) =>
      and(isDifferentRow(rows, onOther), not(compare('<', onOther(rank), rank)));
    const isLast = this.isOrdered ? not(someOtherRow(rows, isNotEarlier)) : TRUE;
    choice.axiom = forall([subject], implies(isWritten, someRow(rows, and(same(last, value), isLast))));
    return last;
  }

  /** The subject's property after the update. `unfinished` and `blocks` are the writer's, at the time of the update. */
  private valueAfter(key: string, unfinished: WriteEvent[], blocks: EnclosingBlock[]): Term | undefined {
    const { target, subject, time } = this;
    const write = this.writes.of(key);
    if (!write) return undefined;
    const own = { rows: filtered(this.rows, write.applies), target };
    const isWritten = isTargetOf(own, subject);
    const value = this.directValue(write) ?? this.lastValue(key, write, isWritten);

    const earlier = unfinished.filter(
      (event) => event.kind === 'properties' && event.target.sort === target.sort && event.write(key),
    );
    const rivals = blocks.flatMap((block) => block.rivalsFor(key, target, time));
    const isContested = or(mayBeOvertaken(own, earlier, subject), ...rivals.map((rival) => isTargetOf(rival, subject)));
    const otherIsLast = arbitrary(this.writer.plainReader, 'bool', `which row writes ${key} last`, [subject]);
    const loses = and(isContested, otherIsLast);
    // The update applies only to the targets, so a write that always applies needs no test of its own.
    const stands = and(write.applies === TRUE ? TRUE : isWritten, not(loses));
    return ite(stands, value, property(key, subject, time));
  }

  emit(): void {
    const { writer, rows, target, subject } = this;
    const { keys } = this.writes;
    const blocks = [...writer.blocks];
    const unfinished = writer.unfinishedWrites;
    const valueOf = memoized((key: string) => this.valueAfter(key, unfinished, blocks));
    writer.updates.push({
      kind: 'properties',
      subject,
      when: isTargetOf({ rows, target }, subject),
      properties: { keys, valueOf },
    });
    writer.events.push({
      kind: 'properties',
      rows,
      target,
      keys,
      write: this.writes.of,
      span: writer.span,
      before: this.time,
      after: writer.time,
    });
  }
}
