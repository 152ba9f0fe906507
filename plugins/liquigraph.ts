// Liquigraph: XML changelogs, whose change sets are the migrations.
import type { Files, Runner, StepSource } from '../src';
import { changelogsAmong, type ChangeSet, findIncluded, readRoots } from './changelogs';
import { type Element, parseXml } from './element';

const changelogsIn = (files: Files): string[] => changelogsAmong(files, /\.xml$/i, /<changelog[\s>]/);

function changeSetOf(element: Element, path: string): ChangeSet {
  const precondition = element.child('precondition');
  const query = precondition?.child('query');
  const steps = element.children.flatMap(({ name, content, location }): StepSource[] => {
    if (name === 'precondition') return [];
    if (name === 'query') return [{ cypher: content }];
    if (name !== 'postcondition') return [{ unknown: `<${name}>`, at: location }];
    return [{ unknown: 'a change set that repeats while a postcondition holds', at: location, onlyRepeats: true }];
  });
  return {
    path,
    id: element.needs('id'),
    name: element.needs('id'),
    line: element.location.line,
    steps,
    transaction: 'per-migration',
    conditions: query && [{ query: query.content, expected: 'true' }],
    mayBeSkipped:
      element.attributes.has('contexts') || (precondition && precondition.attribute('if-not-met') !== 'FAIL'),
    isRepeatable: element.flag('run-always') || element.flag('run-on-change'),
  };
}

async function readChangelog(path: string, seen: Set<string>, files: Files): Promise<ChangeSet[]> {
  if (seen.has(path)) return [];
  seen.add(path);
  const changelog = await parseXml(files.read(path));
  const changeSets: ChangeSet[] = [];
  for (const element of changelog.children) {
    if (element.name === 'changeset') {
      changeSets.push(changeSetOf(element, path));
    } else if (element.name === 'import') {
      const imported = findIncluded(element, element.needs('resource'), path, false);
      changeSets.push(...(await readChangelog(imported, seen, files)));
    } else if (!element.name.startsWith('?')) {
      element.fail(`a changelog holds <changeset> and <import>, not <${element.name}>`);
    }
  }
  return changeSets;
}

export const liquigraph: Runner = {
  name: 'liquigraph',
  recognises: (files) => changelogsIn(files).length > 0,
  async read(files) {
    const migrations = await readRoots(changelogsIn(files), (path, seen) => readChangelog(path, seen, files));
    return { migrations, leftOut: [] };
  },
};
