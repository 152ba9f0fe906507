// The values of ${name} in a changelog.
import { joinSnippets, sliceSnippet, type Snippet } from '../../src';
import type { Element } from '../element';

export const PLACEHOLDER = /\$\{([^}]+)\}/g;

/** By names in lower case. Undefined stands for a value that is not known. */
type Values = Map<string, string | undefined>;

export class Properties {
  private readonly global: Values;
  private readonly local = new Map<string, Values>();

  constructor(given: ReadonlyMap<string, string>) {
    this.global = new Map([...given].map(([name, value]) => [name.toLowerCase(), value]));
  }

  /** The first global value stands. Failing that, the latest of the changelog `localTo` does. */
  define(name: string, value: string | undefined, localTo?: string): void {
    const key = name.toLowerCase();
    if (localTo !== undefined) this.local.set(localTo, new Map(this.local.get(localTo)).set(key, value));
    else if (!this.global.has(key)) this.global.set(key, value);
  }

  /** Puts in the values that are known. */
  expand(source: Snippet, changelog: string): Snippet {
    const parts: Snippet[] = [];
    let done = 0;
    for (const { 0: whole, 1: name, index } of source.text.matchAll(PLACEHOLDER)) {
      const key = name.trim().toLowerCase();
      const text = (this.global.has(key) ? this.global : this.local.get(changelog))?.get(key);
      if (text === undefined) continue;
      parts.push(sliceSnippet(source, done, index), { text, locate: () => source.locate(index) });
      done = index + whole.length;
    }
    return parts.length === 0 ? source : joinSnippets([...parts, sliceSnippet(source, done)]);
  }

  /** Does so in every attribute and text of the element, and below it. */
  expandIn({ attributes, parts, children }: Element, changelog: string): void {
    // Histories know a change set by its id as written.
    for (const [key, value] of attributes) if (key !== 'id') attributes.set(key, this.expand(value, changelog));
    for (const [index, part] of parts.entries()) parts[index] = this.expand(part, changelog);
    for (const child of children) this.expandIn(child, changelog);
  }
}

/** Those of a Java properties file. A value with an escape, or of several lines, is not known. */
export function entriesOf({ text }: Snippet): Values {
  const lines = text.replace(/\\\r?\n/g, '\\').matchAll(/^[ \t]*([^\s#!=:][^\s=:]*)[ \t]*[=:]?[ \t]*(.*)/gm);
  return new Map([...lines].map(([, name, value]) => [name, value.includes('\\') ? undefined : value]));
}
