// The refactorings of neo4j-migrations, as the Cypher that has the same effect.
import { printName, type StepSource } from '../../src';
import type { Element } from '../element';
import {
  ALL_NODES,
  ALL_RELATIONSHIPS,
  forEach,
  generatedStep,
  hasKey,
  mergeAll,
  renameKey,
  replaceRelationship,
  toBoolean,
} from '../steps';

/** An ORDER BY at the end of a query, which does not change the rows that it has. */
const FINAL_ORDER = /\s+ORDER\s+BY\s(?![^]*\b(LIMIT|SKIP|OFFSET|UNION|RETURN)\b)[^{}]*$/i;
const RETURNS_ONE_COLUMN = /^([^]*)\bRETURN\s+((?:DISTINCT\s+)?(?:\w+|`[^`]+`))(?:\s+AS\s+\S+)?\s*$/i;

/** The rows of a query that returns one column, with that column as x. */
function rowsOf(query: string): string | undefined {
  const [, body, column] = RETURNS_ONE_COLUMN.exec(query.replace(FINAL_ORDER, '')) ?? [];
  return column && !/\bUNION\b/i.test(body) ? `${body} WITH ${column} AS x` : undefined;
}

/** The parameters of one <refactor>. */
class Settings {
  constructor(private readonly element: Element) {}

  named(name: string): Element[] {
    const all = this.element.child('parameters')?.all('parameter') ?? [];
    return all.filter((each) => each.attribute('name') === name);
  }

  optional(name: string): string | undefined {
    return this.named(name)[0]?.text || undefined;
  }

  needed(name: string): string {
    return this.optional(name) ?? this.element.fail(`this refactoring needs the parameter \`${name}\``);
  }

  values(name: string): string[] {
    const values = this.named(name)[0]?.all('value') ?? [];
    return values.map(({ text }) => text);
  }
}

/** Undefined stands for a statement that has no model. */
type Statement = string | undefined;

/** Applies `change` to the rows of the custom query. Only without one are the usual rows, and their parameters, needed. */
function updating(settings: Settings, usualRows: () => string, filter: string, change: string): Statement {
  const custom = settings.optional('customQuery');
  const rows = custom ? rowsOf(custom) : usualRows();
  return rows && forEach(`${rows} ${filter}`, change, settings.optional('batchSize'));
}

function labelRenaming(settings: Settings): Statement {
  const from = printName(settings.needed('from'));
  const to = printName(settings.needed('to'));
  return updating(settings, () => `MATCH (x:${from})`, '', `REMOVE x:${from} SET x:${to}`);
}

function typeRenaming(settings: Settings): Statement {
  const rows = (): string => `MATCH ()-[x:${printName(settings.needed('from'))}]->()`;
  return updating(settings, rows, '', replaceRelationship(settings.needed('to')));
}

function propertyRenaming(settings: Settings, rows: string): Statement {
  const from = settings.needed('from');
  return updating(settings, () => rows, hasKey(from), renameKey(from, settings.needed('to')));
}

const isNull = (text: string): boolean => text === '' || text === 'null';

function storedValues(texts: string[]): (string | bigint)[] {
  return texts.filter((text) => !isNull(text)).map((text) => (/^[+-]?\d{1,18}$/.test(text) ? BigInt(text) : text));
}

/** What null, and any value that is not listed, becomes. */
function fallbackOf(trueTexts: string[], falseTexts: string[]): string {
  if (trueTexts.some(isNull)) return 'true';
  return falseTexts.some(isNull) ? 'false' : 'null';
}

function normalization(settings: Settings): Statement[] {
  const key = settings.needed('property');
  const trueTexts = settings.values('trueValues');
  const falseTexts = settings.values('falseValues');
  const fallback = fallbackOf(trueTexts, falseTexts);
  const filter = fallback === 'null' ? hasKey(key) : '';
  const change = toBoolean(key, storedValues(trueTexts), storedValues(falseTexts), fallback);
  const onNodes = updating(settings, () => ALL_NODES, filter, change);
  // A custom query stands for both nodes and relationships.
  if (settings.optional('customQuery')) return [onNodes];
  return [onNodes, updating(settings, () => ALL_RELATIONSHIPS, filter, change)];
}

function surrogateKeys(settings: Settings, pattern: () => string): Statement {
  const key = printName(settings.optional('property') ?? 'id');
  const generator = settings.optional('generatorFunction') ?? 'randomUUID';
  const value = generator.endsWith(')') ? generator.replaceAll('%s', 'x') : `${generator}()`;
  return updating(settings, () => `MATCH ${pattern()} WHERE x.${key} IS NULL`, '', `SET x.${key} = ${value}`);
}

function merging(settings: Settings): Statement {
  const rows = rowsOf(settings.needed('sourceQuery'));
  const policies = settings.named('mergePolicy').map((each) => ({
    pattern: each.child('pattern')?.text,
    strategy: each.child('strategy')?.text,
  }));
  return rows && mergeAll(rows, policies);
}

function statementsFor(element: Element): Statement[] {
  const settings = new Settings(element);
  switch (element.needs('type')) {
    case 'rename.label':
      return [labelRenaming(settings)];
    case 'rename.type':
      return [typeRenaming(settings)];
    case 'rename.nodeProperty':
      return [propertyRenaming(settings, ALL_NODES)];
    case 'rename.relationshipProperty':
      return [propertyRenaming(settings, ALL_RELATIONSHIPS)];
    case 'normalize.asBoolean':
      return normalization(settings);
    case 'addSurrogateKeyTo.nodes':
      return [surrogateKeys(settings, () => `(x:${settings.values('labels').map(printName).join(':')})`)];
    case 'addSurrogateKeyTo.relationships':
      return [surrogateKeys(settings, () => `()-[x:${printName(settings.needed('type'))}]->()`)];
    case 'merge.nodes':
      return [merging(settings)];
    case 'migrate.createFutureIndexes':
    case 'migrate.replaceBTreeIndexes':
      // These swap one kind of index for another, under the same constraints.
      return [];
    default:
      return [undefined];
  }
}

export function refactoring(element: Element): StepSource[] {
  const { location } = element;
  return statementsFor(element).map((text) =>
    text
      ? generatedStep(text, location)
      : { unknown: `this form of the refactoring ${element.needs('type')}`, at: location },
  );
}
