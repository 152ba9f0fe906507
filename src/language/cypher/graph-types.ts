// Turns the entries of ALTER CURRENT GRAPH TYPE into the constraints that they stand for.
import type { CypherType } from '../values/types';
import type { ConstraintDefinition, EntityKind, SchemaCommand } from './ast';

type Command = SchemaCommand & { kind: 'alterGraphType' };
type End = { alias?: string; label?: string };
type Requirement = ConstraintDefinition['requirement'];

interface ElementType {
  entity: EntityKind;
  label: string;
  alias?: string;
  implied: string[];
  source?: End;
  target?: End;
  properties: { key: string; type: CypherType; requirement?: Requirement }[];
  keys: { keys: string[]; requirement: Requirement; type?: CypherType }[];
}

function definitionsOf(element: ElementType, all: ElementType[]): ConstraintDefinition[] {
  const { entity, label } = element;
  const dependent = (requirement: Requirement, more: Partial<ConstraintDefinition>): ConstraintDefinition => ({
    entity,
    label,
    keys: [],
    requirement,
    isDependent: true,
    ...more,
  });
  const ends = (['source', 'target'] as const).flatMap((side) => {
    const end = element[side];
    const enforced = end?.label ?? (end?.alias && all.find(({ alias }) => alias === end.alias)?.label);
    if (end?.alias && !enforced) throw new SyntaxError(`the variable \`${end.alias}\` is not defined`);
    return enforced ? [dependent(side, { enforced })] : [];
  });
  const properties = element.properties.flatMap(({ key, type, requirement }) => [
    ...(type.nullable ? [] : [dependent('exists', { keys: [key] })]),
    ...(type.options.some(({ name }) => name === 'ANY')
      ? []
      : [dependent('type', { keys: [key], type: { ...type, nullable: true } })]),
    ...(requirement ? [{ entity, label, keys: [key], requirement }] : []),
  ]);
  const labels = element.implied.map((enforced) => dependent('label', { enforced }));
  return [...labels, ...ends, ...properties, ...element.keys.map((each) => ({ entity, label, ...each }))];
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
