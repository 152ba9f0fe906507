// Reads a plan file: actions, a goal, and perhaps a plan.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, type Location } from '../../../base/errors';
import { didYouMean } from '../../../base/source';
import { literalValue } from '../../../interpreter/literal';
import { literalIn } from '../../../language/cypher/literal';
import { parsePatterns } from '../../../language/cypher/parse';
import { printExpression } from '../../../language/cypher/print';
import { constantOf, plainLabels } from '../../../language/cypher/walk';
import { leafSteps, type Migration, type ParameterType } from '../../../language/model/migration';
import { isSchemaCommand } from '../../../language/model/schema';
import { ifConclusive } from '../../../language/values/conclusive';
import { type CypherType, hasType, printType } from '../../../language/values/types';
import type { Value, ValueMap } from '../../../language/values/value';
import { readYaml } from '../../../project/readers/config';
import { StatementReader } from '../../../project/readers/cypher-file';
import { bareMigration, completed, frameOf } from '../../../project/readers/frame';
import { MigrationReader } from '../../../project/readers/migration';
import { readContract, readSteps } from '../../../project/readers/yaml-migration';
import { CYPHER, sidecarOf, YAML } from '../../../project/runners/discover';
import { FileReader } from '../../../project/text/files';
import type { YamlValue } from '../../../project/text/yaml';

export type Action = Migration & { name: string };

export type Argument =
  | { kind: 'value'; value: Value }
  /** One of the file's own. */
  | { kind: 'parameter'; name: string }
  /** The node whose `nameKey` has this value. If it `isLate`, an earlier step has given it that. */
  | { kind: 'name'; value: Value; isLate?: boolean }
  | { kind: 'pattern'; labels: string[]; properties: ValueMap }
  /** A node without labels, which the first step that has this number creates. */
  | { kind: 'new'; number: number };

/** `args` are in the order of the action's parameters. */
export interface PlanStep {
  action: Action;
  args: Argument[];
  location?: Location;
}

export interface PlanFile {
  path: string;
  text: string;
  /** The text of each file that was read. */
  sources: Map<string, string>;
  /** A migration without steps: the file's `params`, its `given` as `requires` and its `goal` as `ensures`. */
  frame: Migration;
  actions: Action[];
  plan?: PlanStep[];
}

/** A name is the pattern with just that `nameKey`. */
export const asPattern = (
  arg: Exclude<Argument, { kind: 'parameter' | 'new' }>,
  nameKey: string,
): Argument & { kind: 'pattern' } =>
  arg.kind === 'pattern' ? arg : { kind: 'pattern', labels: [], properties: new Map([[nameKey, arg.value]]) };

/** As `params` has it. */
export const typeText = (type: ParameterType): string =>
  type === 'NODE' ? type : printType(type).replaceAll(' NOT NULL', '');

/** 1.0 for 1 and the reverse, which Cypher takes as equal. Null for any other value. */
export function numberTwin(value: Value): Value {
  if (typeof value === 'bigint') return Number(value);
  return typeof value === 'number' && Number.isInteger(value) ? BigInt(value) : null;
}

/** The value in the form that the type wants. */
export const fitted = (value: Value, type: CypherType): Value | undefined =>
  [value, numberTwin(value)].find((each) => each !== null && hasType(each, type));

function literalAt(place: YamlValue, text = place.text): Value {
  const value = literalIn(text) && ifConclusive(() => literalValue(text));
  return value ?? place.fail(`graphmig cannot read ${text} as a Cypher literal`);
}

function patternIn(place: YamlValue): Argument {
  const [{ nodes }, other] = parsePatterns(place.snippet);
  const labels = plainLabels(nodes[0].labels);
  const { properties, where } = nodes[0];
  if (other || nodes.length > 1 || where || !labels || (properties && properties.kind !== 'map')) {
    return place.fail("`node` takes one node with labels and properties, such as (:Host {name: 'a'})");
  }
  const entries = properties?.kind === 'map' ? properties.entries : [];
  return {
    kind: 'pattern',
    labels,
    properties: new Map(
      entries.map(({ key, value }) => [key, constantOf(value) ?? literalAt(place, printExpression(value))]),
    ),
  };
}

/** Whether every value of the type `given` has the type `wanted`. */
export function accepts(wanted: ParameterType, given: ParameterType): boolean {
  if (wanted === 'NODE' || given === 'NODE') return wanted === given;
  const [own, others] = [given, wanted].map((type) =>
    type.options.map((option) => printType({ ...type, options: [option] })),
  );
  return wanted.options.some(({ name }) => name === 'ANY') || own.every((option) => others.includes(option));
}

function argumentIn(place: YamlValue, type: ParameterType, { parameters }: Migration): Argument {
  if (place.isText && place.text.startsWith('$')) {
    const name = place.text.slice(1);
    const own =
      parameters.get(name) ??
      place.fail(`the parameter $${name} is not declared in \`params\`${didYouMean(name, [...parameters.keys()])}`);
    return accepts(type, own)
      ? { kind: 'parameter', name }
      : place.fail(`$${name} has the type ${typeText(own)}, where ${typeText(type)} is needed`);
  }
  const [cypher, node, number] = ['cypher', 'node', 'new'].map((key) => place.get(key));
  if (type === 'NODE') {
    if (node) return patternIn(node);
    if (number) return { kind: 'new', number: Number(number.text) };
    return { kind: 'name', value: place.isText ? place.text : literalAt(cypher ?? place) };
  }
  if (node || number) place.fail(`this is a node, where a ${typeText(type)} is needed`);
  const takesText = hasType('', type) && (place.isText || type.options.every(({ name }) => name === 'STRING'));
  const value = fitted(takesText && !cypher ? place.text : literalAt(cypher ?? place), type);
  return value === undefined
    ? place.fail(`this argument must be of the type ${typeText(type)}`)
    : { kind: 'value', value };
}

function stepIn(place: YamlValue, actions: Action[], frame: Migration): PlanStep {
  const named = place.get('action') as YamlValue;
  const given = place.get('args');
  const names = actions.map(({ name }) => name);
  const action =
    actions.find(({ name }) => name === named.text) ??
    named.fail(`there is no action \`${named.text}\`${didYouMean(named.text, names)}`);
  for (const [name, value] of given?.entries ?? []) {
    if (!action.parameters.has(name)) {
      value.fail(`${action.name} has no parameter \`${name}\`${didYouMean(name, [...action.parameters.keys()])}`);
    }
  }
  const args = [...action.parameters].map(([name, type]) =>
    argumentIn(given?.get(name) ?? place.fail(`${action.name} needs the argument \`${name}\``), type, frame),
  );
  return { action, args, location: place.location };
}

async function actionIn(place: YamlValue, folder: string, files: FileReader): Promise<Migration> {
  const statements = new StatementReader();
  const path = resolve(folder, place.text);
  if (place.isScalar && !YAML.test(path) && !CYPHER.test(path)) {
    place.fail('an action is a migration with `steps`, or the path of a YAML or Cypher file');
  }
  if (place.isScalar && !existsSync(path)) place.fail(`cannot read ${files.shown(path)}: it does not exist`);
  const action = place.isScalar
    ? await new MigrationReader(files, statements, sidecarOf(path).filter(existsSync), folder).read(
        { path, version: '0' },
        false,
      )
    : {
        ...bareMigration(place.location.file),
        ...(await readContract(place, folder, files)),
        steps: readSteps(place.get('steps'), statements),
      };
  if (statements.errors.length > 0) throw statements.errors[0];
  const command = leafSteps(action.steps).find((step) => step.kind === 'cypher' && isSchemaCommand(step.statement));
  if (command) throw new InputError('an action changes data, and cannot change the schema', command.source.locate(0));
  return completed({ ...action, format: place.isScalar ? action.format : 'yaml', transaction: 'per-migration' });
}

/** Throws InputError. */
export async function readPlanFile(path: string, cwd: string): Promise<PlanFile> {
  const files = new FileReader(cwd);
  const root = await readYaml(path, 'plan', files);
  const frame = frameOf(root, files.shown(path));
  if (frame.ensures.length === 0) root.get('goal')?.fail('`goal` is empty');
  const actions: Action[] = [];
  for (const [name, place] of root.get('actions')?.entries ?? []) {
    actions.push({ ...(await actionIn(place, dirname(path), files)), name });
  }
  const plan = root.get('plan')?.items.map((place) => stepIn(place, actions, frame));
  return { path, text: files.read(path).text, sources: files.sources, frame, actions, plan };
}
