// Translates SET and REMOVE.
import { Unsupported } from '../../../base/errors';
import type { SetItem } from '../../../language/cypher/ast';
import { anyMeet } from '../../terms/action';
import { not } from '../../terms/boolean';
import { namingsOf } from '../reads/names';
import { bindEntity, sortsOf } from '../symbolic/entities';
import { symbolsRead } from '../symbolic/footprint';
import { isNullValue } from '../symbolic/refusals';
import { filtered, type Rows } from '../symbolic/rows';
import { isNullEntity } from '../symbolic/symbolic';
import { abortOnDeleted } from './deleted-reads';
import { knownKeys } from './row-writes';
import { setLabels } from './set-labels';
import { setProperties } from './set-properties';
import type { Writer } from './writer';

/** Translates items that Neo4j fuses into one write. They have one target. */
export function setGroup(items: SetItem[], input: Rows, writer: Writer): void {
  const [first] = items;
  abortOnDeleted(items, input, writer);
  if (anyMeet(symbolsRead(first.target), symbolsSet(items))) {
    throw new Unsupported('a SET whose target depends on what it writes');
  }
  const evaluator = writer.evaluator(input);
  const target = evaluator.value(first.target);
  // Neo4j wants a key even where the target is null.
  if (first.kind === 'setDynamic') evaluator.failsIf(() => isNullValue(evaluator.value(first.key)));
  for (const sort of sortsOf(target)) {
    const { entity, rows: bound } = bindEntity(target, input, sort, writer.reader);
    const rows = filtered(bound, not(isNullEntity(entity)));
    if (first.kind !== 'setLabels') {
      setProperties(items, { entity, rows }, writer);
    } else if (sort === 'node') {
      const labels = namingsOf(first.labels, 'labels', writer.evaluator(rows));
      setLabels(labels, first.present, { rows, target: entity.term }, writer);
    }
  }
}

/** In `symbolsRead`, `x.key` counts as a read of both sorts, so the symbols of nodes are enough here. */
function symbolsSet(items: SetItem[]): string[] {
  if (items[0].kind === 'setLabels') return ['label:'];
  return knownKeys(items)?.map((key) => `node:${key}`) ?? ['node:'];
}
