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

/** The rows of a query that returns one column, with that column as x. */
function rowsOf(query: string): string | undefined {
  const [, body, column] =
    /^([^]*)\bRETURN\s+((?:DISTINCT\s+)?(?:\w+|`[^`]+`))(?:\s+AS\s+\S+)?\s*$/i.exec(
      query.replace(/\s+ORDER\s+BY\s(?![^]*\b(LIMIT|SKIP|OFFSET|UNION|RETURN)\b)[^{}]*$/i, ''),
    ) ?? [];
  return column && !/\bUNION\b/i.test(body) ? `${body} WITH ${column} AS x` : undefined;
}

function statementsFor(element: Element): (string | undefined)[] {
  const all = element.child('parameters')?.all('parameter') ?? [];
  const named = (name: string): Element[] => all.filter((each) => each.attribute('name') === name);
  const optional = (name: string): string | undefined => named(name)[0]?.text || undefined;
  const needed = (name: string): string =>
    optional(name) ?? element.fail(`this refactoring needs the parameter \`${name}\``);
  const values = (name: string): string[] =>
    named(name)[0]
      ?.all('value')
      .map(({ text }) => text) ?? [];
  const custom = optional('customQuery');
  const run = (usual: () => string, filter: string, change: string): string | undefined => {
    const rows = custom ? rowsOf(custom) : usual();
    return rows && forEach(`${rows} ${filter}`, change, optional('batchSize'));
  };
  const type = element.needs('type');
  switch (type) {
    case 'rename.label': {
      const [from, to] = [needed('from'), needed('to')].map(printName);
      return [run(() => `MATCH (x:${from})`, '', `REMOVE x:${from} SET x:${to}`)];
    }
    case 'rename.type':
      return [run(() => `MATCH ()-[x:${printName(needed('from'))}]->()`, '', replaceRelationship(needed('to')))];
    case 'rename.nodeProperty':
    case 'rename.relationshipProperty':
      return [
        run(
          () => (type.includes('node') ? ALL_NODES : ALL_RELATIONSHIPS),
          hasKey(needed('from')),
          renameKey(needed('from'), needed('to')),
        ),
      ];
    case 'normalize.asBoolean': {
      const isNull = (text: string): boolean => text === '' || text === 'null';
      const lists = [values('trueValues'), values('falseValues')];
      const [yes, no] = lists.map((list) =>
        list.filter((text) => !isNull(text)).map((text) => (/^[+-]?\d{1,18}$/.test(text) ? BigInt(text) : text)),
      );
      const otherwise = lists[0].some(isNull) ? 'true' : lists[1].some(isNull) ? 'false' : 'null';
      const filter = otherwise === 'null' ? hasKey(needed('property')) : '';
      const change = toBoolean(needed('property'), yes, no, otherwise);
      return (custom ? [''] : [ALL_NODES, ALL_RELATIONSHIPS]).map((rows) => run(() => rows, filter, change));
    }
    case 'addSurrogateKeyTo.nodes':
    case 'addSurrogateKeyTo.relationships': {
      const key = printName(optional('property') ?? 'id');
      const generator = optional('generatorFunction') ?? 'randomUUID';
      const pattern = (): string =>
        type.endsWith('nodes')
          ? `(x:${values('labels').map(printName).join(':')})`
          : `()-[x:${printName(needed('type'))}]->()`;
      const value = generator.endsWith(')') ? generator.replaceAll('%s', 'x') : `${generator}()`;
      return [run(() => `MATCH ${pattern()} WHERE x.${key} IS NULL`, '', `SET x.${key} = ${value}`)];
    }
    case 'merge.nodes': {
      const rows = rowsOf(needed('sourceQuery'));
      return [
        rows &&
          mergeAll(
            rows,
            named('mergePolicy').map((each) => ({
              pattern: each.child('pattern')?.text,
              strategy: each.child('strategy')?.text,
            })),
          ),
      ];
    }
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
