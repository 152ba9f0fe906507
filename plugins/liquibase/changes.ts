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
import { cypherOf } from './preconditions';

/** Those of a list, whether or not it has a wrapping element. */
const within = (element: Element, name: string): Element[] =>
  element.children.flatMap((child) => (child.name === name ? [child] : child.all(name)));

/** The value of a column, as Cypher. Undefined if it is no plain number, Boolean, date or text. */
function columnValue(column: Element): string | undefined {
  const text = column.attribute('value') ?? (column.text || undefined);
  const type = column.attribute('type')?.toLowerCase() ?? 'string';
  const isLiteralType = /^(int|integer|bigint|long|number|float|double|boolean)$/.test(type);
  const literal =
    column.attribute('valueNumeric') ?? column.attribute('valueBoolean') ?? (isLiteralType ? text : undefined);
  if (literal !== undefined) return /^(-?\d+(\.\d+)?|true|false)$/i.test(literal) ? literal : undefined;

  const date = column.attribute('valueDate') ?? (type === 'date' ? text : undefined);
  if (date !== undefined) return /^\d{4}-\d\d-\d\d$/.test(date) ? `date('${date}')` : undefined;

  const isTextType = /^(string|text|varchar|uuid)/.test(type);
  return isTextType && text !== undefined && !text.includes('${') ? printValue(text) : undefined;
}

function insertion(change: Element): string | undefined {
  const columns = within(change, 'column').map((column) => ({
    key: printName(column.needs('name')),
    value: columnValue(column),
  }));
  const label = printName(change.attribute('tableName') ?? change.needs('labelName'));
  if (!columns.every(({ value }) => value)) return undefined;
  return `CREATE (:${label} {${columns.map(({ key, value }) => `${key}: ${value}`).join(', ')}})`;
}

const making = (part: Element): string => (part.flag('merge') ? 'MERGE' : 'CREATE');

/** `linkedBy` is the clause that makes a node which has a link. */
function extraction(change: Element, linkedBy?: string): string {
  const target = change.child('toNodes') ?? change.fail('extractProperty needs toNodes');
  const link = target.child('linkedFromSource');
  const stored = `x.${printName(change.needs('property'))}`;
  const node = `(made:${printName(target.needs('withLabel'))} {${printName(target.needs('withProperty'))}: ${stored}})`;
  const rows = `MATCH ${change.needs('fromNodes')}\nWITH ${change.needs('nodesNamed')} AS x`;
  if (!link) return `${rows} ${making(target)} ${node} REMOVE ${stored}`;
  const type = printName(link.needs('withType'));
  const arrow = link.needs('withDirection').toUpperCase() === 'INCOMING' ? `<-[:${type}]-` : `-[:${type}]->`;
  return `${rows} ${linkedBy ?? making(target)} ${node} ${making(link)} (x)${arrow}(made) REMOVE ${stored}`;
}

/** Applies `update` to each x that `rows` binds, in batches if the change asks for them. */
function updating(change: Element, rows: string, update: string): string {
  const policy = change.attribute('batchErrorPolicy');
  const batchSize = change.attribute('batchSize') ?? (change.flag('enableBatchImport') ? '1000' : undefined);
  return forEach(rows, update, batchSize, policy ? `ON ERROR ${policy}` : '');
}

const fragmentRows = (change: Element): string =>
  `MATCH ${change.needs('fragment')}\nWITH ${change.needs('outputVariable')} AS x`;

/** Binds x to what has the label or type, among the rows of the change's fragment if it has one. */
function rowsHaving(change: Element, entity: 'node' | 'relationship', name: string): string {
  const test = `x:${printName(name)}`;
  if (change.attribute('fragment')) return `${fragmentRows(change)} WHERE ${test}`;
  return entity === 'node' ? `MATCH (${test})` : `MATCH ()-[${test}]->()`;
}

function labelRenaming(change: Element): string {
  const from = change.needs('from');
  const rows = rowsHaving(change, 'node', from);
  return updating(change, rows, `SET x:${printName(change.needs('to'))} REMOVE x:${printName(from)}`);
}

function typeRenaming(change: Element): string {
  const rows = rowsHaving(change, 'relationship', change.needs('from'));
  return updating(change, rows, replaceRelationship(change.needs('to')));
}

function inversion(change: Element): string {
  const type = change.needs('type');
  return updating(change, rowsHaving(change, 'relationship', type), replaceRelationship(type, true));
}

function entitiesOf(change: Element): string[] {
  const entityType = change.attribute('entityType')?.toUpperCase();
  if (entityType === 'NODE') return [ALL_NODES];
  if (entityType === 'RELATIONSHIP') return [ALL_RELATIONSHIPS];
  return [ALL_NODES, ALL_RELATIONSHIPS];
}

function propertyRenaming(change: Element): string[] {
  const from = change.needs('from');
  const update = renameKey(from, change.needs('to'));
  return entitiesOf(change).map((rows) => updating(change, `${rows} ${hasKey(from)}`, update));
}

function commaSeparated(text = ''): string[] {
  const items = text.split(',').map((each) => each.trim());
  return items.filter((each) => each !== '');
}

function normalization(change: Element): string[] {
  const key = change.needs('property');
  const deletesOthers = change.flag('deletedUnmatched') || change.flag('deleteUnmatched');
  const trueValues = commaSeparated(change.attribute('trueValues'));
  const falseValues = commaSeparated(change.attribute('falseValues'));
  const update = toBoolean(key, trueValues, falseValues, deletesOthers ? 'null' : `x.${printName(key)}`);
  return [ALL_NODES, ALL_RELATIONSHIPS].map((rows) => updating(change, `${rows} ${hasKey(key)}`, update));
}

function merging(change: Element): string | undefined {
  const policies = within(change, 'propertyPolicy').map((each) => ({
    pattern: each.attribute('nameMatcher'),
    strategy: each.attribute('mergeStrategy'),
  }));
  return mergeAll(fragmentRows(change), policies);
}

/** Undefined stands for a statement that has no model. */
function statementsFor(change: Element): (string | undefined)[] {
  switch (change.name) {
    case 'renameLabel':
      return [labelRenaming(change)];
    case 'renameType':
      return [typeRenaming(change)];
    case 'invertDirection':
      return [inversion(change)];
    case 'renameProperty':
      return propertyRenaming(change);
    case 'normalizeBoolean':
      return normalization(change);
    case 'extractProperty':
      return [extraction(change)];
    case 'mergeNodes':
      return [merging(change)];
    case 'insert':
      return [insertion(change)];
    case 'comment':
    case 'validCheckSum':
    case 'tagDatabase':
    case 'empty':
    case 'output':
      return [];
    default:
      return [undefined];
  }
}

const BATCHABLE = /^(renameLabel|renameType|renameProperty|invertDirection|normalizeBoolean)$/;

/** Why Liquibase's validation refuses the change. */
export function complaintAbout(change: Element, isInTransaction: boolean): string | undefined {
  const has = (name: string): boolean => change.attributes.has(name);
  if (change.name === 'mergeNodes' && within(change, 'propertyPolicy').length === 0) return 'it needs a propertyPolicy';
  if (/^(sql|cypher)$/.test(change.name) && cypherOf(change).text.trim() === '') return 'it has no Cypher';
  if (!BATCHABLE.test(change.name) || change.attribute('enableBatchImport')?.includes('${')) return undefined;
  if (has('outputVariable') && !has('fragment')) return 'outputVariable needs a fragment';
  if (!change.flag('enableBatchImport')) {
    const setting = ['batchSize', 'concurrent', 'batchErrorPolicy'].find(has);
    return setting && `${setting} needs enableBatchImport`;
  }
  if (isInTransaction) return 'enableBatchImport needs a change set whose runInTransaction is false';
  return Number(change.attribute('batchSize')) <= 0 ? 'batchSize must be positive' : undefined;
}

export function stepsOfChange(change: Element): StepSource[] {
  const { name, location, attributes } = change;
  const isFilled = [...attributes.values()].every(({ text }) => !text.includes('${'));
  const unknown = { unknown: `this ${name} change`, at: location };
  if (!isFilled) return [unknown];
  // Histories and baselines know an extraction by its form with MERGE.
  const recordedAs = name === 'extractProperty' ? extraction(change, 'MERGE') : undefined;
  return statementsFor(change).map((text) => (text ? generatedStep(text, location, recordedAs) : unknown));
}
