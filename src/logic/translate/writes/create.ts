// Translates CREATE: each node and relationship of the pattern is a site that makes one element for each row.
import { Unsupported } from '../../../base/errors';
import type { ClauseOf, PathPattern } from '../../../language/cypher/ast';
import { anyMeet, symbolsWritten } from '../../terms/action';
import { created } from '../../terms/atoms';
import { anyOf } from '../../terms/boolean';
import { nextId, type Site, type Term, TRUE } from '../../terms/term';
import { Evaluator } from '../reads/expression';
import { namesOf } from '../reads/names';
import type { ElementPattern, Match } from '../reads/pattern';
import { asEntity } from '../symbolic/entities';
import { isStructural, symbolsRead } from '../symbolic/footprint';
import { severalRows, someRow } from '../symbolic/rows';
import {
  type EntityValue,
  filtered,
  isNullEntity,
  oneOf,
  type Rows,
  type Symbolic,
  withVariable,
} from '../symbolic/symbolic';
import { mapWrites, type RowWrites } from './row-writes';
import { setLabels } from './set';
import type { Writer } from './writer';

/** How MERGE creates: with the property maps that it has evaluated, on behalf of more rows than it creates for. */
export interface Merging {
  properties: Map<ElementPattern, Symbolic>;
  askingRows: Rows;
  isOneNode: boolean;
}

export function createElement(
  shape: Pick<Site, 'sort' | 'labels' | 'ends'>,
  writes: RowWrites | undefined,
  rows: Rows,
  writer: Writer,
  merging?: Merging,
): EntityValue {
  const properties = { keys: writes ? writes.keys : [], valueOf: (key: string) => writes?.of(key)?.value };
  const site: Site = {
    ...shape,
    id: nextId(),
    time: writer.time,
    parameters: rows.variables,
    when: rows.guard,
    properties,
  };
  const target = created(site, rows.variables);
  writer.updates.push({ kind: 'create', site });
  const span = writer.span;
  const mergedKeys = merging && properties.keys;
  writer.events.push({
    kind: 'create',
    site,
    mergedKeys,
    isLookedUp: merging?.isOneNode,
    rows: merging?.askingRows ?? rows,
    target,
    span,
    before: site.time,
    after: writer.time,
  });
  return {
    kind: 'entity',
    term: target,
    nullable: false,
    ends: shape.ends,
    types: shape.ends && shape.labels,
    seenAt: writer.time,
  };
}

/** Turns the variables that the path only refers to into plain nodes, which must not be null. */
export function bindEndpoints(path: PathPattern, input: Rows, writer: Writer): [Rows, EntityValue[]] {
  let rows = input;
  const ends: EntityValue[] = [];
  for (const { variable } of path.nodes) {
    const value = rows.scope.get(variable ?? ' ');
    if (!value) continue;
    const [entity, extended] = asEntity(value, rows, 'node', writer.reader);
    rows = withVariable(extended, variable, entity);
    ends.push(entity);
  }
  writer.abortIf('null-endpoint', someRow(rows, anyOf(ends.map(isNullEntity))));
  return [rows, ends];
}

export function createPath(path: PathPattern, input: Rows, writer: Writer, merging?: Merging): Match {
  let rows = input;
  const entities = new Map<ElementPattern, EntityValue>();
  const create = (pattern: ElementPattern, ends?: [Term, Term]): Term => {
    const evaluator = new Evaluator(writer.reader, rows);
    const given = merging?.properties.get(pattern) ?? (pattern.properties && evaluator.value(pattern.properties));
    const writes = given && mapWrites(given, false, evaluator);
    const make = (labels: string[], when: Term): EntityValue =>
      createElement({ sort: pattern.kind, labels, ends }, writes, filtered(rows, when), writer, merging);
    const names = namesOf(pattern.labels, ends ? 'types' : 'labels', evaluator);
    const fixed = names.filter(({ when }) => when === TRUE);
    const computed = names.filter(({ when }) => when !== TRUE);
    if (merging && computed.length > 0) throw new Unsupported('MERGE with a computed label or type');
    const cases =
      ends && computed.length > 0
        ? names.map(({ name, when }) => ({ when, value: make([name], when) }))
        : [
            {
              when: TRUE,
              value: make(
                fixed.map(({ name }) => name),
                TRUE,
              ),
            },
          ];
    const [{ value: entity }] = cases;
    if (!ends) setLabels(computed, true, entity.term, rows, writer);
    entities.set(pattern, entity);
    rows = withVariable(rows, pattern.variable, oneOf(cases));
    return entity.term;
  };
  const nodes = path.nodes.map(
    (pattern) => (rows.scope.get(pattern.variable ?? ' ') as EntityValue | undefined)?.term ?? create(pattern),
  );
  path.relationships.forEach((pattern, index) => {
    const [left, right] = nodes.slice(index, index + 2);
    create(pattern, pattern.direction === 'left' ? [right, left] : [left, right]);
  });
  if (path.variable) rows = withVariable(rows, path.variable, new Evaluator(writer.reader, rows).unknown('a path'));
  return { rows, entities };
}

export function translateCreate(clause: ClauseOf<'create'>, input: Rows, writer: Writer): Rows {
  const start = writer.time;
  const rows = clause.patterns.reduce(
    (current, path) => createPath(path, bindEndpoints(path, current, writer)[0], writer).rows,
    input,
  );
  const looksAtGraph = [...symbolsRead(clause)].filter(isStructural);
  if (anyMeet(looksAtGraph, writer.updates.slice(start).flatMap(symbolsWritten))) {
    const seesCreation = writer.time > start + 1 ? someRow(input, TRUE) : severalRows(input);
    writer.doubtIf('a CREATE whose properties depend on what it creates', seesCreation);
  }
  return rows;
}
