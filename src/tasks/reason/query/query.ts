// `query`: the rows that a query returns however the gaps of a graph are filled.
import { dirname, resolve } from 'node:path';
import { InputError, Unsupported } from '../../../base/errors';
import { DEFAULT_QUERY_SECONDS, LIMITS } from '../../../base/limits';
import { didYouMean } from '../../../base/source';
import { loadGraph, nodeNamed } from '../../../interpreter/graph-file';
import { literalValue } from '../../../interpreter/literal';
import { type Entity, type Graph, Relationship } from '../../../interpreter/store/graph';
import { literalIn } from '../../../language/cypher/literal';
import { findAll } from '../../../language/cypher/walk';
import type { Constraint } from '../../../language/model/constraint';
import type { ParameterOptions } from '../../../language/model/given-parameters';
import type { Project, Rule } from '../../../language/model/migration';
import { nodeNamesIn } from '../../../language/model/node-names';
import { groupingKey, sortOrder } from '../../../language/values/compare';
import { ifConclusive } from '../../../language/values/conclusive';
import type { Value } from '../../../language/values/value';
import { copyGraph } from '../../../neo4j/database/copy-graph';
import { type ConnectionOptions, withConnection } from '../../../neo4j/driver/connection';
import { inForceOn } from '../../../neo4j/history/position';
import { inForce, type InForce } from '../../../project/history/in-force';
import { projectAround } from '../../../project/layout';
import { loadProject } from '../../../project/load';
import { StatementReader } from '../../../project/readers/cypher-file';
import { FileReader } from '../../../project/text/files';
import { Budget } from '../../../prover/solver/budget';
import { withSolver } from '../../../prover/solver/solver';
import { details, toJson } from '../../findings/counterexample';
import type { ReasoningOptions } from '../rules/entails';
import { CertainAnswer } from './answer';
import { Horn } from './horn';
import { partReadBy } from './live-part';
import { type Question, questionOf } from './question';
import type { QueryResult, WhyNot } from './result';
import { tractabilityOf } from './tractable';
import { ValueSolver } from './values';

export interface QueryOptions extends ReasoningOptions, ConnectionOptions, ParameterOptions {
  /** A row, as Cypher literals with commas between them. */
  whyNot?: string;
}

type Rules = (Rule | Constraint)[];

const rulesOf = ({ constraints, invariants }: InForce): Rules => [
  ...constraints.filter(({ uncertain }) => !uncertain),
  ...invariants,
];

function readQuestion(path: string, cwd: string, params: QueryOptions['params']): Question {
  const reader = new StatementReader();
  const file = new FileReader(cwd).read(path);
  const [step, second] = reader.statements(file);
  if (reader.errors.length > 0) throw reader.errors[0];
  if (!step || second) throw new InputError('the file must hold one query', (second?.source ?? file).locate(0));
  const names = findAll(step.statement, 'parameter').map(({ name }) => name);
  const odd = Object.keys(params ?? {}).find((name) => !names.includes(name));
  if (odd !== undefined) throw new InputError(`the query has no parameter $${odd}${didYouMean(odd, names)}`);
  return questionOf(step, params);
}

async function graphAndRules(
  project: Project,
  question: Question,
  options: QueryOptions,
): Promise<{ graph: Graph; rules: Rules }> {
  if (options.graph !== undefined) {
    return { graph: loadGraph(options.graph, project.cwd), rules: rulesOf(inForce(project, options)) };
  }
  return withConnection(options, project.connection, async (connection) => {
    const rules = rulesOf(await inForceOn(project, connection, options));
    const part = partReadBy(question, new Horn(rules).formulas, project.nameKey);
    connection.activity = 'reading the graph';
    const { graph } = await copyGraph(connection.read, part).catch((error: Error) => {
      throw error instanceof Unsupported ? new InputError(`query cannot read ${error.message}`) : error;
    });
    return { graph, rules };
  });
}

function rowIn(text: string, { columns }: Question): Value[] {
  const row = literalIn(`[${text}]`) ? ifConclusive(() => literalValue(`[${text}]`)) : [text];
  // A row of the JSON has brackets of its own.
  const readings = Array.isArray(row) ? [row, ...row] : [];
  const values = readings.find((each) => Array.isArray(each) && each.length === columns.length);
  if (values) return values as Value[];
  throw new InputError(`--why-not takes a value for each column (${columns.join(', ')}), such as "7, 'open'"`);
}

function patternOf(entity: Entity): string {
  if (entity instanceof Relationship) return `(n${entity.start.id})-[${details(entity)}]->(n${entity.end.id})`;
  return `(n${entity.id}${details(entity)})`;
}

function whyNot(row: Value[], answer: CertainAnswer, stored: Graph, rules: Rules): WhyNot {
  const shown = row.map(toJson);
  if (answer.certain.has(groupingKey(row))) return { verdict: 'certain', row: shown };
  const completion = answer.completionWithout(row, rules)?.graph;
  if (!completion) return { verdict: 'unknown', row: shown };
  const before = new Map(stored.entities.map((each) => [each.id, patternOf(each)]));
  const changed = completion.entities.filter((each) => before.get(each.id) !== patternOf(each));
  const nodes = changed.flatMap((each) => (each instanceof Relationship ? [each.start, each.end] : [each]));
  return { verdict: 'refuted', row: shown, additions: [...new Set<Entity>([...nodes, ...changed])].map(patternOf) };
}

function verdictOf({ conflict, open }: CertainAnswer): QueryResult['verdict'] {
  if (conflict) return 'inconsistent';
  return open?.size === 0 ? 'complete' : 'partial';
}

function whyPartial({ broken, open, isCut }: CertainAnswer, { clock }: Budget): string {
  if (clock.timedOut) return `time ran out after ${clock.seconds} s; --timeout allows more`;
  const cause = isCut ? ', and the rules ask for new nodes without end' : '';
  if (open) return `${open.size} more could be neither proved nor refuted${cause}`;
  if (broken.size > 0) return `no completion was found that also keeps ${[...broken].join(', ')}`;
  return `no completion was found${cause}`;
}

/** On the graph that `graph` builds, or else on the live database. Throws InputError. */
export async function query(file: string, options: QueryOptions = {}): Promise<QueryResult> {
  const cwd = resolve(options.cwd ?? '.');
  const question = readQuestion(resolve(cwd, file), cwd, options.params);
  const asked = options.whyNot === undefined ? undefined : rowIn(options.whyNot, question);
  const folder = options.project ?? projectAround(dirname(resolve(cwd, file)), cwd) ?? '.';
  const project = await loadProject(folder, { ...options, mayBeEmpty: true, baseline: false });
  const { graph, rules } = await graphAndRules(project, question, options);
  const names = nodeNamesIn(rules.filter((rule) => 'body' in rule));
  const stored = { graph, bindings: new Map(names.map((name) => [name, nodeNamed(graph, project.nameKey, name)])) };
  return withSolver(options.solver, async (solver) => {
    const horn = new Horn(rules);
    const budget = new Budget(options.timeoutSeconds ?? DEFAULT_QUERY_SECONDS);
    const values = new ValueSolver(solver, budget);
    const answer = new CertainAnswer(stored, horn, question, values);
    await answer.find();
    const { conflict, certain } = answer;
    const verdict = verdictOf(answer);
    return {
      formatVersion: 1,
      verdict,
      columns: question.columns,
      rows: conflict ? [] : [...certain.values()].sort(sortOrder).map((row) => row.map(toJson)),
      message: verdict === 'partial' ? whyPartial(answer, budget) : undefined,
      conflict: conflict && {
        rules: conflict.rules,
        nodes: conflict.nodes.slice(0, LIMITS.shown.offenders).map(patternOf),
      },
      unusedRules: horn.unused.map(({ rule, why }) => ({ name: rule.name, why })),
      comparisons: tractabilityOf(question),
      whyNot: asked && !conflict ? whyNot(asked, answer, graph, rules) : undefined,
      solverCalls: values.calls,
    };
  });
}
