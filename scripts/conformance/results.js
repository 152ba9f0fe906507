// The TCK's notation for values and side effects, and the interpreter's results in the same form.
const { GraphNode, Path, Relationship } = require('../../dist/src/interpreter/store/graph');
const { parseExpression, parsePatterns } = require('../../dist/src/language/cypher/parse');
const { constantOf, requiredLabels } = require('../../dist/src/language/cypher/walk');
const { fileSnippet } = require('../../dist/src/base/source');
const { printValue } = require('../../dist/src/language/values/print');

const list = (items, inAnyOrder) => `[${(inAnyOrder ? items.toSorted() : items).join(', ')}]`;
const map = (entries) =>
  `{${entries
    .map(([key, value]) => `${key}: ${value}`)
    .sort()
    .join(', ')}}`;
const details = (labels, properties) => `${[...labels].sort().join(':')} ${canonical(properties ?? new Map())}`;
const path = (nodes, hops) => `<${nodes.map((node, index) => node + (hops[index] ?? '')).join('')}>`;

function canonical(value, inAnyOrder) {
  if (value instanceof GraphNode) return `(${details(value.labels, value.properties)})`;
  if (value instanceof Relationship) return `[${details(value.labels, value.properties)}]`;
  if (Array.isArray(value))
    return list(
      value.map((item) => canonical(item, inAnyOrder)),
      inAnyOrder,
    );
  if (value instanceof Map) return map([...value].map(([key, item]) => [key, canonical(item, inAnyOrder)]));
  if (!(value instanceof Path)) return printValue(value);
  const hops = value.relationships.map(
    (each, index) => `${each.start === value.nodes[index] ? 'right' : 'left'}${canonical(each)}`,
  );
  return path(
    value.nodes.map((node) => canonical(node)),
    hops,
  );
}

/** Cuts the inside of a list or map at its own commas. */
function partsOf(text) {
  const parts = [''];
  let depth = 0;
  for (const [token] of text.slice(1, -1).matchAll(/'(?:[^'\\]|\\.)*'|./gs)) {
    depth += Number('([{'.includes(token)) - Number(')]}'.includes(token));
    if (token === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

function canonicalText(text, inAnyOrder) {
  const pattern = (written) => parsePatterns(fileSnippet('expected', written))[0];
  const of = ({ labels, properties }) => details(requiredLabels(labels), constantOf(properties));
  if (text.startsWith('(')) return `(${of(pattern(text).nodes[0])})`;
  if (text.startsWith('[:')) return `[${of(pattern(`()-${text}->()`).relationships[0])}]`;
  if (text.startsWith('['))
    return list(
      partsOf(text).map((part) => canonicalText(part, inAnyOrder)),
      inAnyOrder,
    );
  if (text.startsWith('{'))
    return map(
      partsOf(text).map((part) => [
        part.split(':')[0].trim(),
        canonicalText(part.slice(part.indexOf(':') + 1).trim(), inAnyOrder),
      ]),
    );
  if (!text.startsWith('<')) return canonical(constantOf(parseExpression(fileSnippet('expected', text))));
  const { nodes, relationships } = pattern(text.slice(1, -1));
  return path(
    nodes.map((node) => `(${of(node)})`),
    relationships.map((each) => `${each.direction}[${of(each)}]`),
  );
}

const contentsOf = (graph) => ({
  nodes: [...graph.nodes].map(({ id }) => id),
  relationships: [...graph.relationships].map(({ id }) => id),
  labels: [...new Set([...graph.nodes].flatMap(({ labels }) => [...labels]))],
  properties: graph.entities.flatMap(({ id, properties }) =>
    [...properties].map((entry) => `${id} ${printValue(entry)}`),
  ),
});

function sideEffects(before, after) {
  const only = (some, others) => some.filter((each) => !others.includes(each)).length;
  const counts = Object.keys(before).flatMap((kind) => [
    [`+${kind}`, only(after[kind], before[kind])],
    [`-${kind}`, only(before[kind], after[kind])],
  ]);
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

module.exports = { canonical, canonicalText, contentsOf, sideEffects };
