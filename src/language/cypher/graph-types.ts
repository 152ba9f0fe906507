// Turns the entries of ALTER CURRENT GRAPH TYPE into the constraints that they stand for.
import type { CypherType } from '../values/types';
import type { ConstraintDefinition, EntityKind, SchemaCommand } from './ast';

type Command = SchemaCommand & { kind: 'alterGraphType' };
type End = { alias?: string; label?: string };
type Requirement = ConstraintDefinition['requirement'];

interface PropertyType {
  key: string;
  type: CypherType;
  requirement?: Requirement;
}

interface ElementType {
  entity: EntityKind;
  label: string;
  alias?: string;
  implied: string[];
  source?: End;
  target?: End;
  properties: PropertyType[];
  keys: { keys: string[]; requirement: Requirement; type?: CypherType }[];
}

/** A constraint that belongs to the element type. */
function dependent(
  { entity, label }: ElementType,
  requirement: Requirement,
  more: Partial<ConstraintDefinition>,
): ConstraintDefinition {
  return { entity, label, keys: [], requirement, isDependent: true, ...more };
}

/** An end gives its label, or the alias of an element type. */
function labelAt(end: End | undefined, all: ElementType[]): string | undefined {
  if (!end?.alias) return end?.label;
  const label = end.label ?? all.find(({ alias }) => alias === end.alias)?.label;
  if (!label) throw new SyntaxError(`the variable \`${end.alias}\` is not defined`);
  return label;
}

function definitionsOfProperty(element: ElementType, { key, type, requirement }: PropertyType): ConstraintDefinition[] {
  const definitions: ConstraintDefinition[] = [];
  if (!type.nullable) definitions.push(dependent(element, 'exists', { keys: [key] }));
  if (!type.options.some(({ name }) => name === 'ANY')) {
    definitions.push(dependent(element, 'type', { keys: [key], type: { ...type, nullable: true } }));
  }
  if (requirement) definitions.push({ entity: element.entity, label: element.label, keys: [key], requirement });
  return definitions;
}

function definitionsOf(element: ElementType, all: ElementType[]): ConstraintDefinition[] {
  const { entity, label } = element;
  const labels = element.implied.map((enforced) => dependent(element, 'label', { enforced }));
  const ends = (['source', 'target'] as const).flatMap((side) => {
    const enforced = labelAt(element[side], all);
    return enforced ? [dependent(element, side, { enforced })] : [];
  });
  const properties = element.properties.flatMap((property) => definitionsOfProperty(element, property));
  const keys = element.keys.map((each) => ({ entity, label, ...each }));
  return [...labels, ...ends, ...properties, ...keys];
}

export function graphTypeCommand(
  operation: Command['operation'],
  entries: (ElementType | Command['constraints'][number])[],
): Command {
  const elements = entries.filter((each) => 'entity' in each);
  const constraints = entries.flatMap((each) =>
    'entity' in each ? definitionsOf(each, elements).map((definition) => ({ definition })) : [each],
  );
  if (operation !== 'DROP' && constraints.some(({ definition }) => !definition)) {
    throw new SyntaxError('a CONSTRAINT here needs FOR and REQUIRE');
  }
  return {
    kind: 'alterGraphType',
    operation,
    elements: elements.map(({ entity, label }) => ({ entity, label })),
    constraints,
  };
}
