// Reads YAML migrations, and the sidecars that give Cypher files their parameters and rules.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { generatedSnippet, joinSnippets, type Snippet } from '../../base/source';
import { parseType } from '../../language/cypher/parse';
import { parseDlAction } from '../../language/dl/parse';
import type { Migration, ParameterType, Step } from '../../language/model/migration';
import type { CypherType } from '../../language/values/types';
import { YAML } from '../runners/discover';
import type { FileReader } from '../text/files';
import type { YamlValue } from '../text/yaml';
import { readYaml } from './config';
import type { StatementReader } from './cypher-file';
import { readRules } from './rules';

const KEYWORDS: Record<string, string> = {
  match: 'MATCH',
  optionalMatch: 'OPTIONAL MATCH',
  where: 'WHERE',
  with: 'WITH',
  unwind: 'UNWIND',
  create: 'CREATE',
  merge: 'MERGE',
  onCreate: 'ON CREATE SET',
  onMatch: 'ON MATCH SET',
  set: 'SET',
  remove: 'REMOVE',
  delete: 'DELETE',
  detachDelete: 'DETACH DELETE',
};

/** Cypher has no repeated WHERE, so a list of them is their conjunction. */
function clauseParts(key: string, value: YamlValue): Snippet[] {
  const isList = value.items.length > 1;
  const isConjunction = key === 'where' && isList;
  return value.items.flatMap((item, index) => {
    const keyword = isConjunction && index > 0 ? 'AND' : KEYWORDS[key];
    const opening = isConjunction ? `${keyword} (` : `${keyword} `;
    const closing = isConjunction ? '\n)\n' : '\n';
    return [
      generatedSnippet(opening, isList ? item.location : value.location),
      item.snippet,
      generatedSnippet(closing, item.snippet.locate(item.text.length)),
    ];
  });
}

function readIf(step: YamlValue, conditions: YamlValue, reader: StatementReader): Step {
  const then = readSteps(step.get('then'), reader);
  const otherwise = readSteps(step.get('else'), reader);
  const source = generatedSnippet('if', conditions.location);
  return { kind: 'if', source, conditions: readRules(conditions, 'if'), then, otherwise };
}

/** A step is either the clauses of one statement, or has one of these keys. */
const WHOLE_STEP_KEYS = ['cypher', 'dl', 'if'];

function readStep(step: YamlValue, reader: StatementReader): Step[] {
  const entries = step.entries.filter(([key]) => key !== 'description');
  if (entries.length === 0) step.fail('this step does nothing');
  const whole = entries.find(([key]) => WHOLE_STEP_KEYS.includes(key));
  if (!whole) {
    const clauses = entries.flatMap(([key, clause]) => clauseParts(key, clause));
    return [reader.statement(joinSnippets(clauses))];
  }
  const [form, value] = whole;
  for (const [key, other] of entries) {
    if (key === form || key === 'then' || key === 'else') continue;
    other.fail(`\`${key}\` cannot share a step with \`${form}\`. Start a new step with \`-\``);
  }
  if (form === 'cypher') return reader.statements(value.snippet);
  if (form === 'dl') return [{ kind: 'dl', source: value.snippet, action: parseDlAction(value.snippet) }];
  return [readIf(step, value, reader)];
}

export const readSteps = (steps: YamlValue | undefined, reader: StatementReader): Step[] =>
  steps?.items.flatMap((step) => reader.tolerating(() => readStep(step, reader))) ?? [];

const ENTITY_TYPES = ['NODE', 'RELATIONSHIP', 'PATH'];

const holdsEntities = (options: CypherType['options']): boolean =>
  options.some(({ name, items }) => ENTITY_TYPES.includes(name) || holdsEntities(items?.options ?? []));

function readParameter([name, value]: [string, YamlValue]): [string, ParameterType] {
  const { options } = parseType(value.snippet);
  if (options.length === 1 && options[0].name === 'NODE') return [name, 'NODE'];
  if (options.length === 0 || holdsEntities(options)) {
    value.fail('a parameter is a value that is not null, or one NODE');
  }
  return [name, { options, nullable: false }];
}

export const readParameters = (root: YamlValue): Migration['parameters'] =>
  new Map(root.get('params')?.entries.map(readParameter));

/** The file of facts that `requires` names, if it names one. */
async function requiredFile(
  requires: YamlValue | undefined,
  folder: string,
  files: FileReader,
): Promise<YamlValue | undefined> {
  if (!requires?.isText) return undefined;
  if (!YAML.test(requires.text)) requires.fail('`requires` takes a list of rules, or the path of a YAML file');
  const path = resolve(folder, requires.text);
  if (!existsSync(path)) requires.fail(`cannot read ${files.shown(path)}: it does not exist`);
  const root = await readYaml(path, 'claim', files);
  return root.get('given') ? root : requires.fail(`${files.shown(path)} has no \`given\``);
}

/** `folder` holds the file that `root` is from. */
export async function readContract(
  root: YamlValue,
  folder: string,
  files: FileReader,
): Promise<Pick<Migration, 'description' | 'parameters' | 'requires' | 'ensures'>> {
  const facts = await requiredFile(root.get('requires'), folder, files);
  return {
    description: root.get('description')?.text,
    parameters: new Map([...(facts ? readParameters(facts) : []), ...readParameters(root)]),
    requires: readRules(facts?.get('given') ?? root.get('requires'), 'requires'),
    ensures: readRules(root.get('ensures'), 'ensures'),
  };
}
