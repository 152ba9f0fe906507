// What the files around a project say of its runner, and how the report puts that.
import type { Files, NearbyFile } from '../src';

/** The files, without what is commented out in XML, Java, Gradle, YAML or a properties file. */
export const settingsIn = (found: NearbyFile[]): NearbyFile[] =>
  found.map(({ file, text }) => ({ file, text: text.replace(/<!--[^]*?-->|^[ \t]*(#|\/\/).*/gm, '') }));

export const fileThatSays = (pattern: RegExp, found: NearbyFile[]): string | undefined =>
  found.find(({ text }) => pattern.test(text))?.file;

/** Nothing was assumed if the user named the runner. */
export const takenFrom = (file: string | undefined, runner: string, files: Files): string[] =>
  file === undefined || files.isRunnerNamed ? [] : [`The runner is taken to be ${runner}, from ${file}.`];

export const onlyGuessed = (runner: string): string =>
  `${runner} is only a guess from the names of the files. It would skip, run or refuse some of them ` +
  'otherwise than they were checked; if it is your runner, name it with `runner` in graphmig.yaml.';
