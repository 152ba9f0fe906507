// Translates CREATE: each node and relationship of the pattern is a site that makes one element for each row.
import { Unsupported } from '../../../base/errors';
import type { ClauseOf, PathPattern } from '../../../language/cypher/ast';
import { anyMeet } from '../../terms/action';
import { created } from '../../terms/atoms';
import { anyOf } from '../../terms/boolean';
import { nextId, type Site, type Term, TRUE } from '../../terms/term';
import { namingsOf } from '../reads/names';
import type { ElementPattern, PatternRows } from '../reads/pattern';
import { oneOf } from '../symbolic/cases';
import { bindEntity } from '../symbolic/entities';
import { isStructural, symbolsRead } from '../symbolic/footprint';
import { inArrowOrder } from '../symbolic/paths';
import { bindingOf, filtered, type Rows, severalRows, someRow, withBinding } from '../symbolic/rows';
import { type EntityValue, isNullEntity, type Symbolic } from '../symbolic/symbolic';
import { mapWrites, type RowWrites } from './row-writes';
import { setLabels } from './set-labels';
import type { Writer } from './writer';

/** How MERGE creates: with the property maps that it has evaluated, on behalf of more rows than it creates for. */
export interface Merging {
  properties: Map<ElementPattern, Symbolic>;
  askingRows: Rows;
  isOneNode: boolean;
}

export function translateCreate(clause: ClauseOf<'create'>, input: Rows, writer: Writer): Rows {
  const start = writer.time;
  let rows = input;
  for (const path of clause.patterns) {
    const bound = bindEndpoints(path, rows, writer);
    rows = createPath(path, bound.rows, writer).rows;
  }
  const looksAtGraph = [...symbolsRead(clause)].filter(isStructural);
  if (anyMeet(looksAtGraph, writer.written(start))) {
    // With one site, a row can only see what another row has created.
    const hasSeveralUpdates = writer.time > start + 1;
    const seesCreation = hasSeveralUpdates ? someRow(input, TRUE) : severalRows(input);
    writer.doubtIf('a CREATE whose properties depend on what it creates', seesCreation);
  }
  return rows;
}

/** Turns the variables that the path only refers to into plain nodes, which must not be null. */
export function bindEndpoints(path: PathPattern, input: Rows, writer: Writer): { rows: Rows; ends: EntityValue[] } {
  let rows = input;
  const ends: EntityValue[] = [];
  for (const { variable } of path.nodes) {
    const value = bindingOf(rows, variable);
    if (!value) continue;
    const bound = bindEntity(value, rows, 'node', writer.reader);
    rows = withBinding(bound.rows, variable, bound.entity);
    ends.push(bound.entity);
  }
  writer.abortIf('null-endpoint', someRow(rows, anyOf(ends.map(isNullEntity))));
  return { rows, ends };
}

/** `input` comes from `bindEndpoints`. The result lists only the parts that are created. */
export function createPath(path: PathPattern, input: Rows, writer: Writer, merging?: Merging): PatternRows {
  let rows = input;
  const entities = new Map<ElementPattern, EntityValue>();
  const create = (pattern: ElementPattern, ends?: [Term, Term]): Term => {
    const cases = createPart(pattern, ends, rows, writer, merging);
    const entity = cases[0].value;
    entities.set(pattern, entity);
    rows = withBinding(rows, pattern.variable, oneOf(cases));
    return entity.term;
  };
  const nodes = path.nodes.map((pattern) => {
    const known = bindingOf(rows, pattern.variable);
    return known?.kind === 'entity' ? known.term : create(pattern);
  });
  for (const [index, pattern] of path.relationships.entries()) {
    create(pattern, inArrowOrder(pattern, nodes[index], nodes[index + 1]));
  }
  if (path.variable) rows = withBinding(rows, path.variable, writer.evaluator(rows).unknownCompound('a path'));
  return { rows, entities };
}

/** One case, unless it is a relationship of a computed type. That has a site for each type that it may have. */
function createPart(
  pattern: ElementPattern,
  ends: [Term, Term] | undefined,
  rows: Rows,
  writer: Writer,
  merging?: Merging,
): { when: Term; value: EntityValue }[] {
  const evaluator = writer.evaluator(rows);
  const properties = merging?.properties.get(pattern) ?? (pattern.properties && evaluator.value(pattern.properties));
  const writes = properties && mapWrites(properties, evaluator);
  const create = (labels: string[], when: Term): EntityValue =>
    createElement({ sort: pattern.kind, labels, ends }, writes, filtered(rows, when), writer, merging);

  const isNode = pattern.kind === 'node';
  const namings = namingsOf(pattern.labels, isNode ? 'labels' : 'types', evaluator);
  const fixed = namings.filter(({ when }) => when === TRUE).map(({ name }) => name);
  const computed = namings.filter(({ when }) => when !== TRUE);
  if (computed.length > 0 && merging) throw new Unsupported('MERGE with a computed label or type');
  if (computed.length > 0 && !isNode) return namings.map(({ name, when }) => ({ when, value: create([name], when) }));
  const entity = create(fixed, TRUE);
  setLabels(computed, true, { rows, target: entity.term }, writer);
  return [{ when: TRUE, value: entity }];
}

/** Adds a site. */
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
  writer.events.push({
    kind: 'create',
    site,
    mergedKeys: merging ? properties.keys : undefined,
    isLookedUp: merging?.isOneNode,
    rows: merging?.askingRows ?? rows,
    target,
    span: writer.span,
    before: site.time,
    after: writer.time,
  });
  return {
    kind: 'entity',
    term: target,
    nullable: false,
    ends: shape.ends,
    types: shape.sort === 'relationship' ? shape.labels : undefined,
    seenAt: writer.time,
  };
}
