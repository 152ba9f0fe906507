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
  if (!a || !b || a.label !== b.label || a.entity !== b.entity) return false;
  return a.keys.length === b.keys.length && a.keys.every((key, index) => key === b.keys[index]);
}

const sameDefinition = (a: ConstraintDefinition, b: ConstraintDefinition): boolean =>
  sameCoverage(a, b) && describeConstraint(a) === describeConstraint(b);

const constraintNamed = (schema: Schema, name: string | undefined): Constraint | undefined =>
  schema.constraints.find((each) => each.isNamed && each.name === name);

const indexNamed = (schema: Schema, name: string | undefined): Index | undefined =>
  name === undefined ? undefined : schema.indexes.find((each) => each.name === name);

/** A uniqueness constraint comes with an index of its own. */
const bringsIndexOn = (constraint: Constraint, coverage: Coverage | undefined): boolean =>
  demandsUniqueness(constraint) && sameCoverage(constraint, coverage);

const withConstraints = (schema: Schema, constraints: Constraint[]): Schema => ({ ...schema, constraints });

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

function constraintMadeBy(command: Command<'createConstraint'>, schema: Schema, location: Location): Constraint {
  const { name, definition, ifNotExists } = command;
  const constraint: Constraint = {
    ...definition,
    name: name ?? describeConstraint(definition),
    isNamed: name !== undefined,
    location,
  };
  return ifNotExists && schema.isPartial ? { ...constraint, mayBeOlder: true } : constraint;
}

/** The command meets a constraint with its name or its definition. */
function createAgain(schema: Schema, command: Command<'createConstraint'>, existing: Constraint): SchemaChange {
  const { name, definition, ifNotExists } = command;
  const isSame = sameDefinition(existing, definition);
  const knownAs = existing.isNamed ? ` as ${existing.name}` : '';
  const obstacle = isSame
    ? `the same constraint already exists${knownAs}`
    : `the name ${name} is taken by the constraint ${describeConstraint(existing)}`;
  if (!ifNotExists) return { schema, conflict: obstacle };
  const isRepeat = isSame && (name === undefined || name === existing.name);
  return { schema, warning: isRepeat ? undefined : `IF NOT EXISTS makes this do nothing: ${obstacle}` };
}

/** The same properties can have only one uniqueness constraint, and only one type. */
function areRivals(a: ConstraintDefinition, b: ConstraintDefinition): boolean {
  if (!sameCoverage(a, b)) return false;
  return (demandsUniqueness(a) && demandsUniqueness(b)) || (a.type !== undefined && b.type !== undefined);
}

function createConstraint(schema: Schema, command: Command<'createConstraint'>, location: Location): SchemaChange {
  const { name, definition } = command;
  const created = constraintMadeBy(command, schema, location);
  const existing = constraintNamed(schema, name) ?? schema.constraints.find((each) => sameDefinition(each, definition));
  if (existing?.uncertain) {
    return dependsOn(withConstraints(schema, [...schema.constraints, { ...created, uncertain: true }]), existing);
  }
  if (existing) return createAgain(schema, command, existing);

  const rival = schema.constraints.find((each) => areRivals(each, definition));
  if (rival?.uncertain) return dependsOn(schema, rival);
  if (rival) return { schema, conflict: `it conflicts with the constraint ${rival.name}` };
  if (indexNamed(schema, name)) return { schema, conflict: `the name ${name} is taken by an index` };
  if (schema.indexes.some((index) => index.indexType === 'RANGE' && bringsIndexOn(created, index.coverage))) {
    return { schema, conflict: `the index on ${describeCoverage(definition)} must be dropped first` };
  }
  return { schema: withConstraints(schema, [...schema.constraints, created]), created: [created] };
}

/** What Neo4j calls a constraint that is given no name. */
const GENERATED_NAME = /^constraint_[0-9a-f]+$/;

function dropConstraintByName(schema: Schema, name: string, ifExists: boolean): SchemaChange {
  const listed = constraintNamed(schema, name);
  if (listed) return dropListed(schema, listed, ifExists);
  if (GENERATED_NAME.test(name) && schema.constraints.some((each) => !each.isNamed)) {
    const constraints = schema.constraints.map((each) => (each.isNamed ? each : { ...each, uncertain: true }));
    const undecided = `the name ${name}, which Neo4j generated; give that name to the constraint in the schema file`;
    return { schema: withConstraints(schema, constraints), undecided };
  }
  const names = schema.constraints.map((each) => each.name);
  const unlike = schema.constraints.filter(({ mayBeOlder }) => mayBeOlder);
  const conflict = `there is no constraint ${name}${didYouMean(name, names)}`;
  return dropUnlisted(schema, { name, what: 'constraint', unlike }, ifExists, { conflict });
}

function dropConstraint(schema: Schema, { name, definition, ifExists }: Command<'dropConstraint'>): SchemaChange {
  if (!definition) return dropConstraintByName(schema, name ?? '', ifExists);
  const listed = schema.constraints.find((each) => sameDefinition(each, definition));
  if (listed) return dropListed(schema, listed, ifExists);
  const prior: PriorSchema = {
    name: describeConstraint(definition),
    what: 'constraint',
    coverage: definition,
    unlike: [],
  };
  return dropUnlisted(schema, prior, ifExists, { conflict: `there is no constraint ${prior.name}` });
}

function dropListed(schema: Schema, dropped: Constraint, ifExists: boolean): SchemaChange {
  const rest = schema.constraints.filter((each) => each !== dropped);
  const after = withDropped(withConstraints(schema, rest), dropped.name, describeConstraint(dropped));
  return dropped.uncertain && !ifExists ? dependsOn(after, dropped) : { schema: after, dropped };
}

function createIndex(schema: Schema, command: Command<'createIndex'>): SchemaChange {
  const { name, indexType, coverage, ifNotExists } = command;
  const constraint =
    constraintNamed(schema, name) ??
    schema.constraints.find((each) => indexType === 'RANGE' && bringsIndexOn(each, coverage));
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
  if (!covered || !coverage || sameCoverage(covered, coverage)) return { schema };
  return { schema, warning: `IF NOT EXISTS makes this do nothing: ${owner} covers ${describeCoverage(covered)}` };
}

function dropIndex(schema: Schema, { name, coverage, ifExists }: Command<'dropIndex'>): SchemaChange {
  const index = indexNamed(schema, name) ?? schema.indexes.find((each) => sameCoverage(each.coverage, coverage));
  const covering = index
    ? undefined
    : schema.constraints.find((each) => !each.uncertain && bringsIndexOn(each, coverage));
  const owner = constraintNamed(schema, name) ?? covering;
  if (owner && demandsUniqueness(owner)) {
    return { schema, conflict: `this index belongs to the constraint ${owner.name}` };
  }
  if (index) {
    const rest = { ...schema, indexes: schema.indexes.filter((each) => each !== index) };
    return { schema: withDropped(rest, index.name, index.coverage && describeCoverage(index.coverage)) };
  }
  const knownAs = name ?? (coverage ? describeCoverage(coverage) : '');
  // A schema file need not list indexes, so one that is unknown here may well exist.
  const warning = 'neither the schema file nor a migration creates this index; the statement fails unless it exists';
  return dropUnlisted(schema, { name: knownAs, what: 'index', coverage }, ifExists, { warning });
}

type GraphTypeCommand = Command<'alterGraphType'>;

function belongsTo(constraint: Constraint, { entity, label }: GraphTypeCommand['elements'][number]): boolean {
  return constraint.isDependent === true && constraint.entity === entity && constraint.label === label;
}

/** ADD takes only new element types, and ALTER and DROP only those that exist. */
function conflictOfElements(schema: Schema, { operation, elements }: GraphTypeCommand): string | undefined {
  if (operation === 'SET') return undefined;
  for (const element of elements) {
    const exists = schema.constraints.some((each) => belongsTo(each, element));
    if (operation === 'ADD' && exists) return `there is already an element type for ${element.label}`;
    if (operation !== 'ADD' && !exists) return `there is no element type for ${element.label}`;
  }
  return undefined;
}

/** What is left to do once the constraints of the old element types are gone. */
function commandsOf({ operation, constraints }: GraphTypeCommand): SchemaCommand[] {
  return constraints.flatMap(({ name, definition }): SchemaCommand[] => {
    if (!definition) return [{ kind: 'dropConstraint', name, ifExists: false }];
    if (operation === 'DROP') return [];
    return [{ kind: 'createConstraint', name, definition, ifNotExists: definition.isDependent === true }];
  });
}

function alterGraphType(schema: Schema, command: GraphTypeCommand, location: Location): SchemaChange {
  const conflict = conflictOfElements(schema, command);
  if (conflict) return { schema, conflict };
  const isReplaced = (constraint: Constraint): boolean =>
    command.operation === 'SET' || command.elements.some((element) => belongsTo(constraint, element));
  const kept = schema.constraints.filter((each) => !isReplaced(each));
  const created: Constraint[] = [];
  let change: SchemaChange = { schema: withConstraints(schema, kept) };
  for (const part of commandsOf(command)) {
    const next = changeSchema(change.schema, part, location);
    if (next.conflict) return { schema, conflict: next.conflict };
    created.push(...(next.created ?? []));
    change = { ...change, ...next };
  }
  return { ...change, created };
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

const SCHEMA_COMMANDS: Record<SchemaCommand['kind'], true> = {
  createConstraint: true,
  dropConstraint: true,
  createIndex: true,
  dropIndex: true,
  alterGraphType: true,
  dropSchema: true,
};

export const isSchemaCommand = (statement: { kind: string }): statement is SchemaCommand =>
  Object.hasOwn(SCHEMA_COMMANDS, statement.kind);
