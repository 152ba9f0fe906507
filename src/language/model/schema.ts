// The constraints and indexes in force, and Neo4j's rules for changing them.
import type { Location } from '../../base/errors';
import { didYouMean } from '../../base/source';
import type { ConstraintDefinition, Coverage, SchemaCommand } from '../cypher/ast';
import { type Constraint, demandsUniqueness, describeConstraint, describeCoverage } from './constraint';

interface Index {
  name?: string;
  indexType: string;
  coverage?: Coverage;
}

export interface Schema {
  constraints: Constraint[];
  indexes: Index[];
  /** No starting schema was given, so the database may have constraints and indexes that the history never made. */
  isPartial?: boolean;
  /** What the history has dropped, by name and by definition. */
  dropped?: string[];
}

/** A constraint or index that a command drops, and that only someone outside the history can have made. */
export interface PriorSchema {
  /** Its name, or else its definition. */
  name: string;
  what: 'constraint' | 'index';
  /** Set if the command gives no name. */
  coverage?: Coverage | ConstraintDefinition;
  /** Later proofs lean on these, so it must be none of them. */
  unlike?: ConstraintDefinition[];
}

export const EMPTY_SCHEMA: Schema = { constraints: [], indexes: [] };

export interface SchemaChange {
  schema: Schema;
  created?: Constraint[];
  dropped?: Constraint;
  /** Why Neo4j refuses the command. */
  conflict?: string;
  /** What keeps graphmig from telling what the command does. */
  undecided?: string;
  warning?: string;
  prior?: PriorSchema;
}

type Command<Kind> = SchemaCommand & { kind: Kind };

export function sameCoverage(a: Coverage | undefined, b: Coverage | undefined): boolean {
  const text = ({ entity, label, keys }: Coverage): string => JSON.stringify([entity, label, keys]);
  return a !== undefined && b !== undefined && a.label === b.label && text(a) === text(b);
}

const sameDefinition = (a: ConstraintDefinition, b: ConstraintDefinition): boolean =>
  sameCoverage(a, b) && describeConstraint(a) === describeConstraint(b);

const constraintNamed = (schema: Schema, name: string | undefined): Constraint | undefined =>
  schema.constraints.find((each) => each.isNamed && each.name === name);

const indexNamed = (schema: Schema, name: string | undefined): Index | undefined =>
  name === undefined ? undefined : schema.indexes.find((each) => each.name === name);

const dependsOn = (schema: Schema, { name }: Constraint): SchemaChange => ({
  schema,
  undecided: `a command that depends on whether the constraint ${name} is still there`,
});

const withDropped = (schema: Schema, ...names: (string | undefined)[]): Schema => ({
  ...schema,
  dropped: [...(schema.dropped ?? []), ...names.filter((name) => name !== undefined)],
});

/** Drops what the schema does not list. `otherwise` is the outcome if it is known to be missing. */
function dropUnlisted(
  schema: Schema,
  prior: PriorSchema,
  ifExists: boolean,
  otherwise: Partial<SchemaChange>,
): SchemaChange {
  const after = withDropped(schema, prior.name);
  if (ifExists) return { schema: after };
  if (schema.dropped?.includes(prior.name)) {
    return { schema, conflict: `the ${prior.what} ${prior.name} has already been dropped` };
  }
  return schema.isPartial ? { schema: after, prior } : { schema: after, ...otherwise };
}

function createConstraint(schema: Schema, command: Command<'createConstraint'>, location: Location): SchemaChange {
  const { name, definition, ifNotExists } = command;
  const existing = constraintNamed(schema, name) ?? schema.constraints.find((each) => sameDefinition(each, definition));
  const created = {
    ...definition,
    name: name ?? describeConstraint(definition),
    isNamed: name !== undefined,
    location,
    ...(ifNotExists && schema.isPartial && { mayBeOlder: true }),
  };
  if (existing?.uncertain) {
    const constraints = [...schema.constraints, { ...created, uncertain: true }];
    return dependsOn({ ...schema, constraints }, existing);
  }
  if (existing) {
    const isSame = sameDefinition(existing, definition);
    const obstacle = isSame
      ? `the same constraint already exists${existing.isNamed ? ` as ${existing.name}` : ''}`
      : `the name ${name} is taken by the constraint ${describeConstraint(existing)}`;
    if (!ifNotExists) return { schema, conflict: obstacle };
    const isRepeat = isSame && (name === undefined || name === existing.name);
    return { schema, warning: isRepeat ? undefined : `IF NOT EXISTS makes this do nothing: ${obstacle}` };
  }
  const rival = schema.constraints.find(
    (each) =>
      sameCoverage(each, definition) &&
      ((demandsUniqueness(each) && demandsUniqueness(definition)) || (each.type && definition.type)),
  );
  if (rival?.uncertain) return dependsOn(schema, rival);
  if (rival) return { schema, conflict: `it conflicts with the constraint ${rival.name}` };
  if (indexNamed(schema, name)) return { schema, conflict: `the name ${name} is taken by an index` };
  const isIndexed = schema.indexes.some(
    (each) => each.indexType === 'RANGE' && sameCoverage(each.coverage, definition),
  );
  if (isIndexed && demandsUniqueness(definition)) {
    return { schema, conflict: `the index on ${describeCoverage(definition)} must be dropped first` };
  }
  return { schema: { ...schema, constraints: [...schema.constraints, created] }, created: [created] };
}

function dropConstraint(schema: Schema, { name, definition, ifExists }: Command<'dropConstraint'>): SchemaChange {
  const dropped = definition
    ? schema.constraints.find((each) => sameDefinition(each, definition))
    : constraintNamed(schema, name);
  if (dropped) {
    const rest = { ...schema, constraints: schema.constraints.filter((each) => each !== dropped) };
    const after = withDropped(rest, dropped.name, describeConstraint(dropped));
    return dropped.uncertain && !ifExists ? dependsOn(after, dropped) : { schema: after, dropped };
  }
  if (/^constraint_[0-9a-f]+$/.test(name ?? '') && schema.constraints.some((each) => !each.isNamed)) {
    const constraints = schema.constraints.map((each) => (each.isNamed ? each : { ...each, uncertain: true }));
    const undecided = `the name ${name}, which Neo4j generated; give that name to the constraint in the schema file`;
    return { schema: { ...schema, constraints }, undecided };
  }
  const names = schema.constraints.map((each) => each.name);
  const own = definition ? describeConstraint(definition) : (name ?? '');
  const unlike = definition ? [] : schema.constraints.filter(({ mayBeOlder }) => mayBeOlder);
  return dropUnlisted(schema, { name: own, what: 'constraint', coverage: definition, unlike }, ifExists, {
    conflict: `there is no constraint ${own}${definition ? '' : didYouMean(own, names)}`,
  });
}

function createIndex(schema: Schema, command: Command<'createIndex'>): SchemaChange {
  const { name, indexType, coverage, ifNotExists } = command;
  const isBacked = (each: Constraint): boolean => demandsUniqueness(each) && sameCoverage(each, coverage);
  const constraint =
    constraintNamed(schema, name) ?? (indexType === 'RANGE' ? schema.constraints.find(isBacked) : undefined);
  const index =
    indexNamed(schema, name) ??
    schema.indexes.find((each) => each.indexType === indexType && sameCoverage(each.coverage, coverage));
  if (constraint?.uncertain) return dependsOn(schema, constraint);
  if (!constraint && !index) {
    return { schema: { ...schema, indexes: [...schema.indexes, { name, indexType, coverage }] } };
  }
  const owner = constraint ? `the constraint ${constraint.name}` : `the index ${index?.name ?? 'created earlier'}`;
  if (!ifNotExists) return { schema, conflict: `${owner} has the same name or covers the same properties` };
  const covered = constraint ?? index?.coverage;
  const isOther = covered && coverage && !sameCoverage(covered, coverage);
  return {
    schema,
    warning: isOther ? `IF NOT EXISTS makes this do nothing: ${owner} covers ${describeCoverage(covered)}` : undefined,
  };
}

function dropIndex(schema: Schema, { name, coverage, ifExists }: Command<'dropIndex'>): SchemaChange {
  const index = indexNamed(schema, name) ?? schema.indexes.find((each) => sameCoverage(each.coverage, coverage));
  const isBacked = (each: Constraint): boolean =>
    !index && !each.uncertain && demandsUniqueness(each) && sameCoverage(each, coverage);
  const owner = constraintNamed(schema, name) ?? schema.constraints.find(isBacked);
  if (owner && demandsUniqueness(owner)) {
    return { schema, conflict: `this index belongs to the constraint ${owner.name}` };
  }
  if (index) {
    const rest = { ...schema, indexes: schema.indexes.filter((each) => each !== index) };
    return { schema: withDropped(rest, index.name, index.coverage && describeCoverage(index.coverage)) };
  }
  return dropUnlisted(
    schema,
    { name: name ?? (coverage ? describeCoverage(coverage) : ''), what: 'index', coverage },
    ifExists,
    {
      // A schema file need not list indexes, so one that is unknown here may well exist.
      warning: 'neither the schema file nor a migration creates this index; the statement fails unless it exists',
    },
  );
}

function alterGraphType(
  schema: Schema,
  { operation, elements, constraints }: Command<'alterGraphType'>,
  location: Location,
): SchemaChange {
  const belongsTo = (each: Constraint, { entity, label }: (typeof elements)[number]): boolean =>
    each.isDependent === true && each.entity === entity && each.label === label;
  const isKnown = (element: (typeof elements)[number]): boolean =>
    schema.constraints.some((each) => belongsTo(each, element));
  const odd = operation === 'SET' ? undefined : elements.find((element) => isKnown(element) === (operation === 'ADD'));
  if (odd) {
    return { schema, conflict: `there is ${operation === 'ADD' ? 'already an' : 'no'} element type for ${odd.label}` };
  }
  const kept = schema.constraints.filter(
    (each) => operation !== 'SET' && !elements.some((element) => belongsTo(each, element)),
  );
  let change: SchemaChange = { schema: { ...schema, constraints: kept }, created: [] };
  for (const { name, definition } of constraints.filter((each) => operation !== 'DROP' || !each.definition)) {
    const next = definition
      ? createConstraint(
          change.schema,
          { kind: 'createConstraint', name, definition, ifNotExists: definition.isDependent === true },
          location,
        )
      : dropConstraint(change.schema, { kind: 'dropConstraint', name, ifExists: false });
    if (next.conflict) return { schema, conflict: next.conflict };
    change = { ...change, ...next, created: [...(change.created ?? []), ...(next.created ?? [])] };
  }
  return change;
}

/** The schema after a change that may or may not have been made. */
export function eitherSchema(before: Schema, after: Schema): Schema {
  const isInBoth = (each: Constraint): boolean => before.constraints.includes(each) && after.constraints.includes(each);
  const constraints = [...new Set([...before.constraints, ...after.constraints])];
  return {
    ...after,
    dropped: before.dropped,
    constraints: constraints.map((each) => (isInBoth(each) ? each : { ...each, uncertain: true })),
  };
}

export function changeSchema(schema: Schema, command: SchemaCommand, location: Location): SchemaChange {
  switch (command.kind) {
    case 'createConstraint':
      return createConstraint(schema, command, location);
    case 'dropConstraint':
      return dropConstraint(schema, command);
    case 'createIndex':
      return createIndex(schema, command);
    case 'dropIndex':
      return dropIndex(schema, command);
    case 'alterGraphType':
      return alterGraphType(schema, command, location);
    case 'dropSchema':
      return { schema: EMPTY_SCHEMA };
  }
}

export const isSchemaCommand = (statement: { kind: string }): statement is SchemaCommand =>
  /^((create|drop)(Constraint|Index)|alterGraphType|dropSchema)$/.test(statement.kind);
