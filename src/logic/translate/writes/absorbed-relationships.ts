// What apoc.refactor.mergeNodes does to the relationships of the nodes that go.
import { memoized } from '../../../base/remembering';
import { chosen, edge, isNull, newChoice, property, same } from '../../terms/atoms';
import { and, anyOf, implies, ite, not, or } from '../../terms/boolean';
import { exists, forall } from '../../terms/rewrite';
import { freshVariable, type Term, TRUE } from '../../terms/term';
import { ANY_OTHER_NAME } from '../reads/names';
import { arbitrary } from '../symbolic/reader';
import { rowsWhere } from '../symbolic/rows';
import type { Absorption } from './absorption';
import { createElement } from './create';
import type { Writer } from './writer';

/** A relationship with its ends. */
interface Edge {
  relationship: Term;
  from: Term;
  to: Term;
}

const allTypes = (writer: Writer): string[] => [...writer.vocabulary().types, ANY_OTHER_NAME];

function isEdge(type: string, { relationship, from, to }: Edge, time: number, writer: Writer): Term {
  if (type !== ANY_OTHER_NAME) return edge(type, from, to, relationship, time);
  const known = writer.vocabulary().types.map((each) => edge(each, from, to, relationship, time));
  return and(edge(undefined, from, to, relationship, time), not(anyOf(known)));
}

/** Creates a copy of each, between the nodes that stay. The originals go with their nodes. */
export function moveRelationships(absorption: Absorption, writer: Writer): void {
  const { start } = absorption;
  for (const type of allTypes(writer)) {
    const relationship = freshVariable('relationship');
    const from = freshVariable('node');
    const to = freshVariable('node');
    const newFrom = freshVariable('node');
    const newTo = freshVariable('node');
    const moves = and(
      isEdge(type, { relationship, from, to }, start, writer),
      or(absorption.isAbsorbed(from), absorption.isAbsorbed(to)),
    );
    const movesThere = exists([from, to], and(moves, absorption.becomes(from, newFrom), absorption.becomes(to, newTo)));
    const rows = rowsWhere([relationship, newFrom, newTo], movesThere);
    const copies = { of: (key: string) => ({ applies: TRUE, value: property(key, relationship, start) }) };
    createElement({ sort: 'relationship', labels: [type], ends: [newFrom, newTo] }, copies, rows, writer);
  }
}

/** Of the parallel relationships at a node that stays, one is left, with any properties. Loops may stay apart. */
export function mergeParallels(absorption: Absorption, writer: Writer): void {
  const { time } = writer;
  const from = freshVariable('node');
  const to = freshVariable('node');
  const subject = freshVariable('relationship');
  const twin = freshVariable('relationship');
  const isTouched = or(absorption.absorbsAny(from), absorption.absorbsAny(to));
  const hasTwin: Term[] = [];
  for (const type of allTypes(writer)) {
    const choice = newChoice('bool', 'stays');
    const isHere = isEdge(type, { relationship: subject, from, to }, time, writer);
    const isTwin = isEdge(type, { relationship: twin, from, to }, time, writer);
    const stays = chosen(choice, [subject]);
    const twinStays = chosen(choice, [twin]);
    const anotherStays = (): Term => exists([twin], and(isTwin, twinStays, not(same(twin, subject))));
    const atMostOne = or(same(from, to), not(stays), not(anotherStays()));
    const atLeastOne = exists([twin], and(isTwin, twinStays));
    // Two relationships of other types need not have the same one.
    const isOneType = type !== ANY_OTHER_NAME;
    choice.axiom = forall([subject, from, to], implies(isHere, and(atLeastOne, isOneType ? atMostOne : TRUE)));
    writer.updates.push({
      kind: 'deleteRelationships',
      subject,
      ends: [from, to],
      types: isOneType ? [type] : undefined,
      except: isOneType ? undefined : writer.vocabulary().types,
      when: and(isHere, isTouched, not(stays)),
    });
    hasTwin.push(and(isHere, exists([twin], and(isTwin, not(same(twin, subject))))));
  }
  mixProperties(subject, exists([from, to], and(isTouched, anyOf(hasTwin))), time, writer);
}

/** Each property may get any value, but none that was there at `time` is removed. */
function mixProperties(subject: Term, when: Term, time: number, writer: Writer): void {
  const valueOf = memoized((key: string): Term => {
    const own = property(key, subject, time);
    const merged = arbitrary(writer.plainReader, 'value', 'the properties of merged relationships', [subject]);
    return ite(isNull(merged), own, merged);
  });
  writer.updates.push({ kind: 'properties', subject, when, properties: { valueOf } });
}
