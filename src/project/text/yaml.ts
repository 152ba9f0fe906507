// Reads a YAML file so that every value still knows where it stands.
import { type Document, isAlias, isMap, isScalar, isSeq, type Node, parseDocument, type YAMLError } from 'yaml';
import { InputError, isStackOverflow, type Location } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Snippet } from '../../base/source';

/** Where the content of a scalar begins: after its quote, or after the line of its `|` or `>`. */
function contentStart(text: string, start: number): number {
  if (/[|>]/.test(text[start])) return text.indexOf('\n', start);
  return /['"]/.test(text[start]) ? start + 1 : start;
}

export class YamlValue {
  private readonly node: unknown;

  constructor(
    private readonly file: Snippet,
    private readonly document: Document,
    node: unknown,
    /** Of its key, if it has one. */
    private readonly offset: number,
  ) {
    this.node = isAlias(node) ? node.resolve(document) : node;
  }

  get location(): Location {
    return this.file.locate(this.offset);
  }

  fail(reason: string): never {
    throw new InputError(reason, this.location);
  }

  /** In the order written. */
  get entries(): [string, YamlValue][] {
    if (!isMap(this.node)) return [];
    return this.node.items.map(({ key, value }) => {
      const name = new YamlValue(this.file, this.document, key, 0).text;
      return [name, new YamlValue(this.file, this.document, value, (key as Node | null)?.range?.[0] ?? this.offset)];
    });
  }

  get(key: string): YamlValue | undefined {
    return this.entries.find(([name]) => name === key)?.[1];
  }

  /** The items of a list, or the value itself. */
  get items(): YamlValue[] {
    if (!isSeq(this.node)) return [this];
    return this.node.items.map(
      (item) => new YamlValue(this.file, this.document, item, (item as Node | null)?.range?.[0] ?? this.offset),
    );
  }

  get isScalar(): boolean {
    return isScalar(this.node);
  }

  /** Whether YAML takes it for text, as opposed to a number, a Boolean or a structure. */
  get isText(): boolean {
    return isScalar(this.node) && typeof this.node.value === 'string';
  }

  /** As written, so that version 1.10 stays apart from 1.1. */
  get text(): string {
    return isScalar(this.node) ? (this.node.source ?? String(this.node.value)) : '';
  }

  get snippet(): Snippet {
    const { file, text } = this;
    const [start, end] = (this.node as Node).range ?? [this.offset, this.offset];
    // Quoting, folding and indentation only add characters, so each one of the text can be found in turn.
    const locate = (offset: number): Location => {
      let position = contentStart(file.text, start);
      for (const character of text.slice(0, offset).replace(/\s/g, '')) {
        const found = file.text.indexOf(character, position);
        if (found >= 0 && found < end) position = found + character.length;
      }
      while (offset < text.length && position < end - 1 && /\s/.test(file.text[position])) position++;
      return file.locate(position);
    };
    return { text, locate };
  }

  /** The line that holds its key. */
  get line(): string {
    return this.file.text.split('\n')[this.location.line - 1];
  }

  toJson(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: LIMITS.reading.yamlAliases }) ?? {};
    } catch (error) {
      return this.fail(`invalid YAML: ${(error as Error).message}`);
    }
  }
}

/** For a key or a list item whose value stands on the same line, outside { }. */
function blockQuotingAdvice(line: string): string | undefined {
  const found = /^\s*(?:- +)*(?:(\w+): +)?([^\s"'{|>#][^]*: [^]*|[[!@%*][^]*)$/.exec(line);
  if (!found) return undefined;
  const [, key, value] = found;
  const isValue = Boolean(key) || /^\s*- +[^\w\s]/.test(line);
  const isNestedEntry = /^[\w-]+: +[{"']/.test(value);
  if (!isValue || isNestedEntry) return undefined;
  const lead = key ? `${key}: ` : '- ';
  return `this value must be in quotes, as in ${lead}${JSON.stringify(value.trim())}`;
}

function flowQuotingAdvice(line: string): string | undefined {
  if (!/\{ *[\w-]+: +[^"'\s][^"']*([({[]|: ).*/.test(line)) return undefined;
  return 'inside { }, Cypher that holds a comma, colon or bracket must be in quotes';
}

/** Unquoted Cypher that YAML would take for structure: `: `, ` #`, or a comma or brace inside { }. */
export function quotingAdvice(line: string): string | undefined {
  return blockQuotingAdvice(line) ?? flowQuotingAdvice(line);
}

/** What comes along when YAML is copied from a web page. */
export function pastingAdvice(line: string): string | undefined {
  if (line.startsWith('```')) return 'this line is a Markdown fence. Delete it, and the one at the end';
  return /^[ -]*([\w-]+:)?\u00a0/.test(line)
    ? 'this line has a no-break space where YAML needs a plain one'
    : undefined;
}

function describe(error: YAMLError, line: string): string {
  const cause = error.message.replace(/ at line \d+[^]*/, '');
  const advice = /DUPLICATE_KEY|TAB_AS_INDENT|MULTIPLE_DOCS/.test(error.code) ? undefined : quotingAdvice(line);
  return `invalid YAML: ${pastingAdvice(line) ?? advice ?? cause[0].toLowerCase() + cause.slice(1)}`;
}

export function parseYaml(file: Snippet): YamlValue {
  let document: Document;
  try {
    document = parseDocument(file.text, { prettyErrors: false, logLevel: 'error' });
  } catch (error) {
    if (isStackOverflow(error)) throw new InputError('this YAML is too deeply nested', file.locate(0));
    throw error;
  }
  // An unknown tag is a warning to the parser, but here it means that the `!` of a formula was swallowed.
  const error = document.errors.at(0) ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (error) {
    const location = file.locate(error.pos[0]);
    throw new InputError(describe(error, file.text.split('\n')[location.line - 1]), location);
  }
  return new YamlValue(file, document, document.contents, document.contents?.range?.[0] ?? 0);
}
