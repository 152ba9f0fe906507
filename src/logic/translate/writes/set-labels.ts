// Adds labels to nodes, and removes them.
import { and, not } from '../../terms/boolean';
import { freshVariable } from '../../terms/term';
import type { Naming } from '../reads/names';
import { arbitrary } from '../symbolic/reader';
import { filtered } from '../symbolic/rows';
import { isTargetOf, mayBeOvertaken, type Targets } from './events';
import type { Writer } from './writer';

export function setLabel(label: string, present: boolean, targets: Targets, writer: Writer): void {
  const subject = freshVariable('node');
  const before = writer.time;
  const opposed = writer.unfinishedWrites.filter(
    (event) => event.kind === 'label' && event.label === label && event.present !== present,
  );
  const loses = and(
    mayBeOvertaken(targets, opposed, subject),
    arbitrary(writer.plainReader, 'bool', `which row writes the label ${label} last`, [subject]),
  );
  writer.updates.push({ kind: 'label', label, present, subject, when: and(isTargetOf(targets, subject), not(loses)) });
  writer.events.push({ kind: 'label', label, present, ...targets, span: writer.span, before, after: writer.time });
}

export function setLabels(labels: Naming[], present: boolean, { rows, target }: Targets, writer: Writer): void {
  for (const { name, when } of labels) setLabel(name, present, { rows: filtered(rows, when), target }, writer);
}
