// The settings of graphmig.yaml.
import { dirname, resolve } from 'node:path';
import type { Project, TransactionMode } from '../../language/model/migration';
import type { ProcedureWrites } from '../../language/procedures/declared';
import type { Declarations } from '../../language/procedures/expand';
import type { Server } from '../../language/semantics/versions';
import type { RunnerSettings } from '../runners/files';
import type { FileReader } from '../text/files';
import type { FileKind } from '../text/validate';
import type { YamlValue } from '../text/yaml';

export interface Config extends RunnerSettings, Pick<Project, 'nameKey' | 'connection'> {
  /** Absolute. */
  paths: Partial<Record<'migrations' | 'schema' | 'invariants' | 'baseline', string>>;
  accepted: YamlValue[];
  timeoutSeconds?: number;
  runner?: YamlValue;
  plugins: YamlValue[];
  procedures: Declarations;
}

/** The YAML parser and the validator are loaded only if the project has YAML. */
export async function readYaml(path: string, kind: FileKind, reader: FileReader): Promise<YamlValue> {
  const { readValidYaml } = await import('../text/validate');
  return readValidYaml(reader.read(path), kind);
}

function writesOf({ entries }: YamlValue): ProcedureWrites {
  return Object.fromEntries(entries.map(([key, list]) => [key, list.items.map(({ text }) => text)]));
}

/** Without a file, the defaults. */
export async function readConfig(path: string | undefined, reader: FileReader): Promise<Config> {
  const root = path === undefined ? undefined : await readYaml(path, 'config', reader);
  const pathOf = (key: string): string | undefined => {
    const written = root?.get(key);
    return written && resolve(dirname(path ?? ''), written.text);
  };
  const entries = (key: string): [string, YamlValue][] => root?.get(key)?.entries ?? [];
  const timeout = root?.get('timeout');
  const multiStatement = root?.get('multiStatement');
  return {
    paths: {
      migrations: pathOf('migrations'),
      schema: pathOf('schema'),
      invariants: pathOf('invariants'),
      baseline: pathOf('baseline'),
    },
    accepted: root?.get('accept')?.items ?? [],
    transaction: root?.get('transaction')?.text as TransactionMode | undefined,
    multiStatement: multiStatement && /^true$/i.test(multiStatement.text),
    knownOfServer: (['version', 'edition'] as const).filter((key) => root?.get('server')?.get(key)),
    timeoutSeconds: timeout && Number(timeout.text),
    runner: root?.get('runner'),
    nameKey: root?.get('nameKey')?.text ?? 'id',
    connection: Object.fromEntries(entries('connection').map(([key, { text }]) => [key, text])),
    plugins: root?.get('plugins')?.items ?? [],
    procedures: new Map(entries('procedures').map(([name, value]) => [name.toLowerCase(), writesOf(value)])),
    placeholders: new Map(entries('placeholders').map(([name, { text }]) => [name, text])),
    server: {
      version: root?.get('server')?.get('version')?.text ?? '5.26',
      edition: root?.get('server')?.get('edition')?.text === 'community' ? 'community' : 'enterprise',
    },
  };
}

/** The server without its defaults. Only what the user or a connection has said can refuse a statement. */
export function statedServerOf({ server, knownOfServer = [] }: Config): Server {
  return {
    version: knownOfServer.includes('version') ? server.version : undefined,
    edition: knownOfServer.includes('edition') ? server.edition : undefined,
  };
}
