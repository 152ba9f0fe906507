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

const isForNeo4j = (element: Element): boolean => {
  const names =
    element
      .attribute('dbms')
      ?.toLowerCase()
      .split(/\s*,\s*/) ?? [];
  return (
    !names.includes('!neo4j') &&
    (names.every((name) => name.startsWith('!')) || names.includes('neo4j') || names.includes('all'))
  );
};

const isFiltered = (element: Element): boolean =>
  ['context', 'contextFilter', 'labels'].some((key) => element.attribute(key));

/** The queries that must give their expected results. Assuming less is sound, so the other checks are passed over. */
function conditionsIn(group: Element): Condition[] {
  return group.children.flatMap((check) => {
    if (check.name === 'and') return conditionsIn(check);
    const query = check.attributes.get('sql') ?? check.attributes.get('cypher') ?? check.content;
    return /^(sql|cypher)Check$/.test(check.name) && !query.text.includes('${')
      ? [{ query, expected: check.needs('expectedResult') }]
      : [];
  });
}

class ChangelogReader {
  readonly leftOut = new Map<string, History['leftOut'][number]>();
  readonly used = new Set<string>();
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
    if (/\.(ya?ml|json)$/i.test(path)) {
      const root = await this.files.readYaml(path);
      return fromYaml(
        'databaseChangeLog',
        root.get('databaseChangeLog') ?? root.fail('a changelog starts with databaseChangeLog'),
      );
    }
    // A plain file is one change set.
    const [root, changeSet] = ['databaseChangeLog', 'changeSet'].map((name) => new Element(name, file.locate(0)));
    changeSet.attributes.set('id', { ...file, text: basename(path) }).set('sql', file);
    root.children.push(changeSet);
    return root;
  }

  private steps(owner: Element, path: string, warnings: Warning[]): StepSource[] {
    const cypher = (source: Snippet, change: Element): StepSource[] => {
      const delimiter = change.attribute('endDelimiter') ?? ';';
      if (delimiter !== ';') return [{ unknown: `the endDelimiter ${delimiter}`, at: change.location }];
      if (change.flag('splitStatements', true)) warnings.push(...sqlSplitting(source, change.flag('stripComments')));
      return [withPlaceholders(source, PLACEHOLDER, this.properties)];
    };
    const textOf = (change: Element): Snippet =>
      change.attributes.get('sql') ?? change.attributes.get('cypher') ?? change.content;
    const changes = owner.children.flatMap((child) => (child.name === 'changes' ? child.children : [child]));
    const steps = changes
      .filter((change) => isForNeo4j(change) && !/^(rollback|preConditions|\?.*)$/.test(change.name))
      .flatMap((change) => {
        if (change.name === 'sql' || change.name === 'cypher') return cypher(textOf(change), change);
        if (change.name !== 'sqlFile') return stepsOfChange(change);
        return cypher(
          this.use(findIncluded(change, change.needs('path'), path, change.flag('relativeToChangelogFile'))),
          change,
        );
      });
    return [...(textOf(owner).text.trim() ? cypher(textOf(owner), owner) : []), ...steps];
  }

  private changeSet(element: Element, path: string): ChangeSet {
    const id = element.needs('id');
    const warnings = [] as Warning[];
    const transaction = element.flag('runInTransaction', true) ? 'per-migration' : 'per-statement';
    const own = {
      path,
      id,
      name: id,
      line: element.location.line,
      runOrder: element.attribute('runOrder')?.toLowerCase(),
      transaction,
      warnings,
      isRepeatable: element.flag('runAlways') || element.flag('runOnChange'),
    } as const;
    try {
      const checks = element.child('preConditions');
      const settings = checks && (checks.attribute('onFail') ?? checks.child('onFail')?.text);
      const onFail = checks && (settings ?? 'HALT').toUpperCase();
      const undo = element.child('rollback') ?? new Element('rollback', element.location);
      if (element.attributes.has('rollback')) undo.parts.push(element.attributes.get('rollback') as Snippet);
      const undoSteps =
        undo.attribute('changeSetId') || /^(empty|not required)$/i.test(undo.text) ? [] : this.steps(undo, path, []);
      return {
        ...own,
        steps: this.steps(element, path, warnings),
        conditions: checks && onFail !== 'WARN' ? conditionsIn(checks) : [],
        mayBeSkipped:
          onFail === 'CONTINUE' || onFail === 'MARK_RAN' || !element.flag('failOnError', true) || isFiltered(element),
        rollback:
          undoSteps.length > 0
            ? { path, version: '', name: `rollback of ${id}`, transaction, steps: undoSteps }
            : undefined,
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

  async read(path: string, seen: Set<string>): Promise<ChangeSet[]> {
    if (seen.size === seen.add(path).size) return [];
    const changeSets: ChangeSet[] = [];
    for (const element of (await this.parse(path)).children) {
      const { name, location } = element;
      if (element.flag('ignore') || !isForNeo4j(element)) {
        const file = `${location.file}:${location.line}`;
        this.leftOut.set(file, { file, reason: `this ${name} is ignored, or is for another kind of database` });
      } else if (name === 'changeSet') changeSets.push(this.changeSet(element, path));
      else if (name === 'include' || name === 'includeAll') {
        for (const each of this.included(element, path)) {
          changeSets.push(
            ...(await this.read(each, seen)).map((own) => (isFiltered(element) ? { ...own, mayBeSkipped: true } : own)),
          );
        }
      } else if (name === 'property') this.define(element);
      else if (!/^(preConditions|logicalFilePath|objectQuotingStrategy|context(Filter)?|\?.*)$/.test(name)) {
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
