// The value of a term of the logic at a moment of a plan. Throws Unsupported for what has no exact model.
import { Unsupported } from '../../../base/errors';
import { byObject } from '../../../base/remembering';
import { type Entity, GraphNode, Relationship } from '../../../interpreter/store/graph';
import { atMost, groupingKey, lessThan } from '../../../language/values/compare';
import { printValue } from '../../../language/values/print';
import { literalKey, Reference, typeOf, type Value, ValueError } from '../../../language/values/value';
import type { Update } from '../../../logic/terms/action';
import { opened } from '../../../logic/terms/rewrite';
import { NOW, type Site, type StateOp, type Term } from '../../../logic/terms/term';
import type { Join, JoinPlanner, Source } from './join';
import { isStored, type Moment, origins, type Run, sortOf, type StartIndex, truthAfter, valueWritten } from './moment';

export interface Scope {
  run: Run;
  now: Moment;
  values: Map<Term, Value>;
}

/** Sees how a search for rows goes. */
export interface Observer {
  failed(test: Term): void;
  scanned(source: Source): void;
}

/** No stored text starts like this. */
export const UUID_MARK = '\0uuid ';

export const bodyOf = byObject((quantifier: Term) => opened(quantifier));

export const momentOf = ({ time }: StateOp, { run, now }: Scope): Moment => (time === NOW ? now : run.moments[time]);

export const scopeAt = (run: Run, now: Moment, variables: readonly Term[] = [], row: Value[] = []): Scope => ({
  run,
  now,
  values: new Map(variables.map((each, index) => [each, row[index]])),
});

/** Where the update of a moment is read for one subject. */
export function scopeFor({ run, previous, update }: Moment, subject: Entity): Scope {
  const own = update as Update;
  if (own.kind === 'create') return scopeAt(run, previous as Moment, own.site.parameters, origins.get(subject)?.row);
  const ends = subject instanceof Relationship ? [subject.start, subject.end] : [];
  return scopeAt(run, previous as Moment, [own.subject, ...('ends' in own ? own.ends : [])], [subject, ...ends]);
}

/** Whether the moment is the one at which this would be created. */
export function isBirthOf({ run, update }: Moment, entity: Entity): boolean {
  return update?.kind === 'create' && origins.get(entity)?.site === update.site && origins.get(entity)?.run === run;
}

export const areEqual = (a: Value, b: Value): boolean =>
  typeof a === 'string' || a === null || a instanceof Reference ? a === b : groupingKey(a) === groupingKey(b);

const keyOfRow = (row: Value[]): string =>
  row.map((each) => (each instanceof Reference ? each.identity : printValue(each))).join();

let lastId = 2 ** 40;

export class Evaluator {
  /** Counts the terms that it has read. */
  work = 0;
  private readonly properties = new WeakMap<Moment, Map<string, Value>>();

  constructor(
    private readonly start: StartIndex,
    private readonly planner: JoinPlanner,
  ) {}

  value(term: Term, scope: Scope): Value {
    const { op, args } = term;
    this.work++;
    switch (op.kind) {
      case 'variable':
        return scope.values.get(term) ?? null;
      case 'true':
      case 'false':
        return op.kind === 'true';
      case 'literal':
        return op.value;
      case 'constant':
        return scope.run.constants.get(op.name) ?? null;
      case 'element':
        return op.index < 0 ? null : BigInt(op.index);
      case 'not':
        return !this.value(args[0], scope);
      case 'and':
        return args.every((arg) => this.value(arg, scope));
      case 'or':
        return args.some((arg) => this.value(arg, scope));
      case 'ite':
        return this.value(args[this.value(args[0], scope) ? 1 : 2], scope);
      case 'exists':
        return this.search(this.planner.joinFor(...bodyOf(term)), scope, () => true);
      case 'count':
        return BigInt(this.rows(...bodyOf(term), scope).length);
      case 'choice':
        return this.chosen(term, scope);
      case 'alive':
      case 'label': {
        const node = this.value(args[0], scope);
        return node !== null && this.holds(op, node as Entity, momentOf(op, scope));
      }
      default:
        return this.applied(
          term,
          args.map((arg) => this.value(arg, scope)),
          scope,
        );
    }
  }

  private applied({ op, args }: Term, values: Value[], scope: Scope): Value {
    const [a, b] = values;
    switch (op.kind) {
      case 'same':
        return args[0].sort === 'value' ? literalKey(a) === literalKey(b) : a === b;
      case 'equal':
        return areEqual(a, b);
      case 'compare':
        return (
          a !== null &&
          b !== null &&
          (op.operator.endsWith('=') ? atMost : lessThan)(a, b) === !op.operator.startsWith('!')
        );
      case 'hasType':
        return typeOf(a) === op.type && (!op.items || (a as Value[]).every((item) => typeOf(item) === op.items));
      case 'sum':
        return (values as bigint[]).reduce((total, each) => total + each, 0n);
      case 'uuid':
        return `${UUID_MARK}${scope.run.index} ${op.source} ${keyOfRow(values)}`;
      case 'created':
        return this.made(op.site, values, scope.run);
      case 'argument': {
        const origin = a === null ? undefined : origins.get(a as Entity);
        return origin?.site === op.site && origin.run === scope.run ? origin.row[op.index] : null;
      }
      case 'property':
        return a === null ? null : this.property(a as Entity, op.key, momentOf(op, scope));
      case 'edge':
        return fitsEdge(op, values) && this.holds(op, values[2] as Entity, momentOf(op, scope));
      case 'apply':
        if (values.some((each) => typeof each === 'string' && each.startsWith(UUID_MARK))) {
          throw new Unsupported('the text of a new UUID');
        }
        try {
          return op.fn.nulls !== 'any' && values.includes(null) ? null : op.fn.evaluate(values);
        } catch (error) {
          // Either the guard keeps Neo4j from getting here, or the interpreter will refuse the plan.
          if (error instanceof ValueError) return null;
          throw error;
        }
      default:
        throw new Unsupported(op.kind);
    }
  }

  /** The rows from which a value that several rows may write is taken, and the scope in which to read them. */
  optionsOf({ op, args }: Term, scope: Scope): { variables: readonly Term[]; guard: Term; value: Term; inner: Scope } {
    const options = op.kind === 'choice' ? op.choice.options : undefined;
    if (!options) throw new Unsupported((op.kind === 'choice' && op.choice.approximates) || 'a value that Neo4j picks');
    return { ...options, inner: scopeAt(scope.run, scope.now, [options.subject], [this.value(args[0], scope)]) };
  }

  /** A plan must work whichever row Neo4j takes last, so any fixed rule will do. */
  private chosen(term: Term, scope: Scope): Value {
    const { variables, guard, value, inner } = this.optionsOf(term, scope);
    const valueIn = (row: Value[]): Value => this.value(value, { ...inner, values: withRow(inner, variables, row) });
    return (
      this.rows(variables, guard, inner)
        .map(valueIn)
        .sort((a, b) => (literalKey(a) < literalKey(b) ? -1 : 1))[0] ?? null
    );
  }

  made(site: Site, row: Value[], run: Run): Entity {
    const key = `${site.id} ${keyOfRow(row)}`;
    let entity = run.made.get(key);
    if (!entity) {
      const scope = scopeAt(run, run.moments[0], site.parameters, row);
      const [from, to] = (site.ends ?? []).map((end) => this.value(end, scope) as GraphNode);
      entity = site.ends
        ? new Relationship(++lastId, site.labels[0], from, to, new Map())
        : new GraphNode(++lastId, new Map());
      run.made.set(key, entity);
      origins.set(entity, { run, site, row });
    }
    return entity;
  }

  holds(op: StateOp, entity: Entity, moment: Moment): boolean {
    for (let at: Moment | undefined = moment; at?.touched.has(entity); at = at.previous) {
      if (!at.subjects.has(entity)) continue;
      const truth = at.update ? truthAfter(at.update, op) : op.kind === 'alive' || undefined;
      if (truth !== undefined) return truth;
    }
    return isStored(entity) && (op.kind !== 'label' || entity.labels.has(op.label));
  }

  property(entity: Entity, key: string, moment: Moment): Value {
    const isMade = origins.has(entity);
    for (let at: Moment | undefined = moment; at && (isMade || at.touched.has(entity)); at = at.previous) {
      const applies = at.update?.kind === 'create' ? isBirthOf(at, entity) : at.subjects.has(entity);
      const written = applies && at.update && valueWritten(at.update, sortOf(entity), key);
      if (!written) continue;
      const known = this.properties.get(at) ?? new Map<string, Value>();
      const name = `${entity.id} ${key}`;
      if (!known.has(name)) this.properties.set(at, known.set(name, this.value(written, scopeFor(at, entity))));
      return known.get(name) as Value;
    }
    return entity.properties.get(key) ?? null;
  }

  rows(variables: readonly Term[], formula: Term, scope: Scope, observer?: Observer): Value[][] {
    const rows = new Map<string, Value[]>();
    const keep = (): boolean => {
      const row = variables.map((each) => scope.values.get(each) ?? null);
      return !rows.set(keyOfRow(row), row);
    };
    this.search(this.planner.joinFor(variables, formula), scope, keep, observer);
    return [...rows.values()];
  }

  /** Stops, with the row's values left in the scope, as soon as `found` returns true. */
  search(join: Join, scope: Scope, found: () => boolean, observer?: Observer): boolean {
    const { tests, source, then, branches } = join;
    for (const test of tests) if (!this.value(test, scope)) return (observer?.failed(test), false);
    if (branches) return branches.some((branch) => this.search(branch, scope, found, observer));
    if (!source) return found();
    observer?.scanned(source);
    const binds = source.kind === 'atom' ? source.atom.args : [source.variable];
    for (const candidate of this.candidates(source, scope)) {
      const row =
        binds.length === 3
          ? [(candidate as Relationship).start, (candidate as Relationship).end, candidate]
          : [candidate];
      binds.forEach((term, index) => source.open.includes(term) && scope.values.set(term, row[index]));
      if (this.search(then as Join, scope, found, observer)) return true;
    }
    return false;
  }

  /** The values of an edge's arguments, where the search has them. */
  knownArguments({ atom, open }: Source & { kind: 'atom' }, scope: Scope): (Value | undefined)[] {
    return atom.args.map((arg) => (open.includes(arg) ? undefined : this.value(arg, scope)));
  }

  /** All that fit at the start, and all that the plan has touched since. The tests sort them out. */
  private candidates(source: Source, scope: Scope): Iterable<Value> {
    if (source.kind === 'same') return [this.value(source.other, scope)];
    const { sort } = source.kind === 'atom' ? (source.atom.args.at(-1) as Term) : source.variable;
    if (sort !== 'node' && sort !== 'relationship') throw new Unsupported('the items of a list');
    const op = source.kind === 'all' ? undefined : (source.atom.op as StateOp);
    const moment = op ? momentOf(op, scope) : (scope.run.moments.at(-1) as Moment);
    const sought = source.kind === 'value' ? this.value(source.other, scope) : undefined;
    const joined = (stored: Entity[]): Iterable<Value> =>
      moment.touched.size === 0 || (source.kind !== 'all' && sought !== null && !this.planner.mayChange(source.atom))
        ? stored
        : new Set([...stored, ...[...moment.touched].filter((each) => sortOf(each) === sort)]);
    if (op?.kind === 'property' && sought !== null) return joined(this.start.holding(sort, op.key, sought as Value));
    if (op?.kind === 'label') return joined(this.start.labelled(sort, op.label));
    if (op?.kind !== 'edge' || source.kind !== 'atom') return [...joined(this.start.all(sort)), null];
    const [from, to, relationship] = this.knownArguments(source, scope) as [GraphNode?, GraphNode?, Relationship?];
    if ([from, to, relationship].includes(null as never)) return [];
    if (relationship) return [relationship];
    const end = from && to && to.relationships.size < from.relationships.size ? to : (from ?? to);
    if (!end) return joined(op.type === undefined ? this.start.all(sort) : this.start.labelled(sort, op.type));
    return [...end.relationships, ...(moment.added.get(end) ?? [])].filter((each) =>
      fitsEdge(op, [from ?? each.start, to ?? each.end, each]),
    );
  }
}

export const withRow = ({ values }: Scope, variables: readonly Term[], row: Value[]): Map<Term, Value> =>
  new Map([...values, ...variables.map((each, index): [Term, Value] => [each, row[index]])]);

/** What no update can change about an edge. */
export const fitsEdge = ({ type }: StateOp & { kind: 'edge' }, [from, to, relationship]: Value[]): boolean =>
  relationship instanceof Relationship &&
  relationship.start === from &&
  relationship.end === to &&
  (type ?? relationship.type) === relationship.type;
