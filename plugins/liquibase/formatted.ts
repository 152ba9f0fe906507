// Liquibase's formatted Cypher, as the tree that its other formats have.
import { sliceSnippet, type Snippet } from '../../src';
import { Element } from '../element';

export const FORMATTED = /^\s*--\s*liquibase\s+formatted\s/i;

function withAttributes(element: Element, text: string): Element {
  for (const [, key, value] of text.matchAll(/(\w+):("[^"]*"|\S+)/g)) {
    element.attributes.set(key, { text: value.replace(/^"|"$/g, ''), locate: () => element.location });
  }
  return element;
}

export function parseFormatted(file: Snippet): Element {
  const root = new Element('databaseChangeLog', file.locate(0));
  let changeSet: Element | undefined;
  const part = (name: string, at: number): Element => {
    const owner = changeSet ?? root;
    if (!owner.child(name)) owner.children.push(new Element(name, file.locate(at)));
    return owner.child(name) as Element;
  };
  for (const { 0: line, index } of file.text.matchAll(/^.*\n?/gm)) {
    const [head = '', word = ''] = /^\s*--\s*([a-z][\w-]*):?[ \t]*/i.exec(line) ?? [];
    const directive = word.toLowerCase();
    const rest = sliceSnippet(file, index + head.length, index + line.length);
    const element = (name: string): Element => withAttributes(new Element(name, file.locate(index)), rest.text);
    if (directive === 'changeset') {
      root.children.push((changeSet = element('changeSet')));
      const [, id] =
        /^(?:"[^"]*"|[^\s:]+):\s*("[^"]*"|\S+)/.exec(rest.text) ?? changeSet.fail('expected --changeset author:id');
      changeSet.attributes.set('id', { ...rest, text: id.replace(/^"|"$/g, '') });
      part('sql', index).attributes.set(
        'stripComments',
        changeSet.attributes.get('stripComments') ?? { ...rest, text: 'true' },
      );
      if (changeSet.attributes.has('endDelimiter')) {
        part('sql', index).attributes.set('endDelimiter', changeSet.attributes.get('endDelimiter') as Snippet);
      }
    } else if (/^(property|include|includeall)$/.test(directive) && /^\w+:/.test(rest.text)) {
      root.children.push(element(directive.replace('all', 'All')));
    } else if (directive === 'rollback') part('rollback', index).parts.push(rest);
    else if (directive === 'preconditions') withAttributes(part('preConditions', index), rest.text);
    else if (directive.startsWith('precondition-')) {
      const check = element(/^precondition-(sql|cypher)-check$/.test(directive) ? 'sqlCheck' : directive);
      check.parts.push(sliceSnippet(rest, /^\S*\s*/.exec(rest.text)?.[0].length ?? 0));
      part('preConditions', index).children.push(check);
    } else if (directive === 'ignorelines') (changeSet ?? root).children.push(element('--ignoreLines'));
    else if (changeSet) part('sql', index).parts.push(sliceSnippet(file, index, index + line.length));
    else if (!/^\s*(--|\/\/|$)/.test(line)) {
      element('').fail('this comes before the first --changeset, so Liquibase does not run it');
    }
  }
  return root;
}
