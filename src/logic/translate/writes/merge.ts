// Translates MERGE. Of the rows that find no match, the first with each key creates the pattern, and the rest match it.
import { Unsupported } from '../../../base/errors';
import type { ClauseOf, PathPattern, SetItem } from '../../../language/cypher/ast';
import { elementsOf, findAll, fuseItems } from '../../../language/cypher/walk';
import { isNull, same, sameTuple } from '../../terms/atoms';
import { allOf, and, anyOf, not, or } from '../../terms/boolean';
import { exists, existsDistinct, substitute } from '../../terms/rewrite';
import { FALSE, type Term, TRUE } from '../../terms/term';
import type { Evaluator } from '../reads/evaluator';
import { evaluatorFor } from '../reads/expression';
import { agreeOn, firstPerKey } from '../reads/grouping';
import { type ElementPattern, matchPatterns, type PatternRows } from '../reads/pattern';
import { arbitrary } from '../symbolic/reader';
import { isUnstorable } from '../symbolic/refusals';
import {
  filtered,
  type OnOther,
  restrictedTo,
  type Rows,
  severalRows,
  someOtherRow,
  someRow,
  variablesBeyond,
} from '../symbolic/rows';
import { type EntityValue, flat, type Symbolic } from '../symbolic/symbolic';
import { variablesOf } from '../symbolic/variables';
import { Block } from './block';
import { bindEndpoints, createPath } from './create';
import { changesProperty, isCreated, type WriteEvent } from './events';
import { storedTerm } from './row-writes';
import { setGroup } from './set';
import { variablesNamed } from './variable-use';
import type { Writer } from './writer';

/** What a row looks for. */
interface Sought {
  pattern: PathPattern;
  /** The nodes of the pattern that the row has already. With the `values`, they are its key. */
  nodes: Term[];
  /** The values in all the `properties`. */
  values: Term[];
  properties: Map<ElementPattern, Symbolic>;
}

/** The rows that create the pattern. */
interface Creators {
  rows: Rows;
  /** Whether no two of the rows that may create have the same key, so that each of them does. */
  isKeyWhole: boolean;
}

const RANDOM_FUNCTIONS = /^rand$|random(?!uuid)|realtime/;

export function translateMerge(clause: ClauseOf<'merge'>, input: Rows, writer: Writer): Rows {
  const { pattern } = clause;
  // Neo4j computes the pattern once to look for it, and again to create it.
  if (findAll(pattern, 'call').some(({ name }) => RANDOM_FUNCTIONS.test(name))) {
    throw new Unsupported('MERGE on a random value');
  }
  const { rows, ends } = bindEndpoints(pattern, input, writer);
  const onMatch = clause.onMatch.flatMap(fuseItems);
  const block = new Block(writer, rows, { repeatsWithinRow: onMatch.length > 1 });
  const output = block.run(() => {
    const { merged, matched } = findOrCreate(clause, rows, ends, writer);
    for (const group of onMatch) block.runSet(() => setGroup(group, matched, writer));
    return merged;
  });

  // Neo4j runs ON MATCH while it is still looking for matches, so even one row can change what it goes on to find.
  const writesElsewhere = onMatch.some(([{ target }]) => target.kind !== 'variable' || rows.scope.has(target.name));
  const countsEachMatch = onMatch.length > 1 || (onMatch.length > 0 && pattern.relationships.length > 0);
  const repeats = (): Term => (writesElsewhere ? TRUE : severalRows(countsEachMatch ? output : rows));
  block.doubtInterference(clause, 'a MERGE', repeats);
  if (onMatch.length > 0) doubtChangingKeys(pattern, rows, block.events, writer);
  return output;
}

/** Returns the rows that go on, and among them those for ON MATCH. */
function findOrCreate(
  { pattern, onCreate, onMatch }: ClauseOf<'merge'>,
  rows: Rows,
  ends: EntityValue[],
  writer: Writer,
): { merged: Rows; matched: Rows } {
  const nodes = ends.map(({ term }) => term);
  const sought: Sought = { pattern, nodes, ...evaluateProperties(pattern, writer.evaluator(rows)) };
  writer.abortIf('merge-null', someRow(rows, anyOf(sought.values.map(isNull))));

  const found = search(sought, rows, writer);
  const added = found.rows.variables.slice(rows.variables.length);
  const findsNothing = not(exists(added, found.rows.guard));
  const creators = creatorsAmong(rows, findsNothing, sought, onCreate);
  const creation = createPath(pattern, creators.rows, writer, {
    properties: sought.properties,
    askingRows: filtered(rows, creators.rows.guard),
    isOneNode: pattern.relationships.length === 0,
  });

  /** Whether a match is what was created for the key of its row. */
  const isCreation = (match: PatternRows): Term => {
    if (creators.isKeyWhole) return and(findsNothing, isMadeBy(match, creation));
    return someOtherRow(creators.rows, (onOther) => and(sameKey(sought, onOther), isMadeBy(match, creation, onOther)));
  };
  const merged = { ...found.rows, guard: and(rows.guard, or(found.rows.guard, isCreation(found))) };

  if (mayBeCompletedByOthers(sought)) {
    const later = search(sought, rows, writer);
    const wasFound = substitute(found.rows.guard, added, later.rows.variables.slice(rows.variables.length));
    const isUnforeseen = and(rows.guard, later.rows.guard, not(wasFound), not(isCreation(later)));
    const someUnforeseen = exists(later.rows.variables, isUnforeseen);
    writer.doubtIf('a MERGE of a path that one row can complete for another', and(someUnforeseen, severalRows(rows)));
  }
  for (const group of onCreate.flatMap(fuseItems)) setGroup(group, creation.rows, writer);
  const runsOnMatch = onMatch.length > 0 ? doesNotCreate(rows, creators.rows, writer) : FALSE;
  return { merged, matched: filtered(merged, runsOnMatch) };
}

/** Neo4j fails on a value that cannot be stored, so each may be taken as flat. */
function evaluateProperties(pattern: PathPattern, evaluator: Evaluator): Pick<Sought, 'properties' | 'values'> {
  const properties = new Map<ElementPattern, Symbolic>();
  const values: Term[] = [];
  for (const part of elementsOf(pattern)) {
    if (!part.properties) continue;
    if (part.properties.kind !== 'map') throw new Unsupported('a parameter in place of the properties of MERGE');
    const entries = new Map<string, Symbolic>();
    for (const { key, value } of part.properties.entries) {
      const given = evaluator.value(value);
      evaluator.failsIf(() => isUnstorable(given, evaluator.row));
      const stored = storedTerm(given, evaluator);
      values.push(stored);
      entries.set(key, flat(stored));
    }
    properties.set(part, { kind: 'map', entries });
  }
  return { properties, values };
}

/** The matches in the graph as it is now. Their guard leaves out that of `rows`. */
function search({ pattern, properties }: Sought, rows: Rows, writer: Writer): PatternRows {
  return matchPatterns([pattern], evaluatorFor(writer.plainReader, { ...rows, guard: TRUE }), properties);
}

const isOneUndirectedHop = ({ relationships }: PathPattern): boolean =>
  relationships.length === 1 && relationships[0].direction === 'either';

/** Whether a row with its two nodes swapped looks for the same. */
const isSymmetric = ({ pattern, nodes }: Sought): boolean => isOneUndirectedHop(pattern) && nodes.length === 2;

/** What one row creates can complete a match for another row, in a way that no row created. */
const mayBeCompletedByOthers = ({ pattern, nodes }: Sought): boolean =>
  pattern.relationships.length > 1 || (isOneUndirectedHop(pattern) && nodes.length === 0);

function sameKey(sought: Sought, onOther: OnOther): Term {
  const { nodes, values } = sought;
  const sameNodes = agreeOn(nodes)(onOther);
  const swappedNodes = isSymmetric(sought) ? sameTuple(nodes.map(onOther), nodes.toReversed()) : FALSE;
  return and(or(sameNodes, swappedNodes), agreeOn(values)(onOther));
}

function keyIdentifiesRow(sought: Sought, { variables }: Rows): boolean {
  if (isSymmetric(sought)) return variables.length === 0;
  const injective = sought.values.filter(({ op }) => op.kind === 'choice' && op.choice.isInjective);
  const fixed = [...sought.nodes, ...injective].flatMap(({ free }) => free);
  return variables.every((each) => fixed.includes(each));
}

function creatorsAmong(rows: Rows, findsNothing: Term, sought: Sought, onCreate: SetItem[][]): Creators {
  // Only the variables that the pattern and ON CREATE use tell one creation from another.
  const inKey = [...sought.nodes, ...sought.values].flatMap(({ free }) => free);
  const inActions = variablesNamed(onCreate).flatMap((name) => variablesOf(rows.scope.get(name)));
  const candidates = restrictedTo(filtered(rows, findsNothing), [...inKey, ...inActions]);
  if (keyIdentifiesRow(sought, candidates)) return { rows: candidates, isKeyWhole: true };
  return { rows: firstPerKey(candidates, (onOther) => sameKey(sought, onOther)), isKeyWhole: false };
}

/** Whether the parts of a match are those that one row creates: its own, unless `onCreator` leads to another. */
function isMadeBy(match: PatternRows, creation: PatternRows, onCreator: OnOther = (term) => term): Term {
  const matched = (part: ElementPattern): Term => (match.entities.get(part) as EntityValue).term;
  return allOf([...creation.entities].map(([part, { term }]) => same(matched(part), onCreator(term))));
}

/** One creator may stand for several rows. All but one of those match, and any may be that one. */
function doesNotCreate(rows: Rows, creators: Rows, writer: Writer): Term {
  const isOneOfSeveral = existsDistinct(2, variablesBeyond(rows, creators), rows.guard);
  const comesLater = arbitrary(writer.plainReader, 'bool', 'which row of a MERGE creates', rows.variables);
  const leavesItToAnother = and(isOneOfSeveral, comesLater);
  return or(not(creators.guard), leavesItToAnother);
}

/** The values that a MERGE looks for may themselves be read from something that its ON MATCH writes. */
function doubtChangingKeys(pattern: PathPattern, rows: Rows, events: WriteEvent[], writer: Writer): void {
  const writes = events.filter((event) => event.kind === 'properties').filter(({ target }) => !isCreated(target));
  const changes: Term[] = [];
  const noteRead = (key: string, entity: Term): undefined => {
    const isOfRow = entity.free.every((each) => rows.variables.includes(each));
    for (const event of writes.filter(({ target }) => target.sort === entity.sort)) {
      const differs = changesProperty(event, key);
      if (differs) changes.push(someRow(event.rows, and(isOfRow ? same(event.target, entity) : TRUE, differs)));
    }
  };
  evaluateProperties(pattern, evaluatorFor({ ...writer.plainReader, intercept: noteRead }, rows));
  writer.doubtIf('a MERGE whose ON MATCH changes the values that it looks for', anyOf(changes));
}
