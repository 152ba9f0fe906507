// Checks a YAML file against its JSON Schema, and says what is wrong in the user's terms.
import type { ErrorObject } from 'ajv';
import { didYouMean, type Snippet } from '../../base/source';
import validators from './generated-validators';
import { parseYaml, pastingAdvice, quotingAdvice, type YamlValue } from './yaml';

export type FileKind = 'config' | 'invariants' | 'migration' | 'sidecar' | 'baseline' | 'plan' | 'claim';

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  array: 'a list',
  object: 'keys with values',
  number: 'a number',
};

function report(root: YamlValue, { instancePath, keyword, params, parentSchema, message }: ErrorObject): never {
  const path = instancePath
    .split('/')
    .slice(1)
    .map((part) => part.replaceAll('~1', '/').replaceAll('~0', '~'));
  const value = path.reduce((parent, key) => parent.get(key) ?? parent.items[Number(key)] ?? parent, root);
  const subject =
    path.length === 0 ? 'this file' : /^\d+$/.test(path.at(-1) ?? '') ? 'this item' : `\`${path.at(-1)}\``;
  const details = params as Record<string, string | undefined>;
  const key = details.additionalProperty ?? '';
  const entry = value.get(key) ?? value;
  const pasted = pastingAdvice(entry.line);
  if (pasted) return entry.fail(pasted);
  if (keyword === 'additionalProperties') {
    const known = Object.keys((parentSchema?.properties ?? {}) as object);
    if (key === 'password') return entry.fail('a password does not belong in a file. Set NEO4J_PASSWORD');
    const isCypher = /[^\w-]/.test(key) && entry.line.includes('{');
    const advice = isCypher ? '. Inside { }, Cypher that holds a comma must be in quotes' : didYouMean(key, known);
    return entry.fail(`unknown key \`${key}\`${advice || `. The keys here are ${known.join(', ')}`}`);
  }
  if (keyword === 'required') return value.fail(`${subject} needs the key \`${details.missingProperty}\``);
  if (keyword === 'dependencies') {
    return value.fail(`\`${details.property}\` needs \`${details.missingProperty}\` beside it`);
  }
  if (keyword === 'enum') {
    return value.fail(`${subject} must be ${[params.allowedValues as string[]].flat().join(' or ')}`);
  }
  if (keyword === 'minLength' || keyword === 'minProperties') return value.fail(`${subject} is empty`);
  if (keyword === 'const') return value.fail(`${subject} is from a later graphmig, which you need to read this file`);
  if (keyword === 'pattern' && path.at(-1) === 'reason') return value.fail(`${subject} is empty`);
  if (keyword === 'pattern') return value.fail(`${subject} must be the version of a migration`);
  if (keyword !== 'type') return value.fail(`${subject} ${message}`);
  const types = [params.type as string].flat();
  // Inside { }, the key that begins the line is another one.
  const own = value.line.slice(Math.max(value.line.lastIndexOf('{', value.location.column - 2), 0));
  const advice = types.includes('string') ? quotingAdvice(own) : undefined;
  return value.fail(advice ?? `${subject} must be ${types.flatMap((type) => TYPE_WORDS[type] ?? []).join(' or ')}`);
}

export function readValidYaml(file: Snippet, kind: FileKind): YamlValue {
  const root = parseYaml(file);
  const validator = validators[kind];
  if (validator(root.toJson())) return root;
  // A misspelt key also shows up as a missing one, and the spelling is the better hint.
  const errors = validator.errors ?? [];
  return report(root, errors.find(({ keyword }) => keyword === 'additionalProperties') ?? errors[0]);
}
