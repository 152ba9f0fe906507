// The keys that a checkout's JSON Schemas let users write, each with the types or values that it takes.
const fs = require('node:fs');
const { join } = require('node:path');

function readSchemas(root) {
  const folder = join(root, 'schemas');
  const read = (file) => JSON.parse(fs.readFileSync(join(folder, file), 'utf8'));
  return Object.fromEntries(fs.readdirSync(folder).map((file) => [file, read(file)]));
}

function resolve(schemas, reference, fromFile) {
  const [named, pointer = ''] = reference.split('#');
  const file = named || fromFile;
  const keys = pointer.split('/').slice(1);
  return { file, schema: keys.reduce((part, key) => part[key], schemas[file]) };
}

/** The types that a schema takes, or its values as JSON. */
function formsOf(schema) {
  if ('const' in schema) return [JSON.stringify(schema.const)];
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value));
  return [schema.type ?? []].flat();
}

/** The other schemas that describe the same value. An `if` with no `then` takes all that meets it. */
function branchesOf(schema) {
  const { allOf = [], anyOf = [], oneOf = [] } = schema;
  return [...allOf, ...anyOf, ...oneOf, schema.then ?? schema.if, schema.else].filter(Boolean);
}

/** The schemas of a value's parts, each after the step that leads to it. `*` is a key of the user's choice. */
function partsOf(schema) {
  const parts = Object.entries(schema.properties ?? {}).map(([key, part]) => [`.${key}`, part]);
  if (schema.items) parts.push(['[]', schema.items]);
  const isOpenByDefault = formsOf(schema).includes('object') && branchesOf(schema).length === 0;
  const otherKeys = schema.additionalProperties ?? isOpenByDefault;
  if (otherKeys) parts.push(['.*', otherKeys]);
  return parts;
}

function keysOf(schemas, rootFile) {
  const keys = {};
  const required = new Set();
  function visit(schema, file, path, ancestors) {
    keys[path] ??= [];
    if (schema === true) return;
    keys[path] = [...new Set([...keys[path], ...formsOf(schema)])];
    // Steps hold steps.
    if (ancestors.includes(schema)) return;
    const trail = [...ancestors, schema];
    if (schema.$ref) {
      const target = resolve(schemas, schema.$ref, file);
      visit(target.schema, target.file, path, trail);
    }
    for (const key of schema.required ?? []) required.add(`${path}.${key}`);
    for (const branch of branchesOf(schema)) visit(branch, file, path, trail);
    for (const [step, part] of partsOf(schema)) visit(part, file, path + step, trail);
  }
  visit(schemas[rootFile], rootFile, '$', []);
  return { keys, required: [...required] };
}

/** A key with an empty list takes anything. */
const recordSchemas = (schemas) =>
  Object.fromEntries(Object.keys(schemas).map((file) => [file, keysOf(schemas, file)]));

module.exports = { readSchemas, recordSchemas };
