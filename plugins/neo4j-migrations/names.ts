// Which files neo4j-migrations runs. It picks a file by a search in its path, and then insists on its whole name.
import { basename, relative } from 'node:path';
import type { Files } from '../../src';
import { NAME } from './set-up';

const STEM = String.raw`[VR]\d+(?:(?:_\d+)+|(?:\.\d+)*)__[\w ]+`;
const MIGRATION = new RegExp(String.raw`^${STEM}\.(cypher|xml)$`);
const CLASS = new RegExp(String.raw`^${STEM}\.(java|kt|groovy|class)$`);
const PICKED = new RegExp(String.raw`${STEM}(?:\.(\w+))?`);

const MIGRATING = ['beforeFirstUse', 'beforeMigrate', 'afterMigrate'];
const PHASE = '(beforeFirstUse|(?:before|after)(?:Migrate|Clean|Validate|Info))';
const CALLBACK = new RegExp(String.raw`^${PHASE}(?:__([\w ]+))?\.cypher$`);
const LIKE_CALLBACK = new RegExp(String.raw`^${PHASE}(__.*)?\.cypher$`);

export const isLikeMigration = (path: string): boolean => /^[VR]\d+([._]\d+)*__/.test(basename(path));
export const isLikeCallback = (path: string): boolean => LIKE_CALLBACK.test(basename(path));

const isPicked = (path: string, { root }: Files): boolean =>
  ['cypher', 'xml'].includes(PICKED.exec(relative(root, path))?.[1] ?? '');

/** Why the mere name of this file stops every run. */
export function whyRefused(path: string, files: Files): string | undefined {
  const name = basename(path);
  if (isPicked(path, files) && !MIGRATION.test(name)) {
    return `${NAME} takes this file for a migration, and then stops at its name, which is not like V1_2__text.cypher`;
  }
  if (!/\.cypher$/i.test(name) || !new RegExp(PHASE).test(relative(files.root, path)) || CALLBACK.test(name)) {
    return undefined;
  }
  return `${NAME} takes this file for a callback, and then stops at its name, which is not like afterMigrate__text.cypher`;
}

export function whyIgnored(path: string, files: Files): string | undefined {
  if (isPicked(path, files) || CLASS.test(basename(path)) || whyRefused(path, files)) return undefined;
  if (MIGRATION.test(basename(path))) return `${NAME} skips what lies in a folder that is named like a migration`;
  return `${NAME} takes only names like V1_2__text.cypher or .xml, with only ASCII letters, digits, _ and spaces in the text`;
}

export interface Callback {
  path: string;
  /** Other callbacks run only with other commands. */
  runsWithMigrate: boolean;
}

/** In the order that they run: by phase, and then by description. */
export function callbacksAmong(paths: string[], side: 'before' | 'after'): Callback[] {
  const found = paths.flatMap((path) => {
    const [, phase, description = ''] = LIKE_CALLBACK.exec(basename(path)) ?? [];
    if (!phase?.startsWith(side)) return [];
    const text = description.replaceAll('_', ' ').trim();
    return [{ path, runsWithMigrate: MIGRATING.includes(phase), key: `${phase} ${text}` }];
  });
  return found.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
}
