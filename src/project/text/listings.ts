// The rows of a SHOW command, as Neo4j's tools save them: JSON, CSV, or a drawn table.
import { InputError, type Location } from '../../base/errors';
import type { Snippet } from '../../base/source';

type Cell = string | string[] | null;

export interface Listing {
  cells: Map<string, Cell>;
  location: Location;
}

const COLUMNS = [
  'name',
  'type',
  'entityType',
  'labelsOrTypes',
  'properties',
  'propertyType',
  'enforcedLabel',
  'classification',
  'createStatement',
];
const LIST_COLUMNS = ['labelsOrTypes', 'properties'];

const columnNamed = (heading: string): string =>
  COLUMNS.find((each) => each.toLowerCase() === heading.trim().toLowerCase()) ?? heading;

function recordOf(names: unknown[], row: unknown): object {
  const values = row as unknown[] | undefined;
  return Object.fromEntries(names.map((name, index) => [String(name), values?.[index]]));
}

/** Objects, or the column names and rows of the driver and the HTTP APIs. */
function recordsIn(json: unknown): unknown[] {
  if (Array.isArray(json)) return json.flatMap(recordsIn);
  const { keys, _fields, columns, data, results, fields, values } = (json ?? {}) as Record<string, unknown>;
  if (Array.isArray(keys)) return [recordOf(keys, _fields)];
  if (Array.isArray(columns) && Array.isArray(data)) {
    return data.map((each) => recordOf(columns, (each as { row?: unknown } | null)?.row));
  }
  if (Array.isArray(fields) && Array.isArray(values)) return values.map((row) => recordOf(fields, row));
  const wrapped = results ?? data;
  return wrapped ? recordsIn(wrapped) : [json];
}

/** One JSON value, or one object on each line, as a list. */
function parseJsonLines({ text, locate }: Snippet): unknown {
  try {
    return JSON.parse(`[${text.replace(/^(\{.*\})\n(?=\{)/gm, '$1,')}]`);
  } catch (error) {
    const [cause, position] = (error as Error).message.split(/ in JSON at position |, [".]/);
    // The position, if the message has one, counts the added bracket.
    const offset = parseInt(position) - 1;
    throw new InputError(`invalid JSON: ${cause}`, locate(offset > 0 ? offset : 0));
  }
}

function jsonCell(value: unknown): Cell {
  if (Array.isArray(value)) return value.map(String);
  return typeof value === 'string' ? value : null;
}

function jsonListings(file: Snippet): Listing[] {
  return recordsIn(parseJsonLines(file)).map((record) => {
    const cells = new Map(Object.entries(record ?? {}).map(([key, value]) => [columnNamed(key), jsonCell(value)]));
    const nameAt = file.text.indexOf(JSON.stringify(cells.get('name') ?? ''));
    return { cells, location: file.locate(Math.max(nameAt, 0)) };
  });
}

/** cypher-shell's plain output is not CSV: it leaves lists and maps unquoted, with their commas. */
function splitCells(line: string, separator: string): string[] {
  const cells = [''];
  let depth = 0;
  for (const [token] of line.matchAll(/"(?:[^"\\]|\\.|"")*"|./gs)) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if (token === separator && depth === 0) cells.push('');
    else cells[cells.length - 1] += token;
  }
  return cells.map((cell) => cell.trim());
}

/** Takes off every layer of quotes: CSV puts its own around those of a Cypher string. */
function unquoted(text: string): string {
  if (!/^"[^]*"$/.test(text)) return text;
  return unquoted(text.slice(1, -1).replace(/""|\\(.)/g, (_, escaped?: string) => escaped ?? '"'));
}

function cellOf(column: string, written: string): Cell {
  const text = unquoted(written);
  if (written === '' || /^null$/i.test(written)) return null;
  if (!LIST_COLUMNS.includes(column)) return text;
  return splitCells(text.replace(/^\[|\]$/g, ''), ',')
    .filter(Boolean)
    .map(unquoted);
}

/** A comment, the SHOW command itself and a prompt may name the columns too. */
const isHeading = (line: string): boolean =>
  /\b(labelsOrTypes|createStatement)\b/i.test(line) && !/^\s*(\/\/|#|--|\/?\*|SHOW|\S+>)/i.test(line);

/** What cypher-shell prints after a table. */
const isFooter = (line: string): boolean => /^\s*(\d+ rows?\b|ready to start|\S+>)/.test(line);

/** Undefined for a file that is no such listing. */
export function listingsIn(file: Snippet): Listing[] | undefined {
  if (/^\s*[[{]/.test(file.text)) return jsonListings(file);
  const lines = [...file.text.matchAll(/^.*[\p{L}\p{N}].*$/gmu)];
  const start = lines.findIndex(([line]) => isHeading(line));
  if (start < 0) return undefined;
  const separator = /[│|\t;,]/.exec(lines[start][0])?.[0] ?? ',';
  const columns = splitCells(lines[start][0], separator).map((heading) => columnNamed(unquoted(heading)));
  const rows = lines.slice(start + 1).filter(([line]) => !isFooter(line));
  return rows.map(({ 0: line, index }) => {
    const cells = splitCells(line, separator);
    const location = file.locate(index);
    if (cells.length !== columns.length) {
      throw new InputError(
        `this row has ${cells.length} cells, and the heading has ${columns.length}. If the table was wrapped, save it as CSV or JSON`,
        location,
      );
    }
    return { cells: new Map(columns.map((column, at) => [column, cellOf(column, cells[at])])), location };
  });
}
