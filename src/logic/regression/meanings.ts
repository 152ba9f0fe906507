// What an atom about a later state means in the state at the start: what it was at first, changed by each update that
// writes its symbol. A meaning is worked out once for each shape of the atom's arguments.
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { symbolRead, type Update } from '../terms/action';
import { literal, stateAtom } from '../terms/atoms';
import { and, ite, not, or } from '../terms/boolean';
import { bind, type Rewriter, substitute } from '../terms/rewrite';
import { FALSE, nextId, numberedVariable, type Sort, type StateOp, type Term } from '../terms/term';
import { make } from '../terms/term-table';
import { isCreated, leavesOf, makesType, sameElement, shapeKey, siteOf, withLeaves } from './shapes';
import { UpdateIndex } from './update-index';

/** The element that an atom is about. That of an edge is its relationship. */
const subjectOf = (args: Term[]): Term => args[args.length - 1];

/** Whether the atom is about something that cannot be there at that time. */
function isAboutNothing(op: StateOp, args: Term[], time: number): boolean {
  const site = siteOf(subjectOf(args));
  if (site && site.time >= time) return true;
  // An old relationship has old ends.
  if (!site && args.some(isCreated)) return true;
  const isAboutNull = stateAtom(op, args).op.kind !== op.kind;
  if (isAboutNull) return true;
  return site !== undefined && op.kind === 'edge' && !makesType(site, op.type);
}

/** Arguments of the same shapes, whose leaves are `parameters`. */
function generalised(args: Term[]): { generic: Term[]; parameters: Term[] } {
  const parameters: Term[] = [];
  const nextParameter = (sort: Sort): Term => {
    const parameter = numberedVariable('parameter', parameters.length, sort);
    parameters.push(parameter);
    return parameter;
  };
  return { generic: args.map((arg) => withLeaves(arg, nextParameter)), parameters };
}

/** A large meaning becomes a definition, named after its symbol and the time from which it holds. */
function namedIfLarge(body: Term, symbol: string, time: number): Term {
  if (body.size <= LIMITS.regression.inlinedSize) return body;
  const bareName = symbol.replace(/^\w+:/, '');
  const name = `${bareName === '' ? 'edge' : bareName}_${time}`;
  const definition = { id: nextId(), name, parameters: [...body.free], body };
  return make({ kind: 'defined', definition }, body.sort, body.free);
}

export class Meanings {
  private readonly index: UpdateIndex;
  /** By symbol, shape and the last update that was taken in. */
  private readonly known = new Map<string, Term>();

  /** `regression` rewrites the conditions and values of the updates, which read earlier states. */
  constructor(
    private readonly updates: readonly Update[],
    private readonly start: number,
    private readonly regression: Rewriter,
  ) {
    this.index = UpdateIndex.of(updates);
  }

  /** `args` are regressed already. */
  of(op: StateOp, args: Term[], time: number): Term {
    const absent = op.kind === 'property' ? literal(null) : FALSE;
    if (isAboutNothing(op, args, time)) return absent;
    const subject = subjectOf(args);
    const site = siteOf(subject);
    const symbol = symbolRead(op, args);
    const since = site ? Math.max(this.start, site.time + 1) : this.start;
    const writes = this.index.writersOf(symbol, since, time, site);
    if (!site && writes.length === 0) return stateAtom({ ...op, time: 0 }, args);

    // What one row creates from what another created nests as deep as the chain is long.
    spend(subject.size >> 1);
    const { generic, parameters } = generalised(args);
    return substitute(this.afterAll(writes, op, symbol, generic), parameters, args.flatMap(leavesOf));
  }

  /** Going forward from the last known meaning keeps the stack shallow on long migrations. */
  private afterAll(writes: number[], op: StateOp, symbol: string, args: Term[]): Term {
    const shape = shapeKey(args);
    const keyAfter = (done: number): string => `${symbol} ${shape} ${done === 0 ? 'at first' : writes[done - 1]}`;
    let done = writes.length;
    while (done > 0 && !this.known.has(keyAfter(done))) done--;

    let meaning = this.known.get(keyAfter(done)) ?? this.atFirst(op, args);
    const createdAt = siteOf(subjectOf(args))?.time ?? -1;
    meaning = namedIfLarge(meaning, symbol, (done === 0 ? createdAt : writes[done - 1]) + 1);
    this.known.set(keyAfter(done), meaning);
    for (; done < writes.length; done++) {
      const time = writes[done];
      meaning = namedIfLarge(this.after(this.updates[time], op, args, meaning), symbol, time + 1);
      this.known.set(keyAfter(done + 1), meaning);
    }
    return meaning;
  }

  /** At the start, or when the subject has just been created. */
  private atFirst(op: StateOp, args: Term[]): Term {
    const { regression } = this;
    const subject = subjectOf(args);
    const site = siteOf(subject);
    if (!site) return stateAtom({ ...op, time: 0 }, args);
    const row = bind(site.parameters, subject.args);
    if (op.kind === 'property') return regression.rewrite(site.properties.valueOf(op.key) ?? literal(null), row);
    if (op.kind === 'label' && !site.labels.includes(op.label)) return FALSE;
    const ends = (site.ends ?? []).map((end, side) => sameElement(args[side], regression.rewrite(end, row)));
    const hasEnds = and(...ends);
    return hasEnds === FALSE ? FALSE : and(regression.rewrite(site.when, row), hasEnds);
  }

  /** After one more update that writes the atom's symbol. */
  private after(update: Update, op: StateOp, args: Term[], before: Term): Term {
    if (update.kind === 'create') return before;
    if (update.kind === 'deleteRelationships' && op.kind === 'edge' && update.except?.includes(op.type ?? '')) {
      return before;
    }
    const subjects = update.kind === 'deleteRelationships' ? [...update.ends, update.subject] : [update.subject];
    const bindings = bind(subjects, args);
    const adds = update.kind === 'label' && update.present;
    if (before === FALSE && !adds) return FALSE;
    const applies = this.regression.rewrite(update.when, bindings);
    if (applies === FALSE) return before;
    switch (update.kind) {
      case 'label':
        return adds ? or(before, applies) : and(before, not(applies));
      case 'deleteNodes':
      case 'deleteRelationships':
        return and(before, not(applies));
      case 'properties': {
        const value = op.kind === 'property' ? update.properties.valueOf(op.key) : undefined;
        return value ? ite(applies, this.regression.rewrite(value, bindings), before) : before;
      }
    }
  }
}
