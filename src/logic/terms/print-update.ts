// Prints an update for people, in the words of print.ts.
import { printName } from '../../language/values/print';
import { conditionOf, type Update } from './action';
import { created } from './atoms';
import type { TermPrinter } from './print';
import type { PropertyWrites, Site, Term } from './term';

/** `keys` stands in for the keys of an update that may write any. */
export function printUpdate(update: Update, keys: string[], printer: TermPrinter): string {
  const variables = variablesOf(update);
  if (variables.length === 0) return printEffect(update, keys, printer);
  const head = `for each ${printer.list(variables)} with ${printer.print(conditionOf(update))}`;
  return `${head}: ${printEffect(update, keys, printer)}`;
}

function variablesOf(update: Update): readonly Term[] {
  switch (update.kind) {
    case 'create':
      return update.site.parameters;
    case 'deleteRelationships':
      return [...update.ends, update.subject];
    case 'label':
    case 'properties':
    case 'deleteNodes':
      return [update.subject];
  }
}

function printEffect(update: Update, keys: string[], printer: TermPrinter): string {
  switch (update.kind) {
    case 'create':
      return `create ${printCreated(update.site, keys, printer)}`;
    case 'label':
      return `${printName(update.label)} ${update.present ? '+=' : '-='} ${printer.print(update.subject)}`;
    case 'properties': {
      const map = printProperties(update.properties, keys, printer);
      return `set ${printer.print(update.subject)} += ${map}`;
    }
    case 'deleteNodes':
      return `delete ${printer.print(update.subject)}`;
    case 'deleteRelationships': {
      const type = update.types?.map(printName).join('|') ?? 'relationship';
      return `delete ${type}(${printer.list(variablesOf(update))})`;
    }
  }
}

function printProperties(properties: PropertyWrites, keys: string[], printer: TermPrinter): string {
  const entries: string[] = [];
  for (const key of properties.keys ?? keys) {
    const value = properties.valueOf(key);
    if (value) entries.push(`${printName(key)}: ${printer.print(value)}`);
  }
  if (!properties.keys) entries.push('...');
  return `{${entries.join(', ')}}`;
}

/** As a pattern of Cypher. */
function printCreated(site: Site, keys: string[], printer: TermPrinter): string {
  const map = printProperties(site.properties, keys, printer);
  const name = printer.print(created(site, site.parameters));
  const labels = site.labels.map((label) => `:${printName(label)}`).join('');
  const inside = map === '{}' ? `${name}${labels}` : `${name}${labels} ${map}`;
  if (!site.ends) return `(${inside})`;
  const [from, to] = site.ends.map((end) => printer.print(end));
  return `(${from})-[${inside}]->(${to})`;
}
