// Liquibase: changelogs in XML, YAML, JSON or formatted Cypher, whose change sets are the migrations.
import { basename } from 'node:path';
import {
  type Condition,
  type Files,
  type History,
  InputError,
  type Runner,
  type Snippet,
  type StepSource,
  type Warning,
} from '../../src';
import { changelogsAmong, type ChangeSet, findIncluded, readRoots } from '../changelogs';
import { Element, fromYaml, parseXml } from '../element';
import { sqlSplitting } from '../splitting';
import { withPlaceholders } from '../steps';
import { stepsOfChange } from './changes';
import { FORMATTED, parseFormatted } from './formatted';

const EXTENSIONS = /\.(xml|ya?ml|json|cypher|sql)$/i;
const MARK = new RegExp(
  `${FORMATTED.source}|<(\\w+:)?databaseChangeLog\\b|(^|[\\n{])\\s*["']?databaseChangeLog["']?\\s*:`,
  'i',
);
const PLACEHOLDER = /\$\{([^}]+)\}/g;

function isForNeo4j(element: Element): boolean {
  const dbms = element.attribute('dbms');
  if (dbms === undefined) return true;
  const names = dbms.toLowerCase().split(/\s*,\s*/);
  if (names.includes('!neo4j')) return false;
  return names.includes('neo4j') || names.includes('all') || names.every((name) => name.startsWith('!'));
}

/** Whether it runs only in some contexts, which graphmig is not told. */
const isFiltered = (element: Element): boolean =>
  ['context', 'contextFilter', 'labels'].some((key) => element.attribute(key));

const cypherOf = (element: Element): Snippet =>
  element.attributes.get('sql') ?? element.attributes.get('cypher') ?? element.content;

/** The queries that must give their expected results. Assuming less is sound, so the other checks are passed over. */
function conditionsIn(group: Element): Condition[] {
  return group.children.flatMap((check) => {
    if (check.name === 'and') return conditionsIn(check);
    if (check.name !== 'sqlCheck' && check.name !== 'cypherCheck') return [];
    const query = cypherOf(check);
    return query.text.includes('${') ? [] : [{ query, expected: check.needs('expectedResult') }];
  });
}

/** What decides whether a change set runs. */
function guardsOf(changeSet: Element): Pick<ChangeSet, 'conditions' | 'mayBeSkipped'> {
  const isOptional = !changeSet.flag('failOnError', true) || isFiltered(changeSet);
  const checks = changeSet.child('preConditions');
  if (!checks) return { conditions: [], mayBeSkipped: isOptional };
  const onFail = (checks.attribute('onFail') ?? checks.child('onFail')?.text ?? 'HALT').toUpperCase();
  return {
    conditions: onFail === 'WARN' ? [] : conditionsIn(checks),
    mayBeSkipped: isOptional || onFail === 'CONTINUE' || onFail === 'MARK_RAN',
  };
}

/** A plain file is one change set. */
function changelogOfPlain(file: Snippet, path: string): Element {
  const changeSet = new Element('changeSet', file.locate(0));
  changeSet.attributes.set('id', { ...file, text: basename(path) });
  changeSet.attributes.set('sql', file);
  const root = new Element('databaseChangeLog', file.locate(0));
  root.children.push(changeSet);
  return root;
}

class ChangelogReader {
  readonly leftOut = new Map<string, History['leftOut'][number]>();
  readonly used = new Set<string>();
  /** The properties whose values are not known. */
  private readonly uncertain = new Set<string>();
  private readonly properties: Map<string, string>;

  constructor(private readonly files: Files) {
    this.properties = new Map(files.placeholders);
  }

  private use(path: string): Snippet {
    this.used.add(path);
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

  /** `change` says how Liquibase splits the text. */
  private cypherStep(source: Snippet, change: Element, warnings: Warning[]): StepSource {
    const delimiter = change.attribute('endDelimiter') ?? ';';
    if (delimiter !== ';') return { unknown: `the endDelimiter ${delimiter}`, at: change.location };
    if (change.flag('splitStatements', true)) warnings.push(...sqlSplitting(source, change.flag('stripComments')));
    return withPlaceholders(source, PLACEHOLDER, this.properties);
  }

  private changeSteps(change: Element, path: string, warnings: Warning[]): StepSource[] {
    if (change.name === 'sql' || change.name === 'cypher') return [this.cypherStep(cypherOf(change), change, warnings)];
    if (change.name !== 'sqlFile') return stepsOfChange(change);
    const included = findIncluded(change, change.needs('path'), path, change.flag('relativeToChangelogFile'));
    return [this.cypherStep(this.use(included), change, warnings)];
  }

  /** Those of a change set or a rollback: its own text, and then its changes. */
  private steps(owner: Element, path: string, warnings: Warning[]): StepSource[] {
    const steps = owner.children
      .flatMap((child) => (child.name === 'changes' ? child.children : [child]))
      .filter((change) => isForNeo4j(change) && !/^(rollback|preConditions|\?.*)$/.test(change.name))
      .flatMap((change) => this.changeSteps(change, path, warnings));
    const own = cypherOf(owner);
    return own.text.trim() === '' ? steps : [this.cypherStep(own, owner, warnings), ...steps];
  }

  private rollbackSteps(changeSet: Element, path: string): StepSource[] {
    const rollback = changeSet.child('rollback') ?? new Element('rollback', changeSet.location);
    const inline = changeSet.attributes.get('rollback');
    if (inline) rollback.parts.push(inline);
    if (rollback.attribute('changeSetId') || /^(empty|not required)$/i.test(rollback.text)) return [];
    return this.steps(rollback, path, []);
  }

  private changeSet(element: Element, path: string): ChangeSet {
    const id = element.needs('id');
    const warnings: Warning[] = [];
    const transaction = element.flag('runInTransaction', true) ? 'per-migration' : 'per-statement';
    const own: ChangeSet = {
      path,
      id,
      name: id,
      line: element.location.line,
      runOrder: element.attribute('runOrder')?.toLowerCase(),
      transaction,
      warnings,
      isRepeatable: element.flag('runAlways') || element.flag('runOnChange'),
    };
    try {
      const undoing = this.rollbackSteps(element, path);
      const rollback = { path, version: '', name: `rollback of ${id}`, transaction, steps: undoing } as const;
      return {
        ...own,
        steps: this.steps(element, path, warnings),
        ...guardsOf(element),
        rollback: undoing.length > 0 ? rollback : undefined,
      };
    } catch (error) {
      if (error instanceof InputError) return { ...own, steps: [{ error }] };
      throw error;
    }
  }

  private included(element: Element, from: string): string[] {
    const isRelative = element.flag('relativeToChangelogFile');
    if (element.name === 'include') return [findIncluded(element, element.needs('file'), from, isRelative)];
    if (element.attribute('filter') ?? element.attribute('resourceComparator')) {
      element.fail('graphmig cannot run the Java class that this includeAll names');
    }
    const ending = element.attribute('endsWithFilter') ?? '';
    return this.files
      .list(findIncluded(element, element.needs('path'), from, isRelative))
      .filter((path) => EXTENSIONS.test(path) && path.endsWith(ending))
      .sort();
  }

  private async readIncluded(element: Element, from: string, seen: Set<string>): Promise<ChangeSet[]> {
    const changeSets: ChangeSet[] = [];
    for (const path of this.included(element, from)) changeSets.push(...(await this.read(path, seen)));
    return isFiltered(element) ? changeSets.map((each) => ({ ...each, mayBeSkipped: true })) : changeSets;
  }

  async read(path: string, seen: Set<string>): Promise<ChangeSet[]> {
    if (seen.has(path)) return [];
    seen.add(path);
    const changelog = await this.parse(path);
    const changeSets: ChangeSet[] = [];
    for (const element of changelog.children) {
      const { name, location } = element;
      if (element.flag('ignore') || !isForNeo4j(element)) {
        const file = `${location.file}:${location.line}`;
        this.leftOut.set(file, { file, reason: `this ${name} is ignored, or is for another kind of database` });
      } else if (name === 'changeSet') {
        changeSets.push(this.changeSet(element, path));
      } else if (name === 'include' || name === 'includeAll') {
        changeSets.push(...(await this.readIncluded(element, path, seen)));
      } else if (name === 'property') {
        this.define(element);
      } else if (!/^(preConditions|logicalFilePath|objectQuotingStrategy|context(Filter)?|\?.*)$/.test(name)) {
        element.fail(`graphmig does not know \`${name}\` in a changelog`);
      }
    }
    return changeSets;
  }

  /** The first value stands. One that depends on a context is not known. */
  private define(property: Element): void {
    const name = property.attribute('name');
    const value = property.attribute('value');
    if (!name || this.properties.has(name) || this.uncertain.has(name)) return;
    if (value === undefined || isFiltered(property)) this.uncertain.add(name);
    else this.properties.set(name, value);
  }
}

export const liquibase: Runner = {
  name: 'liquibase',
  recognises: (files) => changelogsAmong(files, EXTENSIONS, MARK).length > 0,
  async read(files) {
    const reader = new ChangelogReader(files);
    const migrations = await readRoots(changelogsAmong(files, EXTENSIONS, MARK), (path, seen) =>
      reader.read(path, seen),
    );
    const unread = files.target
      ? []
      : files.list().filter((path) => /\.(cypher|cql)$/i.test(path) && !reader.used.has(path));
    return {
      migrations,
      leftOut: [
        ...reader.leftOut.values(),
        ...unread.map((path) => ({ file: files.shown(path), reason: 'no changelog includes it' })),
      ],
    };
  },
};
