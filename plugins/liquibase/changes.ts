// Liquibase's changes, as the Cypher that has the same effect.
import { printName, printValue, type StepSource } from '../../src';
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

/** Those of a list, whether or not it has a wrapping element. */
const within = (element: Element, name: string): Element[] =>
  element.children.flatMap((child) => (child.name === name ? [child] : child.all(name)));

function columnValue(column: Element): string | undefined {
  const text = column.attribute('value') ?? (column.text || undefined);
  const type = column.attribute('type')?.toLowerCase() ?? 'string';
  const literal =
    column.attribute('valueNumeric') ??
    column.attribute('valueBoolean') ??
    (/^(int|integer|bigint|long|number|float|double|boolean)$/.test(type) ? text : undefined);
  if (literal !== undefined) return /^(-?\d+(\.\d+)?|true|false)$/i.test(literal) ? literal : undefined;
  const date = column.attribute('valueDate') ?? (type === 'date' ? text : undefined);
  if (date !== undefined) return /^\d{4}-\d\d-\d\d$/.test(date) ? `date('${date}')` : undefined;
  return text !== undefined && /^(string|text|varchar|uuid)/.test(type) && !text.includes('${')
    ? printValue(text)
    : undefined;
}

function extraction(change: Element): string {
  const target = change.child('toNodes') ?? change.fail('extractProperty needs toNodes');
  const link = target.child('linkedFromSource');
  const stored = `x.${printName(change.needs('property'))}`;
  const node = `(made:${printName(target.needs('withLabel'))} {${printName(target.needs('withProperty'))}: ${stored}})`;
  const rows = `MATCH ${change.needs('fromNodes')}\nWITH ${change.needs('nodesNamed')} AS x`;
  if (!link) return `${rows} ${target.flag('merge') ? 'MERGE' : 'CREATE'} ${node} REMOVE ${stored}`;
  const type = printName(link.needs('withType'));
  const arrow = link.needs('withDirection').toUpperCase() === 'INCOMING' ? `<-[:${type}]-` : `-[:${type}]->`;
  return `${rows} MERGE ${node} ${link.flag('merge') ? 'MERGE' : 'CREATE'} (x)${arrow}(made) REMOVE ${stored}`;
}

function statementsFor(change: Element): (string | undefined)[] {
  const policy = change.attribute('batchErrorPolicy');
  const batchSize = change.attribute('batchSize') ?? (change.flag('enableBatchImport') ? '1000' : undefined);
  const run = (rows: string, update: string): string =>
    forEach(rows, update, batchSize, policy ? `ON ERROR ${policy}` : '');
  const chosen = (): string => `MATCH ${change.needs('fragment')}\nWITH ${change.needs('outputVariable')} AS x`;
  const having = (name: string, pattern: (label: string) => string): string =>
    change.attribute('fragment') ? `${chosen()} WHERE x:${printName(name)}` : `MATCH ${pattern(printName(name))}`;
  const ofType = (type: string): string => having(type, (each) => `()-[x:${each}]->()`);
  const list = (name: string): string[] =>
    (change.attribute(name) ?? '')
      .split(',')
      .map((each) => each.trim())
      .filter(Boolean);
  switch (change.name) {
    case 'renameLabel':
      return [
        run(
          having(change.needs('from'), (label) => `(x:${label})`),
          `SET x:${printName(change.needs('to'))} REMOVE x:${printName(change.needs('from'))}`,
        ),
      ];
    case 'renameType':
      return [run(ofType(change.needs('from')), replaceRelationship(change.needs('to')))];
    case 'invertDirection':
      return [run(ofType(change.needs('type')), replaceRelationship(change.needs('type'), true))];
    case 'renameProperty': {
      const targets = { NODE: [ALL_NODES], RELATIONSHIP: [ALL_RELATIONSHIPS] }[
        change.attribute('entityType')?.toUpperCase() ?? ''
      ] ?? [ALL_NODES, ALL_RELATIONSHIPS];
      return targets.map((rows) =>
        run(`${rows} ${hasKey(change.needs('from'))}`, renameKey(change.needs('from'), change.needs('to'))),
      );
    }
    case 'normalizeBoolean': {
      const key = change.needs('property');
      const otherwise =
        change.flag('deletedUnmatched') || change.flag('deleteUnmatched') ? 'null' : `x.${printName(key)}`;
      return [ALL_NODES, ALL_RELATIONSHIPS].map((rows) =>
        run(`${rows} ${hasKey(key)}`, toBoolean(key, list('trueValues'), list('falseValues'), otherwise)),
      );
    }
    case 'extractProperty':
      return [extraction(change)];
    case 'mergeNodes':
      return [
        mergeAll(
          chosen(),
          within(change, 'propertyPolicy').map((each) => ({
            pattern: each.attribute('nameMatcher'),
            strategy: each.attribute('mergeStrategy'),
          })),
        ),
      ];
    case 'insert': {
      const entries = within(change, 'column').map((column) => [printName(column.needs('name')), columnValue(column)]);
      const label = printName(change.attribute('tableName') ?? change.needs('labelName'));
      return [
        entries.every(([, value]) => value)
          ? `CREATE (:${label} {${entries.map((entry) => entry.join(': ')).join(', ')}})`
          : undefined,
      ];
    }
    default:
      return /^(comment|validCheckSum|tagDatabase|empty|output)$/.test(change.name) ? [] : [undefined];
  }
}

export function stepsOfChange(change: Element): StepSource[] {
  const { name, location, attributes } = change;
  const isFilled = [...attributes.values()].every(({ text }) => !text.includes('${'));
  return (isFilled ? statementsFor(change) : [undefined]).map((text) =>
    text ? generatedStep(text, location) : { unknown: `this ${name} change`, at: location },
  );
}
