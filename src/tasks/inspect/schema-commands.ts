// Writes a live database's constraints, and the rules that its data suggests, as a project's files.
import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../base/errors';
import { DEFAULT_LEAST_SUPPORT, LIMITS } from '../../base/limits';
import { printable } from '../../base/printable';
import { fileSnippet } from '../../base/source';
import type { Offenders } from '../../language/model/graph-data';
import { leafSteps, type Project } from '../../language/model/migration';
import { isSchemaCommand } from '../../language/model/schema';
import { Inspector } from '../../neo4j/database/inspector';
import { liveSchema, schemaRows } from '../../neo4j/database/schema';
import { type Connection, type ConnectionOptions, withConnection } from '../../neo4j/driver/connection';
import { type LoadOptions, loadProject } from '../../project/load';
import { readRule } from '../../project/readers/rules';
import { FileReader, writeWhole } from '../../project/text/files';
import { Inference, type Proposal } from './infer';

export interface WriteOptions extends Pick<LoadOptions, 'cwd'>, ConnectionOptions {
  /** The file, in place of the project's own. `-` writes none. */
  output?: string;
  /** Replace the file if it says something else. */
  force?: boolean;
}

export interface WrittenResult {
  formatVersion: 1;
  text: string;
  /** Absent if no file was written. */
  file?: string;
  note?: string;
}

const DEFAULT_NAMES = { schema: 'schema.cypher', invariants: 'invariants.yaml' };

/** Fails before the work, if the file may not be replaced. A file of only comments may be. */
function writerFor(
  project: Project,
  what: keyof typeof DEFAULT_NAMES,
  { output, force }: WriteOptions,
): (text: string) => WrittenResult {
  if (output === '-') return (text) => ({ formatVersion: 1, text });
  const own = project.paths[what] ?? join(project.root, DEFAULT_NAMES[what]);
  const path = output === undefined ? own : resolve(project.cwd, output);
  const file = relative(project.cwd, path);
  const old = existsSync(path) ? new FileReader(project.cwd).read(path).text : '';
  const saysSomething = /^\s*(?!#|\/\/|invariants:\s*$)\S/m.test(old);
  if (saysSomething && !force) {
    throw new InputError(`${file} is there already. Name another with --output, or replace it with --force`);
  }
  return (text) => {
    writeWhole(path, text);
    return { formatVersion: 1, text, file };
  };
}

/** The statements that create the schema. The constraints of a graph type have none of their own. */
async function schemaStatements(connection: Connection): Promise<string[]> {
  const { constraints, indexes } = await schemaRows(connection);
  const hasGraphType = constraints.some(({ createStatement }) => createStatement === null);
  const [graphType] = hasGraphType ? await connection.read('CYPHER 25 SHOW CURRENT GRAPH TYPE') : [];
  const forConstraints = graphType
    ? [`ALTER CURRENT GRAPH TYPE SET ${String(graphType.specification)}`]
    : constraints.map(({ createStatement }) => String(createStatement));
  return [...forConstraints, ...indexes.map(({ createStatement }) => String(createStatement))];
}

export async function pullSchema(path = '.', options: WriteOptions = {}): Promise<WrittenResult> {
  const project = await loadProject(path, { ...options, mayBeEmpty: true });
  const write = writerFor(project, 'schema', options);
  const statements = await withConnection(options, project.connection, schemaStatements);
  const changesSchema = project.migrations.some(({ steps }) =>
    leafSteps(steps).some((step) => step.kind === 'cypher' && isSchemaCommand(step.statement)),
  );
  const note =
    'this file is read as the schema before the first migration, so delete from it what applied migrations created';
  return {
    ...write(statements.map((each) => `${each};\n`).join('')),
    note: changesSchema && statements.length > 0 ? note : undefined,
  };
}

export interface InferResult extends WrittenResult {
  rules: Proposal[];
  nearMisses: (Proposal & { offenders: Offenders })[];
}

type NearMiss = InferResult['nearMisses'][number];

function asYaml({ name, rule }: Proposal): string[] {
  const heading = /^[a-z]/.test(name) ? name : JSON.stringify(name);
  const entries = Object.entries(rule).map(
    ([key, value]) => `  ${key}: ${JSON.stringify(value).replaceAll('","', '", "')}`,
  );
  return [`${heading}:`, ...entries];
}

function ruleLines(proposal: Proposal): string[] {
  const [heading, ...entries] = asYaml(proposal);
  return [`${heading} # holds for all ${proposal.support}`, ...entries];
}

/** Stored text must not break out of the comment. */
const asComment = (line: string): string => `# ${printable(line).replace(/[\n\u2028\u2029]/g, ' ')}`;

function nearMissLines(nearMiss: NearMiss): string[] {
  const { exceptions, support, offenders } = nearMiss;
  const examples = offenders.map((nodes) => `  ${nodes.map(({ pattern }) => pattern).join(', ')}`);
  const lines = [`Nearly: ${exceptions} of ${support} break this, such as`, ...examples, ...asYaml(nearMiss)];
  return ['', ...lines.map(asComment)];
}

function invariantsFile(rules: Proposal[], nearMisses: NearMiss[]): string {
  const head =
    '# Each rule holds on the whole graph today. Keep those that must stay true, and delete the coincidences.\ninvariants:\n';
  const lines = [...rules.flatMap(ruleLines), ...nearMisses.flatMap(nearMissLines)];
  return head + lines.map((line) => (line ? `  ${line}\n` : '\n')).join('');
}

async function withOffenders(proposal: Proposal, inspector: Inspector): Promise<NearMiss> {
  const { parseYaml } = await import('../../project/text/yaml');
  const rule = readRule(parseYaml(fileSnippet(proposal.name, JSON.stringify(proposal.rule))), proposal.name);
  const offenders = (await inspector.offendersAgainst(rule)) ?? [];
  return { ...proposal, offenders: offenders.slice(0, LIMITS.shown.exceptions) };
}

export async function inferRules(
  path = '.',
  options: WriteOptions & { leastSupport?: number } = {},
): Promise<InferResult> {
  const project = await loadProject(path, { ...options, mayBeEmpty: true });
  const write = writerFor(project, 'invariants', options);
  return withConnection(options, project.connection, async (connection) => {
    const schema = await liveSchema(connection);
    const proposals = await new Inference(connection, schema, options.leastSupport ?? DEFAULT_LEAST_SUPPORT).run();
    const rules = proposals.filter(({ exceptions }) => exceptions === 0);
    const inspector = new Inspector(connection.read);
    const nearMisses: NearMiss[] = [];
    for (const proposal of proposals) {
      if (proposal.exceptions > 0) nearMisses.push(await withOffenders(proposal, inspector));
    }
    return { ...write(invariantsFile(rules, nearMisses)), rules, nearMisses };
  });
}
