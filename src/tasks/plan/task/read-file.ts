// Reads a plan file: actions, a goal, and perhaps a plan.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../../base/errors';
import { didYouMean } from '../../../base/source';
import { literalValue } from '../../../interpreter/literal';
import { literalIn } from '../../../language/cypher/literal';
import { parsePatterns } from '../../../language/cypher/parse';
import { printExpression } from '../../../language/cypher/print';
import { constantOf, plainLabels } from '../../../language/cypher/walk';
import { leafSteps, type Migration, type ParameterType } from '../../../language/model/migration';
import { isSchemaCommand } from '../../../language/model/schema';
import { ifConclusive } from '../../../language/values/conclusive';
import { type CypherType, hasType } from '../../../language/values/types';
import type { Value } from '../../../language/values/value';
import { readYaml } from '../../../project/readers/config';
import { StatementReader } from '../../../project/readers/cypher-file';
import { bareMigration, completed, frameOf } from '../../../project/readers/frame';
import { MigrationReader } from '../../../project/readers/migration';
import { readContract, readSteps } from '../../../project/readers/yaml-migration';
import { CYPHER, sidecarOf, YAML } from '../../../project/runners/discover';
import { FileReader } from '../../../project/text/files';
import type { YamlValue } from '../../../project/text/yaml';
import { accepts, type Action, type Argument, fitted, type PlanFile, type PlanStep, typeText } from './file';

function literalAt(place: YamlValue, text = place.text): Value {
  const value = literalIn(text) && ifConclusive(() => literalValue(text));
  return value ?? place.fail(`graphmig cannot read ${text} as a Cypher literal`);
}

function patternIn(place: YamlValue): Argument {
  const [{ nodes }, other] = parsePatterns(place.snippet);
  const labels = plainLabels(nodes[0].labels);
  const { properties, where } = nodes[0];
  const isOneNode = !other && nodes.length === 1;
  if (!isOneNode || where || !labels || (properties && properties.kind !== 'map')) {
    return place.fail("`node` takes one node with labels and properties, such as (:Host {name: 'a'})");
  }
  const values = new Map<string, Value>();
  for (const { key, value } of properties?.entries ?? []) {
    values.set(key, constantOf(value) ?? literalAt(place, printExpression(value)));
  }
  return { kind: 'pattern', labels, properties: values };
}

function parameterIn(place: YamlValue, type: ParameterType, { parameters }: Migration): Argument {
  const name = place.text.slice(1);
  const own = parameters.get(name);
  if (!own) {
    return place.fail(
      `the parameter $${name} is not declared in \`params\`${didYouMean(name, [...parameters.keys()])}`,
    );
  }
  if (!accepts(type, own)) place.fail(`$${name} has the type ${typeText(own)}, where ${typeText(type)} is needed`);
  return { kind: 'parameter', name };
}

function nodeIn(place: YamlValue): Argument {
  const pattern = place.get('node');
  if (pattern) return patternIn(pattern);
  const number = place.get('new');
  if (number) return { kind: 'new', number: Number(number.text) };
  return { kind: 'name', value: place.isText ? place.text : literalAt(place.get('cypher') ?? place) };
}

function valueIn(place: YamlValue, type: CypherType): Argument {
  if (place.get('node') || place.get('new')) place.fail(`this is a node, where a ${typeText(type)} is needed`);
  const cypher = place.get('cypher');
  // Where only a string will do, it needs no quotes, even if it looks like a number.
  const takesText = hasType('', type) && (place.isText || type.options.every(({ name }) => name === 'STRING'));
  const written = takesText && !cypher ? place.text : literalAt(cypher ?? place);
  const value = fitted(written, type);
  if (value === undefined) return place.fail(`this argument must be of the type ${typeText(type)}`);
  return { kind: 'value', value };
}

function argumentIn(place: YamlValue, type: ParameterType, frame: Migration): Argument {
  if (place.isText && place.text.startsWith('$')) return parameterIn(place, type, frame);
  return type === 'NODE' ? nodeIn(place) : valueIn(place, type);
}

function stepIn(place: YamlValue, actions: Action[], frame: Migration): PlanStep {
  const named = place.get('action') as YamlValue;
  const given = place.get('args');
  const names = actions.map(({ name }) => name);
  const action = actions.find(({ name }) => name === named.text);
  if (!action) return named.fail(`there is no action \`${named.text}\`${didYouMean(named.text, names)}`);
  for (const [name, value] of given?.entries ?? []) {
    if (!action.parameters.has(name)) {
      value.fail(`${action.name} has no parameter \`${name}\`${didYouMean(name, [...action.parameters.keys()])}`);
    }
  }
  const args = [...action.parameters].map(([name, type]) => {
    const arg = given?.get(name);
    if (!arg) return place.fail(`${action.name} needs the argument \`${name}\``);
    return argumentIn(arg, type, frame);
  });
  return { action, args, location: place.location };
}

/** What one action is read with. */
interface Readers {
  folder: string;
  files: FileReader;
  statements: StatementReader;
}

async function actionInFile(place: YamlValue, { folder, files, statements }: Readers): Promise<Migration> {
  const path = resolve(folder, place.text);
  if (!YAML.test(path) && !CYPHER.test(path)) {
    place.fail('an action is a migration with `steps`, or the path of a YAML or Cypher file');
  }
  if (!existsSync(path)) place.fail(`cannot read ${files.shown(path)}: it does not exist`);
  const reader = new MigrationReader(files, statements, sidecarOf(path).filter(existsSync), folder);
  return reader.read({ path, version: '0' }, false);
}

async function actionInPlace(place: YamlValue, { folder, files, statements }: Readers): Promise<Migration> {
  const contract = await readContract(place, folder, files);
  const steps = readSteps(place.get('steps'), statements);
  return { ...bareMigration(place.location.file), ...contract, steps, format: 'yaml' };
}

async function actionIn(place: YamlValue, folder: string, files: FileReader): Promise<Migration> {
  const statements = new StatementReader();
  const readers = { folder, files, statements };
  const action = place.isScalar ? await actionInFile(place, readers) : await actionInPlace(place, readers);
  if (statements.errors.length > 0) throw statements.errors[0];
  const command = leafSteps(action.steps).find((step) => step.kind === 'cypher' && isSchemaCommand(step.statement));
  if (command) throw new InputError('an action changes data, and cannot change the schema', command.source.locate(0));
  return completed({ ...action, transaction: 'per-migration' });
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
