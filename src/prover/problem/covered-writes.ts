// Whether an update writes what a new constraint covers. If none does, only existing data can make the constraint fail.
import { type Constraint, demandsExistence } from '../../language/model/constraint';
import type { Update } from '../../logic/terms/action';
import { necessaryAtoms } from '../../logic/terms/rewrite';
import { conjuncts, type Site, subterms, type Term } from '../../logic/terms/term';
import type { Stage } from '../../project/history/stages';

type Change = Exclude<Update, { kind: 'create' }>;

/** Those of the created things with which `when` compares the subject. */
function namesFromCreation({ subject, when }: Change): string[] {
  const aboutSubject = conjuncts(when).filter(({ free }) => free.includes(subject));
  const comparisons = subterms(aboutSubject).filter(({ op, args }) => op.kind === 'same' && args.includes(subject));
  const compared = comparisons.flatMap(({ args }) => args);
  return compared.flatMap(({ op }) => (op.kind === 'created' ? op.site.labels : []));
}

function namesGivenBy({ op, args }: Term, subject: Term): string[] {
  if (args.at(-1) !== subject) return [];
  if (op.kind === 'label') return [op.label];
  return op.kind === 'edge' && op.type ? [op.type] : [];
}

/** The labels or types that everything an update applies to is known to have. */
function namesOfSubject(update: Change): string[] {
  const created = namesFromCreation(update);
  const matched = necessaryAtoms(update.when).flatMap((atom) => namesGivenBy(atom, update.subject));
  return [...matched, ...created];
}

function mayCoverSubject({ entity, label }: Constraint, update: Change, { overlap }: Stage): boolean {
  const known = namesOfSubject(update);
  return known.includes(label) || known.every((name) => entity === 'node' && overlap.allows(name, label));
}

/** Keys that are not known may be any. */
export const mayWriteKeyOf = ({ keys }: Constraint, written: string[] | undefined): boolean =>
  written?.some((key) => keys.includes(key)) ?? true;

function createsCovered({ sort, labels, properties }: Site, constraint: Constraint): boolean {
  if (sort !== constraint.entity || !labels.includes(constraint.label)) return false;
  return demandsExistence(constraint) || constraint.keys.length === 0 || mayWriteKeyOf(constraint, properties.keys);
}

export function writesCovered(update: Update, constraint: Constraint, stage: Stage): boolean {
  if (update.kind === 'create') return createsCovered(update.site, constraint);
  if (update.kind === 'label' && update.label === constraint.enforced) return true;
  if (update.subject.sort !== constraint.entity) return false;
  switch (update.kind) {
    case 'label':
      return update.label === constraint.label;
    case 'deleteRelationships':
      return update.types?.includes(constraint.label) ?? update.when.free.includes(update.subject);
    case 'deleteNodes':
      return mayCoverSubject(constraint, update, stage);
    case 'properties':
      return mayCoverSubject(constraint, update, stage) && mayWriteKeyOf(constraint, update.properties.keys);
  }
}
