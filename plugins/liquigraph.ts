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

export const liquigraph: Runner = {
  name: 'liquigraph',
  recognises: (files) => changelogsIn(files).length > 0,
  async read(files) {
    const read = async (path: string, seen: Set<string>): Promise<ChangeSet[]> => {
      const changeSets: ChangeSet[] = [];
      for (const element of seen.size < seen.add(path).size ? (await parseXml(files.read(path))).children : []) {
        if (element.name === 'changeset') changeSets.push(changeSetOf(element, path));
        else if (element.name === 'import') {
          changeSets.push(...(await read(findIncluded(element, element.needs('resource'), path, false), seen)));
        } else if (!element.name.startsWith('?')) {
          element.fail(`a changelog holds <changeset> and <import>, not <${element.name}>`);
        }
      }
      return changeSets;
    };
    return { migrations: await readRoots(changelogsIn(files), read), leftOut: [] };
  },
};
