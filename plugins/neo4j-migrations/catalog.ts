// The XML migrations of neo4j-migrations: a catalog of constraints and indexes, and operations on it.
import { compareVersions, InputError, printName, type StepSource } from '../../src';
import type { Element } from '../element';
import { generatedStep } from '../steps';
import { refactoring } from './refactorings';

function creation(item: Element, ifNotExists: boolean): string {
  const label = item.child('label');
  const type = item.child('type');
  const names = (label ?? type ?? item.fail(`${item.name} needs a label or a type`)).text;
  const kind = (item.attribute('type') ?? 'property').toLowerCase();
  const covered = (kind === 'fulltext' ? names.split('|') : [names]).map(printName).join('|');
  const properties = item.child('properties')?.all('property') ?? item.fail(`${item.name} needs properties`);
  const keys = properties.map(({ text }) => `x.${printName(text)}`).join(', ');
  const head = `${printName(item.needs('name'))} ${ifNotExists ? 'IF NOT EXISTS' : ''} FOR ${label ? `(x:${covered})` : `()-[x:${covered}]-()`}`;
  if (item.name === 'index') {
    return `CREATE ${kind === 'property' ? '' : kind} INDEX ${head} ON ${kind === 'fulltext' ? `EACH [${keys}]` : `(${keys})`}`;
  }
  const demands: Partial<Record<string, () => string>> = {
    unique: () => 'IS UNIQUE',
    unique_relationship_property: () => 'IS UNIQUE',
    key: () => 'IS KEY',
    exists: () => 'IS NOT NULL',
    property_type: () =>
      `IS :: ${properties[0]
        .needs('type')
        .replace(/^LIST_(\w+)$/i, 'LIST<$1 NOT NULL>')
        .replaceAll('_', ' ')}`,
  };
  return `CREATE CONSTRAINT ${head} REQUIRE (${keys}) ${demands[kind]?.() ?? item.fail(`${kind} is no type of constraint`)}`;
}

const itemsIn = (catalog: Element): Element[] =>
  catalog.children.flatMap(({ children }) => children).filter(({ name }) => name === 'constraint' || name === 'index');

export class Catalog {
  /** In the order defined. A later definition of a name replaces an earlier one. */
  private entries: { item: Element; version: string }[] = [];

  private named(name: string, isEligible: (version: string) => boolean = () => true): Element | undefined {
    return this.entries.findLast(({ item, version }) => item.attribute('name') === name && isEligible(version))?.item;
  }

  /** Dropping by name refers to the definition before this migration, if there is one. */
  private itemOf(operation: Element, version: string): Element {
    const name = operation.attribute('item') ?? operation.attribute('ref');
    if (name === undefined) {
      return (
        operation.child('constraint') ?? operation.child('index') ?? operation.fail(`${operation.name} needs an item`)
      );
    }
    const earlier =
      operation.name === 'drop' ? this.named(name, (each) => compareVersions(each, version) < 0) : undefined;
    return earlier ?? this.named(name) ?? operation.fail(`the catalog has no item ${name}`);
  }

  private operation(element: Element, version: string): StepSource[] {
    const { name, location } = element;
    if (name === 'catalog') {
      this.entries = [
        ...(element.flag('reset') ? [] : this.entries),
        ...itemsIn(element).map((item) => ({ item, version })),
      ];
      return [];
    }
    if (name === 'apply') {
      const current = this.entries.map(({ item }) => item).filter((item) => this.named(item.needs('name')) === item);
      return [
        { dropSchema: true, at: location },
        ...current.map((item) => generatedStep(creation(item, false), item.location)),
      ];
    }
    if (name === 'refactor') return refactoring(element);
    if (name === 'verify' || name.startsWith('?')) return [];
    if (name !== 'create' && name !== 'drop') return [{ unknown: `<${name}>`, at: location }];
    const item = this.itemOf(element, version);
    const dropping = `DROP ${item.name} ${printName(item.needs('name'))} ${element.flag('ifExists', true) ? 'IF EXISTS' : ''}`;
    return [generatedStep(name === 'drop' ? dropping : creation(item, element.flag('ifNotExists', true)), location)];
  }

  stepsOf(migration: Element, version: string): StepSource[] {
    try {
      return migration.children.flatMap((element) => this.operation(element, version));
    } catch (error) {
      if (error instanceof InputError) return [{ error }];
      throw error;
    }
  }
}
