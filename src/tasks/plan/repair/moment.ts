// A graph part-way through a plan: the start, and what each update since has applied to. Nothing is ever copied.
import { type Entity, GraphNode, Relationship } from '../../../interpreter/store/graph';
import type { Value, ValueMap } from '../../../language/values/value';
import type { Update } from '../../../logic/terms/action';
import { NOW, type Site, type StateOp, type Term } from '../../../logic/terms/term';

/** One step of a plan, as it was run. */
export interface StepRun {
  /** Its position in the plan. */
  index: number;
  constants: ValueMap;
  /** By the time within the step. */
  moments: Moment[];
  /** What its sites create, or would for a row that qualified. */
  made: Map<string, Entity>;
}

export interface Moment {
  previous?: Moment;
  run: StepRun;
  /** Absent at the start of a step, where another could be inserted. */
  update?: Update;
  /** What the update applied to; at the start of a step, the blank nodes among its arguments. */
  subjects: ReadonlySet<Entity>;
  /** The subjects of all moments so far. */
  touched: ReadonlySet<Entity>;
  /** The relationships among those that were created, by their ends. */
  added: ReadonlyMap<GraphNode, Relationship[]>;
}

/** Where a term is read: in which step, at which moment, and with which values for its variables. */
export interface MomentScope {
  run: StepRun;
  now: Moment;
  values: Map<Term, Value>;
}

/** The step, the site and the row that create something. */
interface Birth {
  run: StepRun;
  site: Site;
  row: Value[];
}

export const births = new WeakMap<Entity, Birth>();

/** A node that a plan passes as an argument, and that no graph had before. */
export const isBlank = (value: Value | undefined): value is GraphNode => value instanceof GraphNode && value.id < 0;

export const isStored = (entity: Entity): boolean => entity.id >= 0 && !births.has(entity);

export const sortOf = (entity: Entity): 'node' | 'relationship' =>
  entity instanceof GraphNode ? 'node' : 'relationship';

/** Whether the moment is the one at which this would be created. */
export function isBirthOf({ run, update }: Moment, entity: Entity): boolean {
  if (update?.kind !== 'create') return false;
  const birth = births.get(entity);
  return birth?.site === update.site && birth.run === run;
}

function withRelationships(before: Moment['added'], created: Entity[]): Moment['added'] {
  const relationships = created.filter((each) => each instanceof Relationship);
  if (relationships.length === 0) return before;
  const added = new Map(before);
  for (const each of relationships) {
    for (const end of new Set([each.start, each.end])) added.set(end, [...(added.get(end) ?? []), each]);
  }
  return added;
}

export function momentAfter(previous: Moment | undefined, run: StepRun, subjects: Entity[], update?: Update): Moment {
  const touchedBefore = previous?.touched ?? new Set<Entity>();
  const addedBefore = previous?.added ?? new Map<GraphNode, Relationship[]>();
  const touchesMore = subjects.some((each) => !touchedBefore.has(each));
  return {
    previous,
    run,
    update,
    subjects: new Set(subjects),
    touched: touchesMore ? new Set([...touchedBefore, ...subjects]) : touchedBefore,
    added: update?.kind === 'create' ? withRelationships(addedBefore, subjects) : addedBefore,
  };
}

export const momentOf = ({ time }: StateOp, { run, now }: MomentScope): Moment =>
  time === NOW ? now : run.moments[time];

export const lastMomentOf = ({ moments }: StepRun): Moment => moments[moments.length - 1];

export function scopeAt(run: StepRun, now: Moment, variables: readonly Term[] = [], row: Value[] = []): MomentScope {
  return { run, now, values: new Map(variables.map((each, index) => [each, row[index]])) };
}

export function withRow({ run, now, values }: MomentScope, variables: readonly Term[], row: Value[]): MomentScope {
  const extended = new Map(values);
  variables.forEach((each, index) => extended.set(each, row[index]));
  return { run, now, values: extended };
}

/** Where the update of a moment is read for one subject. */
export function scopeFor({ run, previous }: Moment, update: Update, subject: Entity): MomentScope {
  const before = previous as Moment;
  if (update.kind === 'create') return scopeAt(run, before, update.site.parameters, births.get(subject)?.row);
  const variables = update.kind === 'deleteRelationships' ? [update.subject, ...update.ends] : [update.subject];
  const row = subject instanceof Relationship ? [subject, subject.start, subject.end] : [subject];
  return scopeAt(run, before, variables, row);
}
