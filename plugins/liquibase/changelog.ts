// Reads one changelog of Liquibase, with all that it includes.
import { basename, relative, sep } from 'node:path';
import { type Files, InputError, type Location, type RunnerFault, type Snippet, type Warning } from '../../src';
import { type ChangeSet, findIncluded, lookForIncluded } from '../changelogs';
import { Element, fromYaml, parseXml } from '../element';
import { FAULT, faultElement, faultOf, readChangeSet } from './change-set';
import { FORMATTED, parseFormatted, STRAY_CODE } from './formatted';
import { guardOf, isFiltered, knownServerOf, namesNeo4j, settingOf } from './preconditions';
import { entriesOf, Properties } from './properties';

/** Those that Liquibase has a parser for. Only that of Cypher minds the case. */
export const EXTENSIONS = /\.(cypher|[xX][mM][lL]|[yY][aA]?[mM][lL]|[jJ][sS][oO][nN]|[sS][qQ][lL])$/;

const HAS_NO_EFFECT = /^(logicalFilePath|objectQuotingStrategy|context(Filter)?|removeChangeSetProperty|\?.*)$/;

/** A plain file is one change set, and one statement. */
function changelogOfPlain(file: Snippet, path: string): Element {
  const at = file.locate(0);
  const changeSet = new Element('changeSet', at);
  changeSet.attributes.set('id', { ...file, text: basename(path) });
  changeSet.attributes.set('sql', file).set('splitStatements', { ...file, text: 'false' });
  if (file.text.trim() === '') changeSet.children.push(faultElement('Liquibase refuses an empty file', at));
  const root = new Element('plainFile', at);
  root.children.push(changeSet);
  return root;
}

/** A changelog that is being read. */
interface Place {
  path: string;
  root: Element;
  /** Whether it, or one that includes it, runs only in some contexts. */
  isFiltered: boolean;
  /** Its own change sets do not run. Those that it includes may. */
  isIgnored?: boolean;
  /** The paths of the changelogs that it lies in, with its own. */
  within: string[];
  /** The executor that a modifyChangeSets gives to its change sets. */
  runWith?: Snippet;
}

export class ChangelogReader {
  /** The reason for each file, or for each line of one. */
  readonly leftOut = new Map<string, string>();
  private readonly changeSets: ChangeSet[] = [];
  /** For each changelog that was included, whether it gave a change set that runs in every context. */
  private readonly inclusions = new Map<string, boolean>();
  /** The Cypher files that an includeAll skips, with its place. An sqlFile may yet name them. */
  private readonly skippedCypher = new Map<string, Location>();
  private readonly identities = new Set<string>();
  private readonly properties: Properties;
  /** These lie outside any change set, and go to the next one. */
  private fault?: RunnerFault;
  private warnings: Warning[] = [];

  constructor(
    private readonly files: Files,
    /** Gets the files that it reads, or passes over on purpose. */
    readonly seen: Set<string>,
  ) {
    this.properties = new Properties(files.placeholders);
  }

  async readRoot(path: string): Promise<ChangeSet[]> {
    await this.read(path, { isFiltered: false, within: [] });
    for (const [file, location] of this.skippedCypher) {
      const message = `includeAll skips ${file}, since its name does not end in .cypher`;
      if (this.leftOut.has(file)) this.warnings.push({ kind: 'never-run', message, location });
    }
    const last = this.changeSets.findLast(({ whySkipped }) => whySkipped === undefined);
    if (last) this.blame(last);
    else if (this.fault) throw new InputError(this.fault.reason, this.fault.at);
    return this.changeSets;
  }

  private blame(changeSet: ChangeSet): void {
    changeSet.fault ??= this.fault;
    changeSet.warnings = [...(changeSet.warnings ?? []), ...this.warnings];
    this.fault = undefined;
    this.warnings = [];
  }

  private refuse(reason: string, at: Location): void {
    this.fault ??= { reason, at };
  }

  private leaveOut({ location }: Element, reason: string): void {
    this.leftOut.set(`${location.file}:${location.line}`, reason);
  }

  private use(path: string): Snippet {
    this.seen.add(path);
    this.leftOut.delete(this.files.shown(path));
    return this.files.read(path);
  }

  private async parse(path: string): Promise<Element> {
    const file = this.use(path);
    if (/\.xml$/i.test(path)) return parseXml(file);
    if (FORMATTED.test(file.text)) return parseFormatted(file);
    if (!/\.(ya?ml|json)$/i.test(path)) return changelogOfPlain(file, path);
    const root = await this.files.readYaml(path);
    const changelog = root.get('databaseChangeLog') ?? root.fail('a changelog starts with databaseChangeLog');
    return fromYaml('databaseChangeLog', changelog);
  }

  private async read(path: string, outer: Omit<Place, 'path' | 'root'>): Promise<void> {
    const root = await this.parse(path);
    const place = { ...outer, path, root, within: [...outer.within, path] };
    place.isFiltered ||= isFiltered(root);
    for (const element of root.children) {
      if (root.name !== 'plainFile') this.properties.expandIn(element, path);
      await this.readElement(element, place);
    }
  }

  private async readElement(element: Element, place: Place): Promise<void> {
    const { name, location } = element;
    if (HAS_NO_EFFECT.test(name)) return;
    const isElsewhere = /^(changeSet|property)$/.test(name) && !namesNeo4j(element.attribute('dbms'));
    if (isElsewhere || (name === 'changeSet' && (place.isIgnored || element.flag('ignore')))) {
      this.leaveOut(element, `this ${name} is ignored, or is for another kind of database`);
    } else if (name === 'include' || name === 'includeAll') {
      await this.include(element, place);
    } else if (name === 'changeSet') {
      this.addChangeSet(element, place);
    } else if (name === 'modifyChangeSets') {
      await this.readModified(element, place);
    } else if (name === 'property') {
      this.define(element, place.path);
    } else if (name === 'preConditions') {
      this.fault ??= guardOf(element, knownServerOf(this.files), false).fault;
    } else if (name === FAULT) {
      this.fault ??= faultOf(element);
    } else if (name === STRAY_CODE) {
      const message = 'Liquibase does not run what comes before the first --changeset';
      this.warnings.push({ kind: 'never-run', message, location });
    } else {
      element.fail(`graphmig does not know \`${name}\` in a changelog`);
    }
  }

  private async readModified(group: Element, place: Place): Promise<void> {
    if (settingOf(group, 'stripComments')) group.fail('graphmig does not know `stripComments` in modifyChangeSets');
    const runWith = group.attributes.get('runWith') ?? group.child('runWith')?.content ?? place.runWith;
    for (const element of group.children.filter(({ name }) => !/^(runWith\w*|id(Pre|Suf)fix)$/.test(name))) {
      await this.readElement(element, { ...place, runWith });
    }
  }

  private addChangeSet(element: Element, place: Place): void {
    const { path, root, runWith } = place;
    if (runWith && !element.attribute('runWith')) element.attributes.set('runWith', runWith);
    const changeSet = readChangeSet(element, {
      path,
      server: knownServerOf(this.files),
      isPlain: root.name === 'plainFile',
      textOf: (change) => {
        const file = findIncluded(change, change.needs('path'), path, change.flag('relativeToChangelogFile'));
        return this.properties.expand(this.use(file), path);
      },
    });
    // Of two that are alike, the contexts may let only one through.
    if (!place.isFiltered && !isFiltered(element)) this.checkIdentity(element, place);
    changeSet.mayBeSkipped ||= place.isFiltered;
    if (changeSet.whySkipped === undefined) this.blame(changeSet);
    else this.leaveOut(element, changeSet.whySkipped);
    this.changeSets.push(changeSet);
  }

  private checkIdentity(changeSet: Element, { path, root }: Place): void {
    const file = changeSet.attribute('logicalFilePath') ?? settingOf(root, 'logicalFilePath') ?? path;
    const identity = JSON.stringify([file, changeSet.attribute('id'), changeSet.attribute('author')]);
    if (this.identities.has(identity)) {
      this.refuse('Liquibase refuses a second change set with this id, author and path', changeSet.location);
    }
    this.identities.add(identity);
  }

  private included(element: Element, from: string): string[] {
    const isAll = element.name === 'includeAll';
    const written = element.needs(isAll ? 'path' : 'file');
    const isNeeded = element.flag(isAll ? 'errorIfMissingOrEmpty' : 'errorIfMissing', true);
    const found = lookForIncluded(written, from, element.flag('relativeToChangelogFile'));
    if (found === undefined && isNeeded) element.fail(`cannot find ${written}`);
    if (found === undefined) {
      this.leaveOut(element, `what this ${element.name} names is not there, and need not be`);
      return [];
    }
    return isAll ? this.filesBelow(found, element) : [found];
  }

  private filesBelow(folder: string, includeAll: Element): string[] {
    if (['filter', 'resourceFilter', 'resourceComparator'].some((key) => includeAll.attribute(key))) {
      includeAll.fail('graphmig cannot run the Java class that this includeAll names');
    }
    const ending = includeAll.attribute('endsWithFilter')?.trim().toLowerCase() ?? '';
    const least = Number(includeAll.attribute('minDepth') ?? 1);
    const most = Number(includeAll.attribute('maxDepth') ?? Infinity);
    if (Number.isNaN(least) || Number.isNaN(most)) includeAll.fail('minDepth and maxDepth are numbers');
    const paths = this.files.list(folder).filter((path) => {
      const depth = relative(folder, path).split(sep).length;
      const isWanted = path.toLowerCase().endsWith(ending) && least <= depth && depth <= most;
      if (!isWanted && EXTENSIONS.test(path)) this.passOver(path, 'the filters of includeAll leave it out');
      return isWanted;
    });
    if (most < least || (paths.length === 0 && includeAll.flag('errorIfMissingOrEmpty', true))) {
      this.refuse('Liquibase refuses an includeAll that finds no file', includeAll.location);
    }
    return paths.sort();
  }

  private passOver(path: string, reason: string): void {
    if (!this.seen.has(path)) this.leftOut.set(this.files.shown(path), reason);
    this.seen.add(path);
  }

  private async include(element: Element, place: Place): Promise<void> {
    for (const path of this.included(element, place.path)) {
      const shown = this.files.shown(path);
      if (place.within.includes(path)) {
        this.refuse(`Liquibase refuses a changelog that includes itself, as ${shown} does`, element.location);
      } else if (EXTENSIONS.test(path)) {
        await this.readOnce(path, element, place);
      } else if (element.name === 'include') {
        this.refuse(`Liquibase cannot read ${shown}. Name it .cypher`, element.location);
      } else if (/\.(cql|cyp|cypher)$/i.test(path)) {
        this.passOver(path, 'includeAll skips a file with this extension');
        this.skippedCypher.set(shown, element.location);
      }
    }
  }

  private async readOnce(path: string, element: Element, place: Place): Promise<void> {
    const isOptional = place.isFiltered || place.isIgnored || isFiltered(element);
    const outer = { ...place, isFiltered: isOptional, isIgnored: element.flag('ignore') };
    const key = `${outer.isIgnored} ${path}`;
    if (!this.inclusions.has(key)) {
      const before = this.identities.size;
      await this.read(path, outer);
      this.inclusions.set(key, this.identities.size > before);
    } else if (this.inclusions.get(key) && !outer.isFiltered) {
      this.refuse(`Liquibase refuses to include the change sets of ${this.files.shown(path)} twice`, element.location);
    }
  }

  /** A value that depends on a context is not known. */
  private define(property: Element, changelog: string): void {
    const localTo = property.flag('global', true) ? undefined : changelog;
    for (const [name, value] of this.definitionsIn(property, changelog)) {
      this.properties.define(name, isFiltered(property) ? undefined : value, localTo);
    }
  }

  private definitionsIn(property: Element, changelog: string): Iterable<[string, string | undefined]> {
    const file = property.attribute('file');
    if (file === undefined) return [[property.attribute('name') ?? '', property.attribute('value')]];
    // The file may be one that only a deploy has. Its placeholders then have no value.
    const path = lookForIncluded(file, changelog, property.flag('relativeToChangelogFile'));
    return path === undefined ? [] : entriesOf(this.files.read(path));
  }
}
