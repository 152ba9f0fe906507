// Reads YAML migrations, and the sidecars that give Cypher files their parameters and rules.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { generatedSnippet, joinSnippets, type Snippet } from '../../base/source';
import { parseType } from '../../language/cypher/parse';
import { parseDlAction } from '../../language/dl/parse';
import type { Migration, ParameterType, Step } from '../../language/model/migration';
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
  const glue = (text: string, item: YamlValue): Snippet =>
    generatedSnippet(text, value.items.length > 1 ? item.location : value.location);
  const isConjunction = key === 'where' && value.items.length > 1;
  return value.items.flatMap((item, index) => {
    const keyword = isConjunction ? `${index === 0 ? 'WHERE' : 'AND'} (` : `${KEYWORDS[key]} `;
    const end = generatedSnippet(isConjunction ? '\n)\n' : '\n', item.snippet.locate(item.text.length));
    return [glue(keyword, item), item.snippet, end];
  });
}

function readStep(step: YamlValue, reader: StatementReader): Step[] {
  const entries = step.entries.filter(([key]) => key !== 'description');
  const [special, value] = entries.find(([key]) => ['cypher', 'dl', 'if'].includes(key)) ?? [];
  if (entries.length === 0) step.fail('this step does nothing');
  if (!value) return [reader.statement(joinSnippets(entries.flatMap(([key, clause]) => clauseParts(key, clause))))];
  const [stray, strayValue] = entries.find(([key]) => key !== special && key !== 'then' && key !== 'else') ?? [];
  strayValue?.fail(`\`${stray}\` cannot share a step with \`${special}\`. Start a new step with \`-\``);
  if (special === 'cypher') return reader.statements(value.snippet);
  if (special === 'dl') return [{ kind: 'dl', source: value.snippet, action: parseDlAction(value.snippet) }];
  const then = readSteps(step.get('then'), reader);
  const otherwise = readSteps(step.get('else'), reader);
  return [
    { kind: 'if', source: generatedSnippet('if', value.location), conditions: readRules(value, 'if'), then, otherwise },
  ];
}

export const readSteps = (steps: YamlValue | undefined, reader: StatementReader): Step[] =>
  steps?.items.flatMap((step) => reader.tolerating(() => readStep(step, reader))) ?? [];

function readParameter([name, value]: [string, YamlValue]): [string, ParameterType] {
  const { options } = parseType(value.snippet);
  if (options.length === 1 && options[0].name === 'NODE') return [name, 'NODE'];
  const holdsEntities = (list: typeof options): boolean =>
    list.some(
      ({ name: type, items }) => /^(NODE|RELATIONSHIP|PATH)$/.test(type) || holdsEntities(items?.options ?? []),
    );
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
