// Translates apoc.refactor.mergeNodes: the first node of each row's list takes over the others' relationships, labels
// and properties, and the others are deleted.
import { Unsupported } from '../../../base/errors';
import { memoized } from '../../../base/remembering';
import type { ClauseOf } from '../../../language/cypher/ast';
import { demandsUniqueness } from '../../../language/model/constraint';
import { type MergeOptions, mergeOptionsOf } from '../../../language/procedures/merge-options';
import {
  alive,
  chosen,
  edge,
  equal,
  hasType,
  isNull,
  label,
  newChoice,
  property,
  same,
  sameTuple,
} from '../../terms/atoms';
import { allOf, and, anyOf, iff, implies, ite, not, or } from '../../terms/boolean';
import { exists, forall, necessaryAtoms } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { membersOf, narrowed, ordered } from '../reads/collections';
import { Evaluator } from '../reads/expression';
import { ANY_OTHER_NAME } from '../reads/names';
import { asEntity } from '../symbolic/entities';
import { arbitrary } from '../symbolic/reader';
import { someOtherRow, someRow } from '../symbolic/rows';
import {
  copyOf,
  filtered,
  isNullEntity,
  type Members,
  type Rows,
  type Symbolic,
  withVariable,
} from '../symbolic/symbolic';
import { createElement } from './create';
import { deleteEntity } from './delete';
import type { Writer } from './writer';

const node = (): Term => freshVariable('node');
const tableOf = (variables: Term[], guard: Term): Rows => ({ variables, guard, scope: new Map() });

class NodeMerger {
  private readonly start: number;
  private readonly relation = newChoice('bool', 'absorbs');

  constructor(
    /** One row for each node that goes, with the node that stays for it. */
    private readonly pairs: Rows,
    private readonly kept: Term,
    private readonly gone: Term,
    private readonly options: MergeOptions,
    private readonly writer: Writer,
  ) {
    this.start = writer.time;
    const a = node();
    const b = node();
    const c = node();
    const isPair = someOtherRow(pairs, (on) => and(same(a, on(kept)), same(b, on(gone))));
    const labels = necessaryAtoms(isPair).filter(
      ({ op, args }) => op.kind === 'label' && (args[0] === a || args[0] === b),
    );
    // These hold once it is known that no node is in two rows.
    const isSimple = and(not(same(a, b)), alive(a, this.start), alive(b, this.start), ...labels);
    const isAlone = and(implies(this.absorbs(c, b), same(c, a)), not(this.absorbs(c, a)));
    this.relation.axiom = and(
      forall([a, b], implies(this.absorbs(a, b), isSimple)),
      forall([a, b, c], implies(this.absorbs(a, b), isAlone)),
    );
    this.relation.details = [forall([a, b], iff(this.absorbs(a, b), isPair))];
  }

  private absorbs(kept: Term | undefined, gone: Term | undefined): Term {
    const some = node();
    return exists([some], chosen(this.relation, [kept ?? some, gone ?? some]));
  }

  /** Whether `kept` absorbs a node that satisfies the condition. */
  private absorbsSome(kept: Term, condition: (gone: Term) => Term): Term {
    const gone = node();
    return exists([gone], and(this.absorbs(kept, gone), condition(gone)));
  }

  private joins(type: string, from: Term, to: Term, relationship: Term, time: number): Term {
    if (type !== ANY_OTHER_NAME) return edge(type, from, to, relationship, time);
    const known = this.writer.vocabulary().types.map((each) => edge(each, from, to, relationship, time));
    return and(edge(undefined, from, to, relationship, time), not(anyOf(known)));
  }

  /** A key that moves within a group is free when it is written. One that is new to a label, or put together, may not be. */
  checkKeys(): void {
    const { writer, start, pairs, kept, gone } = this;
    for (const constraint of writer.constraints.filter((each) => demandsUniqueness(each) && each.entity === 'node')) {
      const values = (entity: Term): Term[] => constraint.keys.map((key) => property(key, entity, start));
      const [isKeptCovered, isGoneCovered] = [kept, gone].map((each) => label(constraint.label, each, start));
      const differ = not(allOf(values(kept).map((value, index) => equal(value, values(gone)[index]))));
      const mixes = constraint.keys.length > 1 || constraint.keys.some((key) => this.options.modeOf(key) === 'combine');
      const isRisky = ite(
        isKeptCovered,
        ite(isGoneCovered, mixes ? differ : FALSE, not(allOf(values(gone).map(isNull)))),
        isGoneCovered,
      );
      writer.doubtIf(`the key that mergeNodes gives a node under ${constraint.name}`, someRow(pairs, isRisky));
    }
  }

  deleteAbsorbed(): void {
    const term = node();
    deleteEntity(
      { kind: 'entity', term, nullable: false },
      tableOf([term], this.absorbs(undefined, term)),
      true,
      this.writer,
    );
  }

  moveRelationships(): void {
    const { writer, start } = this;
    const becomes = (old: Term, now: Term): Term =>
      or(this.absorbs(now, old), and(same(now, old), not(this.absorbs(undefined, old))));
    for (const type of [...writer.vocabulary().types, ANY_OTHER_NAME]) {
      const old = freshVariable('relationship');
      const from = node();
      const to = node();
      const newFrom = node();
      const newTo = node();
      const moves = and(
        this.joins(type, from, to, old, start),
        or(this.absorbs(undefined, from), this.absorbs(undefined, to)),
      );
      const rows = tableOf(
        [old, newFrom, newTo],
        exists([from, to], and(moves, becomes(from, newFrom), becomes(to, newTo))),
      );
      const copies = { of: (key: string) => ({ applies: TRUE, value: property(key, old, start) }) };
      createElement({ sort: 'relationship', labels: [type], ends: [newFrom, newTo] }, copies, rows, writer);
    }
  }

  /** Of the parallel relationships at a node that stays, one is left, with any properties. Loops may stay apart. */
  mergeParallels(): void {
    const { writer } = this;
    const time = writer.time;
    const from = node();
    const to = node();
    const subject = freshVariable('relationship');
    const twin = freshVariable('relationship');
    const isTouched = or(this.absorbs(from, undefined), this.absorbs(to, undefined));
    const hasTwin: Term[] = [];
    for (const type of [...writer.vocabulary().types, ANY_OTHER_NAME]) {
      const choice = newChoice('bool', 'stays');
      const [isHere, isTwin] = [subject, twin].map((each) => this.joins(type, from, to, each, time));
      const [stays, twinStays] = [subject, twin].map((each) => chosen(choice, [each]));
      const isAlone = or(
        same(from, to),
        not(stays),
        not(exists([twin], and(isTwin, twinStays, not(same(twin, subject))))),
      );
      const oneStays = and(exists([twin], and(isTwin, twinStays)), type === ANY_OTHER_NAME ? TRUE : isAlone);
      choice.axiom = forall([subject, from, to], implies(isHere, oneStays));
      const [types, except] = type === ANY_OTHER_NAME ? [undefined, writer.vocabulary().types] : [[type]];
      writer.updates.push({
        kind: 'deleteRelationships',
        subject,
        ends: [from, to],
        types,
        except,
        when: and(isHere, isTouched, not(stays)),
      });
      hasTwin.push(and(isHere, exists([twin], and(isTwin, not(same(twin, subject))))));
    }
    const valueOf = memoized((key: string): Term => {
      const own = property(key, subject, time);
      const merged = arbitrary(writer.plainReader, 'value', 'the properties of merged relationships', [subject]);
      return ite(isNull(merged), own, merged);
    });
    writer.updates.push({
      kind: 'properties',
      subject,
      when: exists([from, to], and(isTouched, anyOf(hasTwin))),
      properties: { valueOf },
    });
  }

  moveLabelsAndProperties(): void {
    const { writer, start } = this;
    const subject = node();
    for (const name of [...writer.vocabulary().labels, ANY_OTHER_NAME]) {
      const when = this.absorbsSome(subject, (gone) => (name === ANY_OTHER_NAME ? TRUE : label(name, gone, start)));
      writer.updates.push({ kind: 'label', label: name, present: true, subject, when });
    }
    const valueOf = memoized((key: string): Term => {
      const choice = newChoice('value', `${key}Merged`);
      const own = property(key, subject, start);
      const taken = chosen(choice, [subject]);
      const mode = this.options.modeOf(key);
      const given = (test: (value: Term) => Term): Term =>
        this.absorbsSome(subject, (gone) =>
          and(not(isNull(property(key, gone, start))), test(property(key, gone, start))),
        );
      const isOffered = given(() => TRUE);
      const isTaken = given((value) => same(taken, value));
      const areAlike = and(
        isTaken,
        not(given((value) => not(same(taken, value)))),
        or(isNull(own), same(own, taken)),
        not(hasType(taken, 'LIST')),
      );
      const isCombined = and(not(isNull(taken)), or(areAlike, this.mayCombine(key, subject)));
      choice.axiom = forall([subject], implies(isOffered, mode === 'combine' ? isCombined : isTaken));
      return ite(and(isOffered, mode === 'discard' ? isNull(own) : TRUE), taken, own);
    });
    writer.updates.push({
      kind: 'properties',
      subject,
      when: this.absorbs(subject, undefined),
      properties: { valueOf },
    });
  }

  /** Whether 'combine' meets two different values or a list, and so may give any value. */
  private mayCombine(key: string, kept: Term): Term {
    const a = node();
    const b = node();
    const [first, second] = [a, b].map((each) => property(key, each, this.start));
    const holds = (member: Term, value: Term): Term =>
      and(or(same(member, kept), this.absorbs(kept, member)), not(isNull(value)));
    return exists([a, b], and(holds(a, first), holds(b, second), or(not(same(first, second)), hasType(first, 'LIST'))));
  }
}

export function translateMergeNodes(clause: ClauseOf<'callProcedure'>, input: Rows, writer: Writer): Rows {
  const options = mergeOptionsOf(clause);
  const evaluator = new Evaluator(writer.reader, input);
  const listed = membersOf(evaluator.value(clause.args[0]), evaluator.row);
  if (!listed || writer.blocks.length > 0) throw new Unsupported('mergeNodes on a computed list, or inside a subquery');
  const members = ordered(listed);
  const join = (rows: Rows, some: Members): [Term, Rows, Term] => {
    const { variables, guard, item } = copyOf(some);
    const joined = filtered({ ...rows, variables: [...rows.variables, ...variables] }, guard);
    const [entity, extended] = asEntity(item, joined, 'node', writer.reader);
    return [entity.term, extended, isNullEntity(entity)];
  };
  const [kept, output] = join(input, narrowed(members, members.isFirst ?? FALSE));
  const [gone, everyMember, isMissing] = join(output, members);
  const isShared = someOtherRow(everyMember, (on) =>
    and(same(on(gone), gone), not(sameTuple(input.variables.map(on), input.variables))),
  );
  const pairs = filtered(everyMember, not(same(kept, gone)));
  writer.doubtIf(
    'mergeNodes on a null, or on a node that is in two rows',
    or(someRow(everyMember, isMissing), someRow(pairs, isShared)),
  );

  const merger = new NodeMerger(pairs, kept, gone, options, writer);
  merger.checkKeys();
  merger.moveRelationships();
  merger.deleteAbsorbed();
  if (options.mergesRelationships) merger.mergeParallels();
  merger.moveLabelsAndProperties();
  const result: Symbolic = { kind: 'entity', term: kept, nullable: false };
  return (clause.yields === '*' ? [] : clause.yields).reduce(
    (rows, { variable }) => withVariable(rows, variable, result),
    output,
  );
}
