// Runs the steps of a migration on Neo4j.
import { InputError } from '../../base/errors';
import { batchingsIn, findAll } from '../../language/cypher/walk';
import { type Constraint, describeConstraint } from '../../language/model/constraint';
import type { Offenders } from '../../language/model/graph-data';
import { leafSteps, type Migration, type Step, treeOf } from '../../language/model/migration';
import { printName } from '../../language/values/print';
import type { Query, Row } from '../driver/connection';
import { DatabaseError } from '../driver/errors';
import { isBookkeeping } from '../queries/bookkeeping';
import { StepCompiler } from '../queries/steps';
import { Inspector } from './inspector';
import { byElementId } from './named-nodes';
import { evaluated } from './parameters';

/** Whether it has batches, which commit whatever becomes of the transaction around them. */
export const commitsItself = (step: Step): boolean => batchingsIn(leafSteps([step]).map(treeOf)).length > 0;

function errorsIn({ errorMessages, error, failedBatches }: Row): string[] {
  const messages = typeof errorMessages === 'object' && errorMessages !== null ? Object.keys(errorMessages) : [];
  if (typeof error === 'string') messages.push(error);
  if (Number(failedBatches) > 0) messages.push(`${Number(failedBatches)} batches failed`);
  return messages;
}

/** APOC reports a failure in its result, and goes on. */
function throwHiddenError(rows: Row[]): void {
  const message = rows.flatMap(errorsIn).at(0);
  if (message === undefined) return;
  throw new DatabaseError(`APOC reports an error: ${message.split('\n')[0]}`, 'Neo.ClientError.Procedure.Hidden');
}

const dropsSchema = (step: Step): boolean => step.kind === 'cypher' && step.statement.kind === 'dropSchema';

function refuseUnrunnable({ statement, source, settings }: Step & { kind: 'cypher' }): void {
  // A statement that has no model can still be sent. A shell command, or a step that has no text, cannot.
  if (statement.kind === 'unmodelled' && !/^[a-z]/i.test(source.text)) {
    throw new InputError(`graphmig cannot run ${statement.what}`, source.locate(0));
  }
  if (settings && [...settings.values()].includes('')) {
    throw new InputError('graphmig cannot run a statement that uses this form of :param', source.locate(0));
  }
}

export class Executor {
  private readonly compiler: StepCompiler;

  constructor(
    private readonly migration: Migration,
    private readonly values: Row,
  ) {
    this.compiler = new StepCompiler(migration.parameters, byElementId);
  }

  /** Undefined for a step that does nothing, or is not one statement. Throws InputError if it cannot be run. */
  textOf(step: Step): string | undefined {
    for (const leaf of leafSteps([step])) {
      if (leaf.kind === 'cypher') refuseUnrunnable(leaf);
    }
    return dropsSchema(step) ? undefined : this.compiler.statement([step]);
  }

  /** The migration's values, and those that :param has set for this step. */
  private async valuesFor(step: Step, query: Query): Promise<Row> {
    const values = { ...this.values };
    if (step.kind !== 'cypher') return values;
    for (const [name, expression] of step.settings ?? []) values[name] = await evaluated(expression, query, values);
    return values;
  }

  async run(step: Step, query: Query): Promise<void> {
    if (dropsSchema(step)) return dropSchema(query);
    const text = this.textOf(step);
    const values = await this.valuesFor(step, query);
    if (text === undefined) return;
    const rows = await query(text, values);
    if (/\bapoc\./i.test(text)) throwHiddenError(rows);
  }

  inspector(query: Query): Inspector {
    return new Inspector(query, this.values, this.migration.parameters);
  }

  /** The checks that Neo4j makes at a commit, for a transaction that will not commit or a server that lacks them. */
  async commitChecks(
    steps: Step[],
    constraints: Constraint[],
    query: Query,
  ): Promise<{ rule: string; message: string; offenders: Offenders } | undefined> {
    const hasPlainDeletes = findAll(leafSteps(steps).map(treeOf), 'delete').some(({ detach }) => !detach);
    if (hasPlainDeletes && (await query(DANGLING)).length > 0) {
      return { rule: 'delete-connected', message: 'it deletes a node that still has a relationship', offenders: [] };
    }
    const inspector = this.inspector(query);
    for (const constraint of constraints) {
      const offenders = await inspector.offendersAgainst(constraint);
      if (offenders) {
        return { rule: constraint.name, message: `it breaks ${describeConstraint(constraint)}`, offenders };
      }
    }
    return undefined;
  }
}

/** Finds a relationship whose end the running transaction has deleted. */
const DANGLING = `MATCH ()-[r]->() UNWIND [elementId(startNode(r)), elementId(endNode(r))] AS id
  WITH DISTINCT id OPTIONAL MATCH (n) WHERE elementId(n) = id WITH id, n WHERE n IS NULL RETURN id LIMIT 1`;

async function dropAll(kind: string, plural: string, query: Query): Promise<void> {
  const rows = await query(
    `SHOW ${plural} YIELD name, labelsOrTypes WHERE labelsOrTypes IS NOT NULL RETURN name, labelsOrTypes[0] AS label`,
  );
  for (const { name, label } of rows) {
    if (!isBookkeeping(String(label))) await query(`DROP ${kind} ${printName(String(name))} IF EXISTS`);
  }
}

/** Leaves the lookup indexes, and the runners' own. */
export async function dropSchema(query: Query): Promise<void> {
  await dropAll('CONSTRAINT', 'CONSTRAINTS', query);
  await dropAll('INDEX', 'INDEXES', query);
}
