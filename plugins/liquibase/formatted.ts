// Liquibase's formatted Cypher, as the tree that its other formats have.
import { type Location, sliceSnippet, type Snippet } from '../../src';
import { Element } from '../element';
import { faultElement } from './change-set';

export const FORMATTED = /^\s*--[ \t]*liquibase[ \t]*formatted/i;

/** Stands for code before the first change set. */
export const STRAY_CODE = '!stray';

const CHANGE_SET = /^\s*--\s*changeset\s+("[^"]+"|[^:]+):(\s*)("[^"]+"|\S+)/i;
const CHECK = /^\s*--\s*precondition-sql-check +(?:expectedResult:)?(?:(\w+)|'([^']+)'|"([^"]+)") /i;
const COMMENT = /^--\s*comment:? /i;
const ROLLBACK = /^\s*--\s*rollback /i;

/** Lines that Liquibase takes for a directive with a mistake, unless they are a right one, and what it wants. */
const NEAR_MISSES: [RegExp, string][] = [
  [/^\s*-+\s*property\s/i, '--property name:NAME value:VALUE'],
  [/^(\s*--\s*changeset|-\s*changeset\s)/i, '--changeset author:id'],
  [/^(--\s*ignore:\w+$|--\s*ignoreLines:\w+$|-\s*ignoreLines:\w)/i, '--ignoreLines: and then start, end or a count'],
];
const NEAR_MISSES_IN_CHANGE_SET: [RegExp, string][] = [
  [/^(--\s*comments|-\s*comment):? /i, '--comment: TEXT'],
  [/^-\s*validCheckSum/i, '--validCheckSum: SUM'],
  [/^\s*-\s*rollback\s/i, '--rollback CYPHER'],
  [/^\s*-(\s*precondition|-\s*precondition-[a-z\d-]+( |$))/i, '--precondition-sql-check expectedResult:VALUE QUERY'],
];

const unquoted = (text: string): string => text.replace(/^"|"$/g, '');

/** An element with each `key:value` of the line. Liquibase reads the keys in any case. */
function elementOf(name: string, line: Snippet, keys: string[]): Element {
  const element = new Element(name, line.locate(0));
  for (const key of keys) {
    const gap = name === 'property' ? '\\s*' : '';
    const [, value] = new RegExp(`^.*${key}:${gap}("[^"]*"|[^\\s]+)`, 'i').exec(line.text) ?? [];
    if (!value) continue;
    // A property keeps its quotes, and a flag ends at the first character that is no letter.
    const text = key === 'value' ? value : (/^(true|false)\b(?=\W*$)/i.exec(value)?.[0] ?? unquoted(value));
    element.attributes.set(key, { text, locate: () => element.location });
  }
  return element;
}

const FILTERS = ['context', 'contextFilter', 'labels', 'dbms'];
const SENDING = ['stripComments', 'splitStatements', 'endDelimiter'];
const RUNNING = ['runInTransaction', 'runAlways', 'runOnChange', 'runWith', 'failOnError', 'ignore', 'logicalFilePath'];
const INCLUDING = ['file', 'path', 'relativeToChangelogFile', 'errorIfMissing', 'errorIfMissingOrEmpty', 'ignore'];
const SEARCHING = ['minDepth', 'maxDepth', 'endsWithFilter', 'filter', 'resourceFilter', 'resourceComparator'];

/** The child of this name, which the first line that needs it creates. */
function partOf(owner: Element, name: string, at: Location): Element {
  const known = owner.all(name).at(-1);
  if (known) return known;
  const part = new Element(name, at);
  owner.children.push(part);
  return part;
}

class FormattedReader {
  private readonly root: Element;
  private changeSet?: Element;
  /** The lines that are left, with their line breaks and the next one last. */
  private readonly lines: Snippet[];
  private isInBlockComment = false;

  constructor(file: Snippet) {
    this.lines = [...file.text.matchAll(/[^\n]*\n|[^\n]+/g)]
      .map(({ 0: text, index }) => sliceSnippet(file, index, index + text.length))
      .reverse();
    this.root = new Element('databaseChangeLog', file.locate(0));
  }

  read(): Element {
    for (let line = this.lines.pop(); line; line = this.lines.pop()) this.readLine(line);
    const last = this.changeSet?.child('sql');
    if (last?.text.endsWith('\n/') && !last.attribute('endDelimiter')) {
      last.attributes.set('endDelimiter', { text: '/', locate: () => last.location });
    }
    return this.root;
  }

  /** What stands inside a change set and applies to it comes before it in the tree. */
  private addAhead(element: Element): void {
    const { children } = this.root;
    children.splice(this.changeSet ? children.lastIndexOf(this.changeSet) : children.length, 0, element);
  }

  private refuse(reason: string, at: Location): void {
    this.addAhead(faultElement(`Liquibase refuses the changelog: ${reason}`, at));
  }

  /** Whether the line is one of them. */
  private refusesAny(nearMisses: [RegExp, string][], text: string, at: Location): boolean {
    const [, wanted] = nearMisses.find(([pattern]) => pattern.test(text)) ?? [];
    if (wanted) this.refuse(`it takes this line for a directive, and expects ${wanted}`, at);
    return wanted !== undefined;
  }

  /** Takes the lines up to and with the first that matches. */
  private takeThrough(last: RegExp): Snippet[] {
    const index = this.lines.findLastIndex(({ text }) => last.test(text));
    return this.lines.splice(Math.max(index, 0)).reverse();
  }

  private readLine(line: Snippet): void {
    const text = line.text.replace(/\r?\n$/, '');
    const [, ignored] = /^--\s*ignoreLines:(start|\d+)$/i.exec(text) ?? [];
    const [, include] = /^\s*--\s*(include|includeAll)\s+\w+:/i.exec(text) ?? [];
    if (/^\s*--\s*property\s[^:]*:.*\s.*:/i.test(text)) {
      this.addAhead(elementOf('property', line, ['name', 'value', 'global', ...FILTERS]));
    } else if (ignored === 'start') {
      this.takeThrough(/^--\s*ignoreLines:end\r?\n?$/i);
    } else if (/^\d/.test(ignored ?? '')) {
      this.lines.length = Math.max(this.lines.length - Number(ignored), 0);
    } else if (CHANGE_SET.test(text)) {
      this.startChangeSet(line, text);
    } else if (include) {
      const name = /all$/i.test(include) ? 'includeAll' : 'include';
      this.root.children.push(elementOf(name, line, [...INCLUDING, ...SEARCHING, ...FILTERS]));
    } else if (!this.refusesAny(NEAR_MISSES, text, line.locate(0))) {
      if (this.changeSet) this.readInChangeSet(this.changeSet, line, text);
      else this.readAtTop(line, text);
    }
  }

  private readAtTop(line: Snippet, text: string): void {
    const at = line.locate(0);
    if (COMMENT.test(text)) this.refuse('--comment must stand inside a change set', at);
    if (FORMATTED.test(text)) {
      for (const entry of elementOf('', line, ['logicalFilePath']).attributes) this.root.attributes.set(...entry);
    }
    const code = `${this.isInBlockComment ? '/*' : ''}${text}`.replace(/\/\*.*?\*\/|(--|\/\/).*|(\/\*).*/g, '$2');
    this.isInBlockComment = code.endsWith('/*');
    if (!/^\s*(\/\*)?$/.test(code)) partOf(this.root, STRAY_CODE, at);
  }

  private startChangeSet(line: Snippet, text: string): void {
    if (this.changeSet?.child('sql')?.text === '') {
      this.refuse('this change set has no Cypher', this.changeSet.location);
    }
    const [, author, gap, id] = CHANGE_SET.exec(text) ?? [];
    const changeSet = elementOf('changeSet', line, [...FILTERS, ...RUNNING]);
    changeSet.attributes.set('id', { ...line, text: unquoted(id) }).set('author', { ...line, text: unquoted(author) });
    const sql = elementOf('sql', line, SENDING);
    if (!sql.attributes.has('stripComments')) sql.attributes.set('stripComments', { ...line, text: 'true' });
    const rollback = new Element('rollback', changeSet.location);
    rollback.attributes.set('stripComments', { ...line, text: 'false' });
    const undoing = elementOf('', line, ['rollbackSplitStatements', 'rollbackEndDelimiter']);
    for (const [key, value] of undoing.attributes) {
      rollback.attributes.set(key === 'rollbackEndDelimiter' ? 'endDelimiter' : 'splitStatements', value);
    }
    changeSet.children.push(sql, rollback);
    this.root.children.push(changeSet);
    this.changeSet = changeSet;
    if (gap) this.refuse('it allows no space between the author and the id', changeSet.location);
  }

  private readInChangeSet(changeSet: Element, line: Snippet, text: string): void {
    if (COMMENT.test(text) || /^--\s*validCheckSum:? /i.test(text)) return;
    const at = line.locate(0);
    const rollback = ROLLBACK.exec(text);
    const check = CHECK.exec(text);
    if (rollback) {
      partOf(changeSet, 'rollback', at).parts.push(sliceSnippet(line, rollback[0].length));
    } else if (/^\s*\/\*\s*liquibase\s*rollback\s*$/i.test(text)) {
      // Liquibase joins these lines with nothing between them.
      const lines = this.takeThrough(/\*\/\s*$/);
      if (!/\*\/\s*$/.test(lines.at(-1)?.text ?? '')) this.refuse('this rollback comment is never closed', at);
      const bare = lines.map((each) => ({ ...each, text: each.text.replace(/\*\/\s*$|\r?\n$/, '') }));
      partOf(changeSet, 'rollback', at).parts.push(...bare);
    } else if (/^\s*--\s*preconditions/i.test(text)) {
      // Liquibase forgets the checks before this line.
      changeSet.children.push(elementOf('preConditions', line, ['onFail', 'onError']));
    } else if (check) {
      const element = new Element('sqlCheck', at);
      element.attributes.set('expectedResult', { ...line, text: check[1] ?? check[2] ?? check[3] });
      element.parts.push(sliceSnippet(line, check[0].length));
      partOf(changeSet, 'preConditions', at).children.push(element);
    } else if (/^\s*--\s*precondition-(table|view)-exists /.test(text)) {
      partOf(changeSet, 'preConditions', at).children.push(new Element('tableExists', at));
    } else if (!this.refusesAny(NEAR_MISSES_IN_CHANGE_SET, text, at)) {
      partOf(changeSet, 'sql', at).parts.push(line);
    }
  }
}

export const parseFormatted = (file: Snippet): Element => new FormattedReader(file).read();
