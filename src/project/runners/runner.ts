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
}

export interface Files {
  /** The project's folder. */
  root: string;
  /** The file that the user named, if it was not a folder. */
  target?: string;
  /** The settings of graphmig.yaml that runners need. */
  placeholders: ReadonlyMap<string, string>;
  server: { version: string; edition: 'community' | 'enterprise' };
  /** Every file in a folder and below it. By default, those of the migrations folder. */
  list(folder?: string): string[];
  read(path: string): Snippet;
  /** YAML or JSON. */
  readYaml(path: string): Promise<YamlValue>;
  /** A path as reports show it. */
  shown(path: string): string;
  /** Orders files by the versions that their names start with, and sets rollbacks aside. */
  byVersion(paths: string[]): History;
}

export interface Runner {
  name: string;
  recognises(files: Files): boolean;
  read(files: Files): History | Promise<History>;
}
