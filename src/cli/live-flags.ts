// The flags of every command that looks at one graph.
import { Flags, type Interfaces } from '@oclif/core';
import { type ConnectionOptions, InputError } from '../index';
import { showProgress } from './output';
import { seconds } from './verify-flags';

export const connectionFlags = {
  uri: Flags.string({
    summary: 'The address of Neo4j, or NEO4J_URI. The password comes from NEO4J_PASSWORD.',
    helpValue: '<uri>',
  }),
  database: Flags.string({ summary: 'The database, or NEO4J_DATABASE.', helpValue: '<name>' }),
  username: Flags.string({ summary: 'The user, or NEO4J_USERNAME.', helpValue: '<name>' }),
  'query-timeout': seconds({ summary: 'Seconds for each transaction on the database.' }),
};

/** The first Ctrl-C stops the work in hand; a second ends the process. */
export function onInterrupt(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => controller.abort());
  return controller.signal;
}

export function connectionOptions(flags: Interfaces.InferredFlags<typeof connectionFlags>): ConnectionOptions {
  const { uri, database, username } = flags;
  return {
    uri,
    database,
    username,
    queryTimeoutSeconds: flags['query-timeout'],
    signal: onInterrupt(),
    onQuery: showProgress,
  };
}

export const graphFlag = Flags.string({
  summary: 'A file of Cypher that builds the graph, in place of a database.',
  helpValue: '<file>',
  exclusive: ['uri'],
});
export const sinceFlag = Flags.string({
  summary: 'Take the migrations up to this version as applied.',
  helpValue: '<version>',
});
export const toFlag = Flags.string({ summary: 'Stop after the migration of this version.', helpValue: '<version>' });
export const paramFlag = Flags.string({
  summary: 'The value of a parameter. Repeat it for several.',
  helpValue: '<name=value>',
  multiple: true,
  multipleNonGreedy: true,
});

export const writeFlags = {
  output: Flags.string({
    summary: "The file to write, in place of the project's own; - prints it.",
    helpValue: '<file>',
  }),
  force: Flags.boolean({ summary: 'Replace the file.' }),
};

function nameAndValue(pair: string): [name: string, value: string] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new InputError('--param takes name=value');
  const name = pair.slice(0, equals).replace(/^\$/, '');
  return [name, pair.slice(equals + 1)];
}

export function paramsOf(pairs: string[] = []): Record<string, string> {
  return Object.fromEntries(pairs.map(nameAndValue));
}
