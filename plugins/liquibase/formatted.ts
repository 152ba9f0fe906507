// Liquibase's formatted Cypher, as the tree that its other formats have.
import { type Location, sliceSnippet, type Snippet } from '../../src';
import { Element } from '../element';

export const FORMATTED = /^\s*--\s*liquibase\s+formatted\s/i;

const unquoted = (text: string): string => text.replace(/^"|"$/g, '');

/** Sets each `key:value` of the text on the element. */
function withAttributes(element: Element, text: string): Element {
  for (const [, key, value] of text.matchAll(/(\w+):("[^"]*"|\S+)/g)) {
    element.attributes.set(key, { text: unquoted(value), locate: () => element.location });
  }
  return element;
}

interface Line {
  whole: Snippet;
  /** The word after a leading `--`, in lower case. Empty if there is none. */
  directive: string;
  /** What follows that word. */
  rest: Snippet;
}

function linesIn(file: Snippet): Line[] {
  return [...file.text.matchAll(/^.*\n?/gm)].map(({ 0: text, index }) => {
    const [head = '', word = ''] = /^\s*--\s*([a-z][\w-]*):?[ \t]*/i.exec(text) ?? [];
    const end = index + text.length;
    return {
      whole: sliceSnippet(file, index, end),
      directive: word.toLowerCase(),
      rest: sliceSnippet(file, index + head.length, end),
    };
  });
}

const startOf = ({ whole }: Line): Location => whole.locate(0);

const elementOf = (name: string, line: Line): Element =>
  withAttributes(new Element(name, startOf(line)), line.rest.text);

/** The child of this name, which the first line that needs it creates. */
function partOf(owner: Element, name: string, line: Line): Element {
  const known = owner.child(name);
  if (known) return known;
  const part = new Element(name, startOf(line));
  owner.children.push(part);
  return part;
}

function changeSetOf(line: Line): Element {
  const { rest } = line;
  const changeSet = elementOf('changeSet', line);
  const [, id] =
    /^(?:"[^"]*"|[^\s:]+):\s*("[^"]*"|\S+)/.exec(rest.text) ?? changeSet.fail('expected --changeset author:id');
  changeSet.attributes.set('id', { ...rest, text: unquoted(id) });
  const sql = partOf(changeSet, 'sql', line);
  sql.attributes.set('stripComments', changeSet.attributes.get('stripComments') ?? { ...rest, text: 'true' });
  const delimiter = changeSet.attributes.get('endDelimiter');
  if (delimiter) sql.attributes.set('endDelimiter', delimiter);
  return changeSet;
}

/** As in `--precondition-sql-check expectedResult:0 QUERY`. */
function checkOf(line: Line): Element {
  const { directive, rest } = line;
  const check = elementOf(/^precondition-(sql|cypher)-check$/.test(directive) ? 'sqlCheck' : directive, line);
  const queryStart = /^\S*\s*/.exec(rest.text)?.[0].length ?? 0;
  check.parts.push(sliceSnippet(rest, queryStart));
  return check;
}

export function parseFormatted(file: Snippet): Element {
  const root = new Element('databaseChangeLog', file.locate(0));
  // The latest change set, or the root before the first.
  let owner = root;
  for (const line of linesIn(file)) {
    const { whole, directive, rest } = line;
    if (directive === 'changeset') {
      owner = changeSetOf(line);
      root.children.push(owner);
    } else if (/^(property|include|includeall)$/.test(directive) && /^\w+:/.test(rest.text)) {
      root.children.push(elementOf(directive.replace('all', 'All'), line));
    } else if (directive === 'rollback') {
      partOf(owner, 'rollback', line).parts.push(rest);
    } else if (directive === 'preconditions') {
      withAttributes(partOf(owner, 'preConditions', line), rest.text);
    } else if (directive.startsWith('precondition-')) {
      partOf(owner, 'preConditions', line).children.push(checkOf(line));
    } else if (directive === 'ignorelines') {
      owner.children.push(elementOf('--ignoreLines', line));
    } else if (owner !== root) {
      partOf(owner, 'sql', line).parts.push(whole);
    } else if (!/^\s*(--|\/\/|$)/.test(whole.text)) {
      elementOf('', line).fail('this comes before the first --changeset, so Liquibase does not run it');
    }
  }
  return root;
}
