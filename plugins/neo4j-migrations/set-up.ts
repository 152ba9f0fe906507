// Whether a project's build uses neo4j-migrations, and with which settings.
import type { Files, NearbyFile, TransactionMode } from '../../src';
import { fileThatSays, settingsIn, takenFrom } from '../set-up';

export const NAME = 'neo4j-migrations';

const BUILD_FILE = /^(pom\.xml|build\.gradle(\.kts)?)$/;
const APPLICATION_CONFIG = /^application([.-].*)?\.(properties|ya?ml)$/;
const CLI_CONFIG = /^\.migrations\.properties$/;
const CONFIGURING_CLASS = /(migrat|neo4j).*\.(java|kt)$/i;

const MENTION = /eu\.michael-simons\.neo4j[^]{0,200}?neo4j-migrations|org\.neo4j\.migrations\.|\bneo4j:\s+migrations:/;
/** As a dependency, or as a property or catalog entry that holds its version. */
const MAJOR_VERSION =
  /eu\.michael-simons\.neo4j(?::neo4j-migrations[\w-]*:|<\/groupId>\s*<artifactId>neo4j-migrations[\w-]*<\/artifactId>\s*<version>)(\d+)\.|neo4j[.-]?migrations(?:[.-]?version)?(?:>|\s*=\s*["'])(\d+)\./i;
/** The value may be a constant with its class, or a variable. */
const TRANSACTION_MODE =
  /(?<![/.]|\.with)transaction[-_]?mode\s*[:=>]\s*(\S+)|migrations\.transaction-?mode\s*[:=]\s*(\S+)|withTransactionMode\(\s*(\S+)/gi;
const SORT_ORDER = /version[-_]?sort[-_]?order\W+(?:\w+\.)*(semantic|lexicographic)/i;

export interface SetUp {
  /** Undefined if the files disagree, or take it from a variable. */
  transaction?: TransactionMode;
  /** V10 runs before V2. */
  sortsAsText: boolean;
  assumptions: string[];
}

const buildFilesOf = (files: Files): NearbyFile[] =>
  settingsIn([
    ...files.nearby(BUILD_FILE),
    ...files.nearby(/\.versions\.toml$/, 'gradle'),
    ...files.nearby(CLI_CONFIG),
    ...files.nearby(APPLICATION_CONFIG),
    ...files.nearby(APPLICATION_CONFIG, 'src/main/resources'),
  ]);

/** The file that names the runner. */
export const mentionIn = (files: Files): string | undefined =>
  files.nearby(CLI_CONFIG).at(0)?.file ?? fileThatSays(MENTION, buildFilesOf(files));

function modeOf(value: string): TransactionMode | undefined {
  if (value.includes('$')) return undefined;
  if (/per[-_]statement/i.test(value)) return 'per-statement';
  return /per[-_]migration/i.test(value) ? 'per-migration' : undefined;
}

function transactionIn(settings: NearbyFile[], files: Files): { transaction?: TransactionMode; notes: string[] } {
  if (files.transaction) return { notes: [] };
  const found = settings.flatMap(({ file, text }) =>
    [...text.matchAll(TRANSACTION_MODE)].map((match) => ({ file, mode: modeOf(match.slice(1).join('')) })),
  );
  const advice = '`transaction` in graphmig.yaml says what you run.';
  if (found.length === 0) {
    const notes = files.isRunnerNamed
      ? []
      : [`It is taken to run each file in one transaction, its default. ${advice}`];
    return { transaction: 'per-migration', notes };
  }
  const [{ file, mode }] = found;
  const doubt = found.find((each) => each.mode === undefined || each.mode !== mode);
  if (!doubt) return { transaction: mode, notes: [`Its transactions are taken to be ${mode}, from ${file}.`] };
  return { notes: [`${doubt.file} leaves its transactions open, so each statement was checked in its own. ${advice}`] };
}

/** The file that makes it sort versions as text, as it did by default before 3.0. */
function textOrderIn(settings: NearbyFile[]): string | undefined {
  const isOld = ({ text }: NearbyFile): boolean => Number(MAJOR_VERSION.exec(text)?.slice(1).join('')) < 3;
  const explicit = settings.find(({ text }) => SORT_ORDER.test(text));
  if (!explicit) return settings.find(isOld)?.file;
  return /lexicographic$/i.test(SORT_ORDER.exec(explicit.text)?.[0] ?? '') ? explicit.file : undefined;
}

/** Undefined if the runner is only a guess from the names of the files. */
export function setUpOf(files: Files): SetUp | undefined {
  const mention = mentionIn(files);
  if (!mention && !files.isRunnerNamed) return undefined;
  const classes = settingsIn(files.nearby(CONFIGURING_CLASS, 'src/main'));
  const settings = [...buildFilesOf(files), ...classes];
  const { transaction, notes } = transactionIn(settings, files);
  const textOrder = textOrderIn(settings);
  if (textOrder) notes.push(`It is taken to sort versions as text, with 10 before 2, from ${textOrder}.`);
  return {
    transaction,
    sortsAsText: textOrder !== undefined,
    assumptions: [...takenFrom(mention, NAME, files), ...notes],
  };
}
