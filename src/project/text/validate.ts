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

/** The keys of a JSON pointer. */
function keysOf(pointer: string): string[] {
  const parts = pointer.split('/').slice(1);
  return parts.map((part) => part.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** How a message refers to the value that has this key. */
function subjectFor(key: string | undefined): string {
  if (key === undefined) return 'this file';
  return /^\d+$/.test(key) ? 'this item' : `\`${key}\``;
}

function unknownKey(key: string, entry: YamlValue, { parentSchema }: ErrorObject): string {
  if (key === 'password') return 'a password does not belong in a file. Set NEO4J_PASSWORD';
  const isCypher = /[^\w-]/.test(key) && entry.line.includes('{');
  if (isCypher) return `unknown key \`${key}\`. Inside { }, Cypher that holds a comma must be in quotes`;
  const known = Object.keys((parentSchema?.properties ?? {}) as object);
  const advice = didYouMean(key, known) || `. The keys here are ${known.join(', ')}`;
  return `unknown key \`${key}\`${advice}`;
}

function wrongType(subject: string, value: YamlValue, types: string[]): string {
  // Inside { }, the key that begins the line is another one.
  const brace = value.line.lastIndexOf('{', value.location.column - 2);
  const advice = types.includes('string') ? quotingAdvice(value.line.slice(Math.max(brace, 0))) : undefined;
  return advice ?? `${subject} must be ${types.flatMap((type) => TYPE_WORDS[type] ?? []).join(' or ')}`;
}

function wrongValue(key: string | undefined, value: YamlValue, { keyword, params, message }: ErrorObject): string {
  const subject = subjectFor(key);
  switch (keyword) {
    case 'required':
      return `${subject} needs the key \`${params.missingProperty}\``;
    case 'dependencies':
      return `\`${params.property}\` needs \`${params.missingProperty}\` beside it`;
    case 'enum':
      return `${subject} must be ${(params.allowedValues as string[]).join(' or ')}`;
    case 'minLength':
    case 'minProperties':
      return `${subject} is empty`;
    case 'const':
      return `${subject} is from a later graphmig, which you need to read this file`;
    case 'pattern':
      return key === 'reason' ? `${subject} is empty` : `${subject} must be the version of a migration`;
    case 'type':
      return wrongType(subject, value, [params.type as string | string[]].flat());
    default:
      return `${subject} ${message}`;
  }
}

function report(root: YamlValue, error: ErrorObject): never {
  const path = keysOf(error.instancePath);
  const value = path.reduce((parent, key) => parent.get(key) ?? parent.items[Number(key)] ?? parent, root);
  const extraKey = (error.params.additionalProperty as string | undefined) ?? '';
  const entry = value.get(extraKey) ?? value;
  const pasted = pastingAdvice(entry.line);
  if (pasted) return entry.fail(pasted);
  if (error.keyword === 'additionalProperties') return entry.fail(unknownKey(extraKey, entry, error));
  return value.fail(wrongValue(path.at(-1), value, error));
}

export function readValidYaml(file: Snippet, kind: FileKind): YamlValue {
  const root = parseYaml(file);
  const validator = validators[kind];
  if (validator(root.toJson())) return root;
  // A misspelt key also shows up as a missing one, and the spelling is the better hint.
  const errors = validator.errors ?? [];
  return report(root, errors.find(({ keyword }) => keyword === 'additionalProperties') ?? errors[0]);
}
