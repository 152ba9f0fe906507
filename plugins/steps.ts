// What several runners have in common: placeholders, and refactorings that stand for Cypher.
import {
  joinSnippets,
  type Location,
  printName,
  printValue,
  sliceSnippet,
  type Snippet,
  type StepSource,
  tokensOf,
} from '../src';

// What sets the runners' merge apart from that of APOC.
const NOTES_REPEAT = 'WITH nodes, head(nodes) IN tail(nodes) AS isListedAgain';
const DELETES_LAST = ', graphmigDeletesLast: true';
const DELETES_REPEAT = 'WITH node WHERE isListedAgain DETACH DELETE node';

/** Histories and baselines know a merge by the plain call of APOC. */
const recordedFormOf = (text: string): string =>
  text.replace(NOTES_REPEAT, '').replace(DELETES_LAST, '').replace(DELETES_REPEAT, 'RETURN node');

/** Cypher that a runner writes for the user, blamed on the place that asks for it. */
export const generatedStep = (text: string, at: Location, recordedAs = recordedFormOf(text)): StepSource => ({
  cypher: { text, locate: () => at },
  recordedAs,
});

/** A placeholder with no value may be any text if it is a whole string. Anywhere else it could be any Cypher. */
export function withPlaceholders(source: Snippet, pattern: RegExp, values: ReadonlyMap<string, string>): StepSource {
  const placeholders = [...source.text.matchAll(pattern)];
  const tokens = placeholders.length > 0 ? tokensOf(source.text) : [];
  const parts: Snippet[] = [];
  let done = 0;
  for (const { 0: whole, 1: name, index } of placeholders) {
    const around = tokens.find(({ at, end }) => at <= index && index < end);
    if (around?.kind === 'comment') continue;
    const locate = (): Location => source.locate(index);
    const value = values.get(name);
    const isWholeString =
      around?.kind === 'text' && around.end - around.at === whole.length + 2 && source.text[around.at] !== '`';
    if (value !== undefined) {
      parts.push(sliceSnippet(source, done, index), { text: value, locate });
      done = index + whole.length;
    } else if (isWholeString) {
      // The parameter takes the place of the quotes too.
      parts.push(sliceSnippet(source, done, index - 1), { text: `toString($${printName(name)})`, locate });
      done = index + whole.length + 1;
    } else {
      return { unknown: `${whole}; give it a value under \`placeholders\` in graphmig.yaml`, at: locate() };
    }
  }
  return { cypher: parts.length === 0 ? source : joinSnippets([...parts, sliceSnippet(source, done)]) };
}

export const ALL_NODES = 'MATCH (x)';
export const ALL_RELATIONSHIPS = 'MATCH ()-[x]->()';

/** `rows` binds x. With a batch size, each batch commits by itself. */
export function forEach(rows: string, change: string, batchSize?: string, options = ''): string {
  return batchSize === undefined
    ? `${rows}\n${change}`
    : `${rows}\nCALL (x) { ${change} } IN TRANSACTIONS OF ${batchSize} ROWS ${options}`;
}

export const hasKey = (key: string): string => `WITH x WHERE x.${printName(key)} IS NOT NULL`;

export const renameKey = (from: string, to: string): string =>
  `SET x.${printName(to)} = x.${printName(from)} REMOVE x.${printName(from)}`;

/** The copy is made before the original goes. */
export function replaceRelationship(type: string, isReversed = false): string {
  const from = isReversed ? 'endNode' : 'startNode';
  const to = isReversed ? 'startNode' : 'endNode';
  return `WITH x, ${from}(x) AS a, ${to}(x) AS b CREATE (a)-[copy:${printName(type)}]->(b) SET copy = properties(x) DELETE x`;
}

export function toBoolean(
  key: string,
  trueValues: (string | bigint)[],
  falseValues: (string | bigint)[],
  otherwise: string,
): string {
  const stored = `x.${printName(key)}`;
  return `SET ${stored} = CASE WHEN ${stored} IN ${printValue(trueValues)} THEN true WHEN ${stored} IN ${printValue(falseValues)} THEN false
    WHEN ${stored} IN [true, false] THEN ${stored} ELSE ${otherwise} END`;
}

/**
 * Merges all the nodes that `rows` binds to x, as the runners do: they copy to the first node and delete the rest of
 * the list last. So a unique key collides, and a first node that is listed again goes too.
 * Undefined unless one policy serves every key.
 */
export function mergeAll(rows: string, policies: { pattern?: string; strategy?: string }[]): string | undefined {
  const modes: Partial<Record<string, string>> = { KEEP_FIRST: 'discard', KEEP_LAST: 'overwrite' };
  const isUniform =
    policies.some(({ pattern }) => pattern === '.*') &&
    policies.every(({ strategy }) => strategy === policies[0].strategy);
  const mode = isUniform ? modes[policies[0].strategy ?? ''] : undefined;
  if (!mode) return undefined;
  return `${rows} WITH collect(x) AS nodes ${NOTES_REPEAT}
    CALL apoc.refactor.mergeNodes(nodes, {properties: '${mode}'${DELETES_LAST}}) YIELD node ${DELETES_REPEAT}`;
}
