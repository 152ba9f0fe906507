// The value of a term of the logic at a moment of a plan. Throws Unsupported for what has no exact model.
import { Unsupported } from '../../../base/errors';
import { byObject } from '../../../base/remembering';
import { type Entity, GraphNode, Relationship } from '../../../interpreter/store/graph';
import { atMost, groupingKey, lessThan } from '../../../language/values/compare';
import type { PureFunction } from '../../../language/values/functions';
import { printValue } from '../../../language/values/print';
import { literalKey, Reference, typeOf, type Value, ValueError } from '../../../language/values/value';
import type { Update } from '../../../logic/terms/action';
import { opened } from '../../../logic/terms/rewrite';
import { FALSE, type Ordering, type Site, type StateOp, type Term, TRUE } from '../../../logic/terms/term';
import { fitsEdge, type MatchedGraph, Matcher, type Visitor } from '../../../prover/matching/matcher';
import type { EdgeSource, Scan } from '../../../prover/matching/sources';
import type { Changeable } from './changeable';
import {
  births,
  isBirthOf,
  isStored,
  lastMomentOf,
  type Moment,
  momentOf,
  type MomentScope,
  scopeAt,
  scopeFor,
  sortOf,
  type StepRun,
  withRow,
} from './moment';
import type { StartIndex } from './start-index';
import { type RowSet, truthAfter, valueWritten } from './updates';

/** No stored text starts like this. */
const UUID_MARK = '\0uuid ';

export const isNewUuid = (value: Value | undefined): boolean =>
  typeof value === 'string' && value.startsWith(UUID_MARK);

/** The rows that an `exists` or a `count` is about. */
export const rowsUnder = byObject((quantifier: Term): RowSet => {
  const [variables, formula] = opened(quantifier);
  return { variables, formula };
});

export const areEqual = (a: Value, b: Value): boolean =>
  typeof a === 'string' || a === null || a instanceof Reference ? a === b : groupingKey(a) === groupingKey(b);

function areOrdered(operator: Ordering, a: Value, b: Value): boolean {
  if (a === null || b === null) return false;
  const result = operator.endsWith('=') ? atMost(a, b) : lessThan(a, b);
  return result === !operator.startsWith('!');
}

function called(fn: PureFunction, args: Value[]): Value {
  if (args.some(isNewUuid)) throw new Unsupported('the text of a new UUID');
  if (fn.nulls !== 'any' && args.includes(null)) return null;
  try {
    return fn.evaluate(args);
  } catch (error) {
    // Either the guard keeps Neo4j from getting here, or the interpreter will refuse the plan.
    if (error instanceof ValueError) return null;
    throw error;
  }
}

const keyOfRow = (row: Value[]): string =>
  row.map((each) => (each instanceof Reference ? each.identity : printValue(each))).join();

function withTouched(stored: Entity[], sort: string, { touched }: Moment): Iterable<Entity> {
  if (touched.size === 0) return stored;
  return new Set([...stored, ...[...touched].filter((each) => sortOf(each) === sort)]);
}

const FIRST_ROW: Visitor = { found: () => true };

/** Far above the id of anything stored. */
let lastId = 2 ** 40;

export class MomentEvaluator implements MatchedGraph<MomentScope> {
  /** Counts the terms that it has read. */
  work = 0;
  readonly matcher: Matcher<MomentScope>;
  private readonly writtenValues = new WeakMap<Moment, Map<string, Value>>();

  constructor(
    private readonly start: StartIndex,
    private readonly changeable: Changeable,
  ) {
    this.matcher = new Matcher(this, changeable);
  }

  value(term: Term, scope: MomentScope): Value {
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
        return this.value(this.value(args[0], scope) ? args[1] : args[2], scope);
      case 'exists':
        return this.findRow(rowsUnder(term), scope);
      case 'count':
        return BigInt(this.rows(rowsUnder(term), scope).length);
      case 'choice':
        return this.chosen(term, scope);
      case 'alive':
      case 'label': {
        const node = this.value(args[0], scope);
        return node !== null && this.holds(op, node as Entity, momentOf(op, scope));
      }
      default: {
        const values = args.map((arg) => this.value(arg, scope));
        return this.applied(term, values, scope);
      }
    }
  }

  /** For the terms that need the `values` of all their arguments. */
  private applied({ op, args }: Term, values: Value[], scope: MomentScope): Value {
    const [a, b] = values;
    switch (op.kind) {
      case 'same':
        return args[0].sort === 'value' ? literalKey(a) === literalKey(b) : a === b;
      case 'equal':
        return areEqual(a, b);
      case 'compare':
        return areOrdered(op.operator, a, b);
      case 'hasType':
        return typeOf(a) === op.type && (!op.items || (a as Value[]).every((item) => typeOf(item) === op.items));
      case 'sum':
        return (values as bigint[]).reduce((total, each) => total + each, 0n);
      case 'uuid':
        return `${UUID_MARK}${scope.run.index} ${op.source} ${keyOfRow(values)}`;
      case 'created':
        return this.made(op.site, values, scope.run);
      case 'argument': {
        const birth = a === null ? undefined : births.get(a as Entity);
        return birth?.site === op.site && birth.run === scope.run ? birth.row[op.index] : null;
      }
      case 'property':
        return a === null ? null : this.property(a as Entity, op.key, momentOf(op, scope));
      case 'edge':
        return fitsEdge(op, a, b, values[2]) && this.holds(op, values[2] as Entity, momentOf(op, scope));
      case 'apply':
        return called(op.fn, values);
      default:
        throw new Unsupported(op.kind);
    }
  }

  /** For a value that several rows may write: those rows, what each writes, and the scope in which to read both. */
  optionsOf({ op, args }: Term, scope: MomentScope): { writers: RowSet; value: Term; inner: MomentScope } {
    const choice = op.kind === 'choice' ? op.choice : undefined;
    if (!choice?.options) throw new Unsupported(choice?.approximates ?? 'a value that Neo4j picks');
    const { subject, variables, guard, value } = choice.options;
    const inner = scopeAt(scope.run, scope.now, [subject], [this.value(args[0], scope)]);
    return { writers: { variables, formula: guard }, value, inner };
  }

  /** A plan must work whichever row Neo4j takes last, so any fixed rule will do. */
  private chosen(term: Term, scope: MomentScope): Value {
    const { writers, value, inner } = this.optionsOf(term, scope);
    const values = this.rows(writers, inner).map((row) => this.value(value, withRow(inner, writers.variables, row)));
    values.sort((a, b) => (literalKey(a) < literalKey(b) ? -1 : 1));
    return values[0] ?? null;
  }

  /** What the site creates for this row. It is the same object each time. */
  made(site: Site, row: Value[], run: StepRun): Entity {
    const key = `${site.id} ${keyOfRow(row)}`;
    const known = run.made.get(key);
    if (known) return known;
    const scope = scopeAt(run, run.moments[0], site.parameters, row);
    const ends = site.ends?.map((end) => this.value(end, scope) as GraphNode);
    const id = ++lastId;
    const entity = ends
      ? new Relationship(id, site.labels[0], ends[0], ends[1], new Map())
      : new GraphNode(id, new Map());
    run.made.set(key, entity);
    births.set(entity, { run, site, row });
    return entity;
  }

  /** The latest update with a say in the atom decides it, or else the start does. */
  private holds(op: StateOp, entity: Entity, moment: Moment): boolean {
    for (let at: Moment | undefined = moment; at?.touched.has(entity); at = at.previous) {
      if (!at.subjects.has(entity)) continue;
      // A blank node is there from the start of the step that brings it.
      if (!at.update && op.kind === 'alive') return true;
      const truth = at.update && truthAfter(at.update, op);
      if (truth !== undefined) return truth;
    }
    return isStored(entity) && (op.kind !== 'label' || entity.labels.has(op.label));
  }

  private property(entity: Entity, key: string, moment: Moment): Value {
    const isMade = births.has(entity);
    for (let at: Moment | undefined = moment; at && (isMade || at.touched.has(entity)); at = at.previous) {
      const { update } = at;
      if (!update) continue;
      const applies = update.kind === 'create' ? isBirthOf(at, entity) : at.subjects.has(entity);
      if (!applies) continue;
      const written = valueWritten(update, sortOf(entity), key);
      if (written) return this.writtenValue(written, at, update, entity, key);
    }
    return entity.properties.get(key) ?? null;
  }

  private writtenValue(written: Term, at: Moment, update: Update, entity: Entity, key: string): Value {
    const values = this.writtenValues.get(at) ?? new Map<string, Value>();
    const name = `${entity.id} ${key}`;
    if (!values.has(name)) {
      values.set(name, this.value(written, scopeFor(at, update, entity)));
      this.writtenValues.set(at, values);
    }
    return values.get(name) as Value;
  }

  /** Says whether there is a row, and leaves the first in the scope. */
  findRow({ variables, formula }: RowSet, scope: MomentScope): boolean {
    return this.matcher.search(variables, formula, scope, FIRST_ROW);
  }

  /** Each row once. The observer sees how the search goes. */
  rows({ variables, formula }: RowSet, scope: MomentScope, observer?: Omit<Visitor, 'found'>): Value[][] {
    const rows = new Map<string, Value[]>();
    const found = (): boolean => {
      const row = variables.map((each) => scope.values.get(each) ?? null);
      rows.set(keyOfRow(row), row);
      return false;
    };
    this.matcher.search(variables, formula, scope, { found, failed: observer?.failed, scanned: observer?.scanned });
    return [...rows.values()];
  }

  condition(test: Term, scope: MomentScope): Term {
    return this.value(test, scope) ? TRUE : FALSE;
  }

  relationshipsAt(node: GraphNode, { op }: EdgeSource, scope: MomentScope): Iterable<Relationship> {
    const added = momentOf(op, scope).added.get(node);
    return added ? [...node.relationships, ...added] : node.relationships;
  }

  /** All that fit at the start, and all that the plan has touched since. The tests sort them out. */
  scan(source: Scan, scope: MomentScope): Iterable<Value> {
    const { start } = this;
    const sort = source.kind === 'edge' ? 'relationship' : source.variable.sort;
    if (sort !== 'node' && sort !== 'relationship') throw new Unsupported('the items of a list');
    if (source.kind === 'path') throw new Unsupported('a path');
    if (source.kind === 'all') return this.everything(sort, lastMomentOf(scope.run));
    const moment = momentOf(source.op, scope);
    let stored: Entity[];
    if (source.kind === 'value') {
      const sought = this.value(source.other, scope);
      if (sought === null) return this.everything(sort, moment);
      stored = start.holding(sort, source.op.key, sought);
    } else {
      const name = source.kind === 'label' ? source.op.label : source.op.type;
      stored = name === undefined ? start.all(sort) : start.labelled(sort, name);
    }
    return this.changeable.mayChange(source.atom) ? withTouched(stored, sort, moment) : stored;
  }

  private everything(sort: string, moment: Moment): Value[] {
    return [...withTouched(this.start.all(sort), sort, moment), null];
  }
}
