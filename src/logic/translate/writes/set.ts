// Translates SET and REMOVE. Each row writes once, the last write stays, and a later row reads what an earlier one wrote.
import { Unsupported } from '../../../base/errors';
import { memoized } from '../../../base/remembering';
import type { SetItem } from '../../../language/cypher/ast';
import { anyMeet } from '../../terms/action';
import { argument, chosen, compare, isNull, newChoice, property, same, sameTuple } from '../../terms/atoms';
import { allOf, and, anyOf, implies, ite, not, or } from '../../terms/boolean';
import { exists, forall, substitute } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { Evaluator } from '../reads/expression';
import { namesOf, type Naming } from '../reads/names';
import { asEntity, sortsOf } from '../symbolic/entities';
import { symbolsRead } from '../symbolic/footprint';
import { arbitrary, type Reader } from '../symbolic/reader';
import { identifiesRow, someOtherRow, someRow } from '../symbolic/rows';
import { type EntityValue, filtered, isNullEntity, type Rows } from '../symbolic/symbolic';
import { abortOnDeleted } from './delete';
import { knownKeys, rowWrites, type RowWrites } from './row-writes';
import { isTargetOf, type RowWrite, type WriteEvent, type Writer } from './writer';

/**
 * Whether a row's write in an earlier clause may be the last word on `subject`. Neo4j can run all clauses for one row
 * before the next row starts, so a write stands unless that same row goes on to overwrite it.
 */
function mayBeOvertaken(own: Pick<WriteEvent, 'rows' | 'target'>, earlier: WriteEvent[], subject: Term): Term {
  const rivals = earlier.filter(({ rows, target }) => rows.variables.length > 0 && target.op.kind !== 'created');
  return anyOf(
    rivals.map(({ rows, target }) => {
      const further = own.rows.variables.filter((each) => !rows.variables.includes(each));
      const continues = rows.variables.every((each) => own.rows.variables.includes(each));
      const overwrites = continues ? exists(further, and(own.rows.guard, same(own.target, target))) : FALSE;
      return isTargetOf({ rows: filtered(rows, not(overwrites)), target }, subject);
    }),
  );
}

class PropertyGroup {
  private readonly time: number;
  private readonly subject: Term;
  private readonly rank = newChoice('value', 'rank');
  private readonly writes: RowWrites;
  /** Undefined when any key may be written. */
  private readonly keys?: Set<string>;
  private readonly liveValues = new Map<string, Term>();
  /** Whether the order of the rows has to be spelt out. */
  private isOrdered = false;

  constructor(
    items: SetItem[],
    private readonly entity: EntityValue,
    private readonly rows: Rows,
    private readonly writer: Writer,
  ) {
    this.time = writer.time;
    const keys = knownKeys(items);
    this.keys = keys && new Set(keys);
    this.subject = freshVariable(entity.term.sort);
    const { reader } = writer;
    const intercept: Reader['intercept'] = (key, read, row) =>
      reader.intercept?.(key, read, row) ?? this.liveValue(key, read, row, reader);
    this.writes = rowWrites(items, new Evaluator({ ...reader, intercept }, rows));
    this.isOrdered ||=
      (this.writes.keys ?? []).filter((key) => !this.directValue(this.writes.of(key) as RowWrite)).length > 1;
  }

  private get target(): Term {
    return this.entity.term;
  }

  /** Whether the copied row comes before this one. */
  private isEarlier(onOther: (term: Term) => Term): Term {
    const rank = chosen(this.rank, this.rows.variables);
    return and(
      compare('<', onOther(rank), rank),
      not(sameTuple(this.rows.variables.map(onOther), this.rows.variables)),
    );
  }

  /** A property as this row finds it, when other rows of the group may have written it. */
  private liveValue(key: string, read: Term, row: readonly Term[], reader: Reader): Term | undefined {
    const { rows, target } = this;
    const isOfRow = read.free.every((variable) => rows.variables.includes(variable));
    const isOwn = identifiesRow(this.entity, rows) && (read === target || (target.op.kind === 'created' && isOfRow));
    const isWritten = read.sort === target.sort && (this.keys?.has(key) ?? true);
    if (rows.variables.length === 0 || isOwn || !isWritten) return undefined;
    const approximates = `reading ${key} while other rows write it`;
    if (!isOfRow) return arbitrary(reader, 'value', approximates, row);
    const known = this.liveValues.get(`${read.id} ${key}`);
    if (known) return known;
    this.isOrdered = true;
    const choice = newChoice('value', `${key}Seen`, {
      approximates,
      settled: {
        parameters: rows.variables,
        when: not(isTargetOf({ rows, target }, read)),
        value: property(key, read, this.time),
      },
    });
    const seen = chosen(choice, rows.variables);
    const axiom = (): Term => {
      const { applies, value } = this.writes.of(key) as RowWrite;
      const earlier = (condition: (onOther: (term: Term) => Term) => Term): Term =>
        someOtherRow(filtered(rows, applies), (onOther) =>
          and(same(onOther(target), read), this.isEarlier(onOther), condition(onOther)),
        );
      const isUntouched = and(not(earlier(() => TRUE)), same(seen, property(key, read, this.time)));
      return forall(
        rows.variables,
        implies(
          rows.guard,
          or(
            isUntouched,
            earlier((onOther) => same(seen, onOther(value))),
          ),
        ),
      );
    };
    Object.defineProperties(choice, {
      axiom: { get: memoized(axiom) },
      hints: { get: memoized(() => this.induction(key)) },
    });
    this.liveValues.set(`${read.id} ${key}`, seen);
    return seen;
  }

  /** If some row writes a value that lacks a property, then one row is the first to. */
  private induction(key: string): Term {
    const { applies, value } = this.writes.of(key) as RowWrite;
    const rows = filtered(this.rows, applies);
    const facts = [(term: Term): Term => not(isNull(term)), ...this.writer.factsAbout(`${this.target.sort}:${key}`)];
    return allOf(
      facts.map((fact) => {
        const breaks = not(fact(value));
        const isFirst = not(someOtherRow(rows, (onOther) => and(this.isEarlier(onOther), onOther(breaks))));
        return implies(someRow(rows, breaks), someRow(rows, and(breaks, isFirst)));
      }),
    );
  }

  /** The written value in terms of the subject, when every row that has that subject writes the same. */
  private directValue({ value }: RowWrite): Term | undefined {
    const { target, subject } = this;
    const { op } = target;
    const [variables, terms] =
      op.kind === 'created'
        ? [target.args, target.args.map((_, index) => argument(op.site, index, subject))]
        : [[target], [subject]];
    return value.free.every((variable) => variables.includes(variable))
      ? substitute(value, variables, terms)
      : undefined;
  }

  private lastValue(key: string, { applies, value }: RowWrite, isWritten: Term): Term {
    const { subject, target } = this;
    const rows = filtered(this.rows, and(applies, same(subject, target)));
    const choice = newChoice('value', `${key}Written`, {
      options: { subject, variables: rows.variables, guard: rows.guard, value },
    });
    const last = chosen(choice, [subject]);
    const rank = chosen(this.rank, rows.variables);
    const notBefore = (onOther: (term: Term) => Term): Term =>
      and(not(sameTuple(rows.variables.map(onOther), rows.variables)), not(compare('<', onOther(rank), rank)));
    const isLast = this.isOrdered ? not(someOtherRow(rows, notBefore)) : TRUE;
    choice.axiom = forall([subject], implies(isWritten, someRow(rows, and(same(last, value), isLast))));
    return last;
  }

  emit(): void {
    const { writer, rows, target, subject, writes, time } = this;
    const blocks = [...writer.blocks];
    const unfinished = writer.unfinishedWrites;
    const rivalsOf = (key: string): WriteEvent[] => blocks.flatMap((block) => block.rivalsFor(key, target, time));
    const valueOf = memoized((key: string): Term | undefined => {
      const write = writes.of(key);
      if (!write) return undefined;
      const own = { rows: filtered(rows, write.applies), target };
      const isWritten = isTargetOf(own, subject);
      const value = this.directValue(write) ?? this.lastValue(key, write, isWritten);
      const earlier = unfinished.filter(
        (event) => event.kind === 'properties' && event.target.sort === target.sort && event.write(key),
      );
      const isContested = or(
        mayBeOvertaken(own, earlier, subject),
        ...rivalsOf(key).map((rival) => isTargetOf(rival, subject)),
      );
      const loses = and(isContested, arbitrary(writer.plainReader, 'bool', `which row writes ${key} last`, [subject]));
      return ite(and(write.applies === TRUE ? TRUE : isWritten, not(loses)), value, property(key, subject, time));
    });
    writer.updates.push({
      kind: 'properties',
      subject,
      when: isTargetOf({ rows, target }, subject),
      properties: { keys: writes.keys, valueOf },
    });
    writer.events.push({
      kind: 'properties',
      rows,
      target,
      keys: writes.keys,
      write: writes.of,
      span: writer.span,
      before: time,
      after: writer.time,
    });
  }
}

export function setLabel(label: string, present: boolean, target: Term, rows: Rows, writer: Writer): void {
  const subject = freshVariable('node');
  const before = writer.time;
  const opposed = writer.unfinishedWrites.filter(
    (event) => event.kind === 'label' && event.label === label && event.present !== present,
  );
  const loses = and(
    mayBeOvertaken({ rows, target }, opposed, subject),
    arbitrary(writer.plainReader, 'bool', `which row writes the label ${label} last`, [subject]),
  );
  writer.updates.push({
    kind: 'label',
    label,
    present,
    subject,
    when: and(isTargetOf({ rows, target }, subject), not(loses)),
  });
  writer.events.push({ kind: 'label', label, present, rows, target, span: writer.span, before, after: writer.time });
}

export function setLabels(labels: Naming[], present: boolean, target: Term, rows: Rows, writer: Writer): void {
  for (const { name, when } of labels) setLabel(name, present, target, filtered(rows, when), writer);
}

/** Translates items that Neo4j fuses into one write. */
export function setGroup(items: SetItem[], input: Rows, writer: Writer): void {
  const [first] = items;
  abortOnDeleted(items, input, writer);
  const written = first.kind === 'setLabels' ? ['label:'] : (knownKeys(items) ?? ['']).map((key) => `node:${key}`);
  if (anyMeet(symbolsRead(first.target), written)) {
    throw new Unsupported('a SET whose target depends on what it writes');
  }
  const target = new Evaluator(writer.reader, input).value(first.target);
  for (const sort of sortsOf(target)) {
    const [entity, extended] = asEntity(target, input, sort, writer.reader);
    const rows = filtered(extended, not(isNullEntity(entity)));
    if (first.kind !== 'setLabels') new PropertyGroup(items, entity, rows, writer).emit();
    else if (sort === 'node') {
      setLabels(
        namesOf(first.labels, 'labels', new Evaluator(writer.reader, rows)),
        first.present,
        entity.term,
        rows,
        writer,
      );
    }
  }
}
