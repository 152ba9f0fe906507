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
import { type ConnectionOptions, withConnection } from '../../neo4j/driver/connection';
import { type LoadOptions, loadProject } from '../../project/load';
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

/** Fails before the work, if the file may not be replaced. A file of only comments may be. */
function writerFor(project: Project, name: string, { output, force }: WriteOptions): (text: string) => WrittenResult {
  if (output === '-') return (text) => ({ formatVersion: 1, text });
  const path =
    output === undefined
      ? (project.paths[name === 'schema.cypher' ? 'schema' : 'invariants'] ?? join(project.root, name))
      : resolve(project.cwd, output);
  const file = relative(project.cwd, path);
  const old = existsSync(path) ? new FileReader(project.cwd).read(path).text : '';
  if (!force && /^\s*(?!#|\/\/|invariants:\s*$)\S/m.test(old)) {
    throw new InputError(`${file} is there already. Name another with --output, or replace it with --force`);
  }
  return (text) => (writeWhole(path, text), { formatVersion: 1, text, file });
}

export async function pullSchema(path = '.', options: WriteOptions = {}): Promise<WrittenResult> {
  const project = await loadProject(path, { ...options, mayBeEmpty: true });
  const write = writerFor(project, 'schema.cypher', options);
  const statements = await withConnection(options, project.connection, async (connection) => {
    const { constraints, indexes } = await schemaRows(connection);
    const hasGraphType = constraints.some(({ createStatement }) => createStatement === null);
    const [type] = hasGraphType ? await connection.read('CYPHER 25 SHOW CURRENT GRAPH TYPE') : [];
    const created = [...(type ? [] : constraints), ...indexes].map(({ createStatement }) => String(createStatement));
    return [...(type ? [`ALTER CURRENT GRAPH TYPE SET ${String(type.specification)}`] : []), ...created];
  });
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

const asYaml = ({ name, rule }: Proposal): string[] => [
  `${/^[a-z]/.test(name) ? name : JSON.stringify(name)}:`,
  ...Object.entries(rule).map(([key, value]) => `  ${key}: ${JSON.stringify(value).replaceAll('","', '", "')}`),
];

export interface InferResult extends WrittenResult {
  rules: Proposal[];
  nearMisses: (Proposal & { offenders: Offenders })[];
}

export async function inferRules(
  path = '.',
  options: WriteOptions & { leastSupport?: number } = {},
): Promise<InferResult> {
  const project = await loadProject(path, { ...options, mayBeEmpty: true });
  const write = writerFor(project, 'invariants.yaml', options);
  const { parseYaml } = await import('../../project/text/yaml');
  const { readRule } = await import('../../project/readers/rules');
  return withConnection(options, project.connection, async (connection) => {
    const proposals = await new Inference(
      connection,
      await liveSchema(connection),
      options.leastSupport ?? DEFAULT_LEAST_SUPPORT,
    ).run();
    const rules = proposals.filter(({ exceptions }) => exceptions === 0);
    const nearMisses = [] as InferResult['nearMisses'];
    const inspector = new Inspector(connection.read);
    for (const proposal of proposals.filter(({ exceptions }) => exceptions > 0)) {
      const rule = readRule(parseYaml(fileSnippet(proposal.name, JSON.stringify(proposal.rule))), proposal.name);
      nearMisses.push({
        ...proposal,
        offenders: (await inspector.offenders(inspector.searchesFor(rule)))?.slice(0, LIMITS.shown.exceptions) ?? [],
      });
    }
    const comment = (line: string): string => `# ${printable(line).replace(/[\n\u2028\u2029]/g, ' ')}`;
    const lines = [
      ...rules.flatMap((each) =>
        asYaml(each).map((line, index) => (index === 0 ? `${line} # holds for all ${each.support}` : line)),
      ),
      ...nearMisses.flatMap((each) => [
        '',
        ...[
          `Nearly: ${each.exceptions} of ${each.support} break this, such as`,
          ...each.offenders.map((nodes) => `  ${nodes.map(({ pattern }) => pattern).join(', ')}`),
          ...asYaml(each),
        ].map(comment),
      ]),
    ];
    const head =
      '# Each rule holds on the whole graph today. Keep those that must stay true, and delete the coincidences.\ninvariants:\n';
    return { ...write(head + lines.map((line) => (line ? `  ${line}\n` : '\n')).join('')), rules, nearMisses };
  });
}
