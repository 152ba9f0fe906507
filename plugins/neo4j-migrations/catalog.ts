// The XML migrations of neo4j-migrations: a catalog of constraints and indexes, and operations on it.
import { compareVersions, InputError, printName, type StepSource } from '../../src';
import type { Element } from '../element';
import { generatedStep } from '../steps';
import { refactoring } from './refactorings';

/** What a constraint of this kind demands of its properties. */
function demandOf(item: Element, kind: string, properties: Element[]): string {
  switch (kind) {
    case 'unique':
    case 'unique_relationship_property':
      return 'IS UNIQUE';
    case 'key':
      return 'IS KEY';
    case 'exists':
      return 'IS NOT NULL';
    case 'property_type': {
      const type = properties[0].needs('type');
      return `IS :: ${type.replace(/^LIST_(\w+)$/i, 'LIST<$1 NOT NULL>').replaceAll('_', ' ')}`;
    }
    default:
      return item.fail(`${kind} is no type of constraint`);
  }
}

function creation(item: Element, ifNotExists: boolean): string {
  const label = item.child('label');
  const names = (label ?? item.child('type') ?? item.fail(`${item.name} needs a label or a type`)).text;
  const kind = (item.attribute('type') ?? 'property').toLowerCase();
  const covered = (kind === 'fulltext' ? names.split('|') : [names]).map(printName).join('|');
  const pattern = label ? `(x:${covered})` : `()-[x:${covered}]-()`;
  const properties = item.child('properties')?.all('property') ?? item.fail(`${item.name} needs properties`);
  const keys = properties.map(({ text }) => `x.${printName(text)}`).join(', ');
  const head = `${printName(item.needs('name'))} ${ifNotExists ? 'IF NOT EXISTS' : ''} FOR ${pattern}`;
  if (item.name !== 'index') return `CREATE CONSTRAINT ${head} REQUIRE (${keys}) ${demandOf(item, kind, properties)}`;
  const indexType = kind === 'property' ? '' : kind;
  const indexed = kind === 'fulltext' ? `EACH [${keys}]` : `(${keys})`;
  return `CREATE ${indexType} INDEX ${head} ON ${indexed}`;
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

  private define(catalog: Element, version: string): void {
    if (catalog.flag('reset')) this.entries = [];
    for (const item of itemsIn(catalog)) this.entries.push({ item, version });
  }

  /** Drops the whole schema, and creates what the catalog holds. */
  private apply({ location }: Element): StepSource[] {
    const current = this.entries.map(({ item }) => item).filter((item) => this.named(item.needs('name')) === item);
    const creations = current.map((item) => generatedStep(creation(item, false), item.location));
    return [{ dropSchema: true, at: location }, ...creations];
  }

  private createOrDrop(operation: Element, version: string): string {
    const item = this.itemOf(operation, version);
    const name = printName(item.needs('name'));
    if (operation.name === 'create') return creation(item, operation.flag('ifNotExists', true));
    return `DROP ${item.name} ${name} ${operation.flag('ifExists', true) ? 'IF EXISTS' : ''}`;
  }

  private operation(element: Element, version: string): StepSource[] {
    const { name, location } = element;
    switch (name) {
      case 'catalog':
        this.define(element, version);
        return [];
      case 'apply':
        return this.apply(element);
      case 'create':
      case 'drop':
        return [generatedStep(this.createOrDrop(element, version), location)];
      case 'refactor':
        return refactoring(element);
      case 'verify':
        return [];
      default:
        return name.startsWith('?') ? [] : [{ unknown: `<${name}>`, at: location }];
    }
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
