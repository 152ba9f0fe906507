// Neo4j checks uniqueness at each write, so a statement can fail on its way to a valid state. This finds the writes
// that need a check; phase.ts says when each of them fails.
import type { Constraint } from '../../../language/model/constraint';
import type { Update } from '../../terms/action';
import type { Term } from '../../terms/term';
import { mayWriteKey, type WriteEvent } from './events';
import { Phase } from './phase';
import type { Writer } from './writer';

/** What is known of the labels that things can have. */
export interface LabelKnowledge {
  /** Its answers hold up to the last of these updates. */
  learn(updates: readonly Update[]): void;
  /** Whether the `target` of a row that satisfies `guard` never has this label or type. */
  neverHas(target: Term, guard: Term, name: string): boolean;
  /** Labels that the `target` of every such row has. */
  labelsOf(target: Term, guard: Term): string[];
}

/** Adds the checks for the writes of the current statement. */
export function checkUniqueness(constraint: Constraint, writer: Writer, knowledge?: LabelKnowledge): void {
  if (!writer.events.some((event) => mayGiveKey(event, constraint))) return;
  for (const events of eventsByPhase(constraint, writer.events, knowledge)) {
    const phase = new Phase(constraint, events);
    const risky = events.filter((event) => phase.canCollide(event) && !mergesOnKey(event, constraint));
    for (const event of risky) {
      const build = () => ({ literalKeys: phase.literalKeysAt(event), fails: phase.collisionAt(event) });
      const details = { span: event.span, constraint };
      const otherLabels = otherLabelsOf(event, constraint, knowledge);
      if (otherLabels) {
        writer.abortLazilyIf(constraint.name, build, { ...details, otherLabels });
      } else {
        const { fails, literalKeys } = build();
        writer.abortIf(constraint.name, fails, { ...details, literalKeys });
      }
    }
  }
}

function mayGiveKey(event: WriteEvent, { label, keys }: Constraint): boolean {
  switch (event.kind) {
    case 'create':
      return event.site.labels.includes(label);
    case 'label':
      return event.label === label;
    case 'properties':
      return keys.some((key) => mayWriteKey(event, key));
    case 'delete':
    case 'barrier':
      return false;
  }
}

/** A MERGE that looks the key up must see all earlier writes to it, so Neo4j finishes those first. */
function looksUpKey(event: WriteEvent, { entity, label, keys }: Constraint): boolean {
  if (event.kind !== 'create' || event.site.sort !== entity || !event.site.labels.includes(label)) return false;
  return keys.every((key) => event.mergedKeys?.includes(key));
}

/** A MERGE on just the key would have matched whatever its new node could collide with. */
function mergesOnKey(event: WriteEvent, { keys }: Constraint): boolean {
  if (event.kind !== 'create' || !event.isLookedUp || event.site.labels.length !== 1) return false;
  return event.mergedKeys?.every((key) => keys.includes(key)) === true;
}

/** The events that matter to the constraint, split wherever Neo4j finishes all earlier writes. */
function eventsByPhase(constraint: Constraint, events: WriteEvent[], knowledge?: LabelKnowledge): WriteEvent[][] {
  const { entity, label } = constraint;
  const writesLabel = events.some((event) => event.kind === 'label' && event.label === label);
  const matters = (event: WriteEvent): boolean => {
    if (event.target.sort !== entity) return false;
    if (event.kind === 'delete' || (event.kind === 'create' && writesLabel)) return true;
    if (!mayGiveKey(event, constraint)) return false;
    return event.kind !== 'properties' || !knowledge?.neverHas(event.target, event.rows.guard, label);
  };
  const phases: WriteEvent[][] = [[]];
  for (const event of events) {
    if (event.kind === 'barrier' || looksUpKey(event, constraint)) phases.push([]);
    if (matters(event)) phases[phases.length - 1].push(event);
  }
  return phases.filter((phase) => phase.length > 0);
}

/** The labels of the nodes whose properties are written, if some are known and none is the constraint's. */
function otherLabelsOf(event: WriteEvent, constraint: Constraint, knowledge?: LabelKnowledge): string[] | undefined {
  if (!knowledge || event.kind !== 'properties' || constraint.entity !== 'node') return undefined;
  const labels = knowledge.labelsOf(event.target, event.rows.guard);
  return labels.length > 0 && !labels.includes(constraint.label) ? labels : undefined;
}
