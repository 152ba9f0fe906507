// One tree for XML, YAML and JSON, in which every part knows where it stands.
import { InputError, joinSnippets, type Location, sliceSnippet, type Snippet, type YamlValue } from '../src';

const DEEPEST_NESTING = 100;

export class Element {
  readonly attributes = new Map<string, Snippet>();
  readonly children: Element[] = [];
  readonly parts: Snippet[] = [];

  constructor(
    /** Without a namespace prefix. A processing instruction starts with `?`. */
    readonly name: string,
    readonly location: Location,
  ) {}

  get content(): Snippet {
    return joinSnippets([...this.parts, { text: '', locate: () => this.location }]);
  }

  get text(): string {
    return this.content.text.trim();
  }

  all(name: string): Element[] {
    return this.children.filter((child) => child.name === name);
  }

  child(name: string): Element | undefined {
    return this.all(name)[0];
  }

  attribute(name: string): string | undefined {
    return this.attributes.get(name)?.text;
  }

  needs(name: string): string {
    return this.attribute(name) || this.fail(`${this.name} needs \`${name}\``);
  }

  flag(name: string, byDefault = false): boolean {
    return (this.attribute(name)?.toLowerCase() ?? String(byDefault)) === 'true';
  }

  fail(reason: string): never {
    throw new InputError(reason, this.location);
  }
}

const withoutPrefix = (name: string): string => name.replace(/^.*:/, '');

/** Entities other than XML's own are refused, so a file can neither reach outside itself nor blow up. */
export async function parseXml(file: Snippet): Promise<Element> {
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser({ position: false });
  const document = new Element('', file.locate(0));
  const open = [document];
  // The parser tells only where a piece of markup ends, so whatever follows is found from there.
  let markupEnd = 0;

  const endMarkup = (): void => {
    markupEnd = parser.position;
  };
  const addElement = (name: string): Element => {
    const element = new Element(name, file.locate(file.text.indexOf('<', markupEnd)));
    open[open.length - 1].children.push(element);
    endMarkup();
    return element;
  };
  const addText = (text: string, start: number): void => {
    open[open.length - 1].parts.push({ ...sliceSnippet(file, start, start), text });
  };

  parser.on('error', ({ message }) => {
    throw new InputError(`invalid XML: ${message.replace(/\.$/, '')}`, file.locate(parser.position));
  });
  parser.on('opentag', ({ name, attributes }) => {
    const element = addElement(withoutPrefix(name));
    for (const [key, text] of Object.entries(attributes as Record<string, string>)) {
      element.attributes.set(withoutPrefix(key), { text, locate: () => element.location });
    }
    open.push(element);
    if (open.length > DEEPEST_NESTING) element.fail(`elements nest deeper than ${DEEPEST_NESTING}`);
  });
  parser.on('closetag', () => {
    open.pop();
    endMarkup();
  });
  parser.on('text', (text) => addText(text, markupEnd));
  parser.on('cdata', (text) => {
    endMarkup();
    addText(text, markupEnd - text.length - ']]>'.length);
  });
  parser.on('processinginstruction', ({ target, body }) => {
    addElement(`?${target}`).parts.push({ text: body, locate: () => file.locate(markupEnd) });
  });
  for (const event of ['comment', 'xmldecl', 'doctype'] as const) parser.on(event, endMarkup);
  parser.write(file.text).close();

  // Processing instructions outside the root count as its first children.
  const root = document.children.find(({ name }) => !name.startsWith('?')) as Element;
  root.children.unshift(...document.children.filter((each) => each !== root));
  return root;
}

/** A key with a plain value is an attribute. The entries of a list's items are children of the list. */
export function fromYaml(name: string, value: YamlValue): Element {
  const element = new Element(name, value.location);
  for (const item of value.items) {
    if (item.isScalar) {
      element.parts.push(item.snippet, { text: value.isScalar ? '' : '\n;\n', locate: () => item.location });
    }
    for (const [key, inner] of item.entries) {
      if (inner.isScalar && item === value) element.attributes.set(key, inner.snippet);
      else element.children.push(fromYaml(key, inner));
    }
  }
  return element;
}
