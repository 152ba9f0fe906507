// What a plugin implements to read a migration runner's files. This is public: docs/plugins.md describes it.
import type { InputError, Location } from '../../base/errors';
import type { Snippet } from '../../base/source';
import type { Project, RunnerFault, TransactionMode, Warning } from '../../language/model/migration';
import type { YamlValue } from '../text/yaml';

export const RUNNERS_HOOK = 'graphmig:runners';

export type StepSource =
  /** One or more statements. For a generated one, `recordedAs` is the text by which histories and baselines know it. */
  | { cypher: Snippet; recordedAs?: string }
  /** Something that cannot be read, named so as to follow "graphmig has no model of". */
  | {
      unknown: string;
      at: Location;
      /** Set on a last step that does no more than run the others again, some number of times. */
      onlyRepeats?: boolean;
    }
  /** Bad input, which need not stop the other migrations from being checked. */
  | { error: InputError }
  /** Drops every constraint and index. */
  | { dropSchema: true; at: Location };

/** The runner goes on only if the query returns this one value. */
export interface Condition {
  query: Snippet;
  expected: string;
  /** It is asked once, before the first migration of the run, so an earlier migration can make it false unnoticed. */
  isAskedAtStart?: boolean;
  /** The runner stops unless the query gives one row, with true or false. */
  needsOneBoolean?: boolean;
}

export interface MigrationSource {
  path: string;
  /** What `since` and `until` refer to. */
  version: string;
  /** Tells it from the others in its file. */
  name?: string;
  /** Where it starts in its file. */
  line?: number;
  /** Its version is that of a neighbour, and only says where it runs. */
  isUnversioned?: boolean;
  /** If absent, graphmig reads the file as Cypher or as its own YAML. */
  steps?: StepSource[];
  /** Set if the runner leaves no choice. */
  transaction?: TransactionMode;
  conditions?: Condition[];
  mayBeSkipped?: boolean;
  isRepeatable?: boolean;
  /** Set if the runner fails on it, or sends something other than what was written, whatever the data. */
  fault?: RunnerFault;
  rollback?: MigrationSource;
  warnings?: Warning[];
}

export interface History {
  /** In the order they run. */
  migrations: MigrationSource[];
  leftOut: Project['leftOut'];
  /** How the runner applies a Cypher file by default. Set it only if the runner is more than a guess. */
  transaction?: TransactionMode;
  /** What was assumed about the runner and its settings, in whole sentences for the report. */
  assumptions?: string[];
  /** About files that are no migration. */
  warnings?: Warning[];
}

/** A build file or config near the migrations. */
export interface NearbyFile {
  /** As reports show it. */
  file: string;
  text: string;
}

/** Where a runner differs from graphmig's own way with a folder. */
export interface Picking {
  /** It runs exactly the files for which this gives no reason. Of the others, those like migrations get a warning. */
  whyIgnored?: (path: string) => string | undefined;
  /** Two such files with one version are no error. */
  mayShareVersion?: (path: string) => boolean;
}

export interface Files {
  /** The project's folder. */
  root: string;
  /** The folder of migrations. */
  folder?: string;
  /** The file that the user named, if it was not a folder. */
  target?: string;
  /** The settings of graphmig.yaml that runners need. */
  placeholders: ReadonlyMap<string, string>;
  server: { version: string; edition: 'community' | 'enterprise' };
  /** The parts of `server` that the user or a connection gives. The others are defaults. */
  knownOfServer?: ('version' | 'edition')[];
  transaction?: TransactionMode;
  multiStatement?: boolean;
  /** The user named this runner. Otherwise it recognised the files. */
  isRunnerNamed?: boolean;
  /** Every file in a folder and below it. By default, those of the migrations folder. */
  list(folder?: string): string[];
  read(path: string): Snippet;
  /** YAML or JSON. */
  readYaml(path: string): Promise<YamlValue>;
  /** A path as reports show it. */
  shown(path: string): string;
  /** What `read` has hidden about a file, if it is not plain UTF-8. */
  encodingOf(path: string): 'byte order mark' | 'UTF-16' | undefined;
  /**
   * The files whose names match, in the migrations folder and those above it in its repository, nearest first.
   * `below` is a folder to search in each of those instead, to any depth.
   */
  nearby(name: RegExp, below?: string): NearbyFile[];
  /** Orders files by the versions that their names start with, and sets rollbacks aside. */
  byVersion(paths: string[], picking?: Picking): History;
}

export interface Runner {
  name: string;
  recognises(files: Files): boolean;
  read(files: Files): History | Promise<History>;
}
