// Translates MERGE. Of the rows that find no match, the first with each key creates the pattern, and the rest match it.
import { Unsupported } from '../../../base/errors';
import type { ClauseOf, PathPattern } from '../../../language/cypher/ast';
import { descendants, elementsOf, findAll, fuseItems } from '../../../language/cypher/walk';
import { equal, isNull, property, same, sameTuple } from '../../terms/atoms';
import { and, anyOf, not, or } from '../../terms/boolean';
import { exists, existsDistinct, substitute } from '../../terms/rewrite';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { Evaluator } from '../reads/expression';
import { firstPerKey, restrictedTo, sameTerms } from '../reads/grouping';
import { type ElementPattern, type Match, matchPatterns } from '../reads/pattern';
import { arbitrary } from '../symbolic/reader';
import { severalRows, someOtherRow, someRow } from '../symbolic/rows';
import { type EntityValue, filtered, flat, type Rows, type Symbolic, variablesOf } from '../symbolic/symbolic';
import { Block } from './block';
import { bindEndpoints, createPath } from './create';
import { storedTerm } from './row-writes';
import { setGroup } from './set';
import type { WriteEvent, Writer } from './writer';

/** A value that cannot be stored is a type error, so each may be taken as flat. */
function evaluateProperties(pattern: PathPattern, evaluator: Evaluator): [Map<ElementPattern, Symbolic>, Term[]] {
  const properties = new Map<ElementPattern, Symbolic>();
  const values: Term[] = [];
  for (const element of elementsOf(pattern)) {
    if (!element.properties) continue;
    if (element.properties.kind !== 'map') throw new Unsupported('a parameter in place of the properties of MERGE');
    const entries = element.properties.entries.map(({ key, value }): [string, Symbolic] => {
      values.push(storedTerm(evaluator.value(value), evaluator));
      return [key, flat(values[values.length - 1])];
    });
    properties.set(element, { kind: 'map', entries: new Map(entries) });
  }
  return [properties, values];
}

/** Returns the rows that go on, and among them those for ON MATCH. */
function findOrCreate(clause: ClauseOf<'merge'>, rows: Rows, ends: EntityValue[], writer: Writer): [Rows, Rows] {
  const { pattern, onCreate } = clause;
  const [properties, values] = evaluateProperties(pattern, new Evaluator(writer.reader, rows));
  writer.abortIf('merge-null', someRow(rows, anyOf(values.map(isNull))));
  const search = (): Match => matchPatterns([pattern], { ...rows, guard: TRUE }, writer.plainReader, properties);
  const found = search();
  const added = found.rows.variables.slice(rows.variables.length);
  const isMissing = not(exists(added, found.rows.guard));

  // Only the variables that the pattern and ON CREATE use tell one creation from another.
  const nodes = ends.map(({ term }) => term);
  const mentioned = descendants(onCreate).flatMap(
    (node) => ('variable' in node ? node.variable : node.kind === 'variable' ? node.name : []) ?? [],
  );
  const used = [
    ...[...nodes, ...values].flatMap(({ free }) => free),
    ...mentioned.flatMap((name) => variablesOf(rows.scope.get(name))),
  ];
  const candidates = restrictedTo(filtered(rows, isMissing), used);
  const isSymmetric =
    pattern.relationships.length === 1 && pattern.relationships[0].direction === 'either' && nodes.length === 2;
  const sameKey = (onOther: (term: Term) => Term): Term =>
    and(
      or(sameTerms(nodes)(onOther), isSymmetric ? sameTuple(nodes.map(onOther), nodes.toReversed()) : FALSE),
      sameTerms(values)(onOther),
    );
  const identifying = [...nodes, ...values.filter(({ op }) => op.kind === 'choice' && op.choice.isInjective)];
  const isKeyWhole =
    candidates.variables.every((each) => identifying.some(({ free }) => free.includes(each))) &&
    (!isSymmetric || candidates.variables.length === 0);
  const creators = isKeyWhole ? candidates : firstPerKey(candidates, sameKey);

  const creation = createPath(pattern, creators, writer, {
    properties,
    askingRows: filtered(rows, creators.guard),
    isOneNode: pattern.relationships.length === 0,
  });
  const isCreation = (entities: Match['entities'], onCreator: (term: Term) => Term): Term =>
    and(
      ...[...creation.entities].map(([element, { term }]) =>
        same((entities.get(element) as EntityValue).term, onCreator(term)),
      ),
    );
  const viaCreation = (entities: Match['entities']): Term =>
    isKeyWhole
      ? and(
          isMissing,
          isCreation(entities, (term) => term),
        )
      : someOtherRow(creators, (onOther) => and(sameKey(onOther), isCreation(entities, onOther)));
  const output = { ...found.rows, guard: and(rows.guard, or(found.rows.guard, viaCreation(found.entities))) };

  if (pattern.relationships.length > 1 || (pattern.relationships[0]?.direction === 'either' && nodes.length === 0)) {
    // What one row creates can complete a match for another row, in a way that no row created.
    const later = search();
    const earlier = substitute(found.rows.guard, added, later.rows.variables.slice(rows.variables.length));
    const isUnforeseen = exists(
      later.rows.variables,
      and(rows.guard, later.rows.guard, not(earlier), not(viaCreation(later.entities))),
    );
    writer.doubtIf('a MERGE of a path that one row can complete for another', and(isUnforeseen, severalRows(rows)));
  }
  for (const group of onCreate.flatMap(fuseItems)) setGroup(group, creation.rows, writer);

  if (clause.onMatch.length === 0) return [output, filtered(output, FALSE)];
  const others = rows.variables.filter((each) => !creators.variables.includes(each));
  const sharesCreation = and(
    existsDistinct(2, others, rows.guard),
    arbitrary(writer.plainReader, 'bool', 'which row of a MERGE creates', rows.variables),
  );
  return [output, filtered(output, or(not(creators.guard), sharesCreation))];
}

/** The values that a MERGE looks for may themselves be read from something that its ON MATCH writes. */
function doubtChangingKeys(pattern: PathPattern, rows: Rows, events: WriteEvent[], writer: Writer): void {
  const changes: Term[] = [];
  const intercept = (key: string, entity: Term): undefined => {
    for (const event of events) {
      const { target } = event;
      if (event.kind !== 'properties' || target.op.kind === 'created' || target.sort !== entity.sort) continue;
      const write = event.write(key);
      const isKnown = entity.free.every((each) => rows.variables.includes(each));
      const differs = write && and(write.applies, not(equal(write.value, property(key, target, event.before))));
      if (differs) changes.push(someRow(event.rows, and(isKnown ? same(target, entity) : TRUE, differs)));
    }
  };
  evaluateProperties(pattern, new Evaluator({ ...writer.plainReader, intercept }, rows));
  writer.doubtIf('a MERGE whose ON MATCH changes the values that it looks for', anyOf(changes));
}

export function translateMerge(clause: ClauseOf<'merge'>, input: Rows, writer: Writer): Rows {
  // Neo4j computes the pattern once to look for it, and again to create it.
  if (findAll(clause.pattern, 'call').some(({ name }) => /^rand$|random(?!uuid)|realtime/.test(name))) {
    throw new Unsupported('MERGE on a random value');
  }
  const [rows, ends] = bindEndpoints(clause.pattern, input, writer);
  const onMatch = clause.onMatch.flatMap(fuseItems);
  const block = new Block(writer, rows, onMatch.length > 1);
  const firstEvent = writer.events.length;
  const isNew = (name: string): boolean => !rows.scope.has(name);
  const output = block.run(() => {
    const [merged, matched] = findOrCreate(clause, rows, ends, writer);
    for (const group of onMatch) block.repeating(() => setGroup(group, matched, writer));
    return merged;
  });
  // Neo4j runs ON MATCH while it is still looking for matches, so even one row can change what it goes on to find.
  const writesElsewhere = onMatch.some(([{ target }]) => target.kind !== 'variable' || !isNew(target.name));
  const hasSeveralMatches = onMatch.length > 1 || (onMatch.length > 0 && clause.pattern.relationships.length > 0);
  block.finish(clause, 'a MERGE', () => (writesElsewhere ? TRUE : severalRows(hasSeveralMatches ? output : rows)));
  if (onMatch.length > 0) doubtChangingKeys(clause.pattern, rows, writer.events.slice(firstEvent), writer);
  return output;
}
