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

export const commitsItself = (step: Step): boolean => batchingsIn(leafSteps([step]).map(treeOf)).length > 0;

/** APOC reports a failure in its result, and goes on. */
function hiddenErrorIn(rows: Row[]): string | undefined {
  const messages = rows.flatMap(({ errorMessages, error, failedBatches }) => [
    ...(typeof errorMessages === 'object' && errorMessages !== null ? Object.keys(errorMessages) : []),
    ...(typeof error === 'string' ? [error] : []),
    ...(Number(failedBatches) > 0 ? [`${Number(failedBatches)} batches failed`] : []),
  ]);
  return messages.at(0)?.split('\n')[0];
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
      const { statement } = leaf.kind === 'cypher' ? leaf : { statement: undefined };
      const hasUnprintable = leaf.kind === 'cypher' && [...(leaf.settings?.values() ?? [])].includes('');
      if (statement?.kind === 'unmodelled' && !/^[a-z]/i.test(leaf.source.text)) {
        throw new InputError(`graphmig cannot run ${statement.what}`, leaf.source.locate(0));
      }
      if (hasUnprintable) {
        throw new InputError('graphmig cannot run a statement that uses this form of :param', leaf.source.locate(0));
      }
    }
    return step.kind === 'cypher' && step.statement.kind === 'dropSchema' ? undefined : this.compiler.statement([step]);
  }

  async run(step: Step, query: Query): Promise<void> {
    if (step.kind === 'cypher' && step.statement.kind === 'dropSchema') return dropSchema(query);
    const text = this.textOf(step);
    const values = { ...this.values };
    for (const [name, value] of (step.kind === 'cypher' && step.settings) || []) {
      values[name] = (await query(`RETURN ${value} AS value`, values))[0].value;
    }
    const rows = text === undefined ? [] : await query(text, values);
    const hidden = /\bapoc\./i.test(text ?? '') ? hiddenErrorIn(rows) : undefined;
    if (hidden !== undefined) {
      throw new DatabaseError(`APOC reports an error: ${hidden}`, 'Neo.ClientError.Procedure.Hidden');
    }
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
      const offenders = await inspector.offenders(inspector.searchesFor(constraint));
      if (offenders) {
        return { rule: constraint.name, message: `it breaks ${describeConstraint(constraint)}`, offenders };
      }
    }
    return undefined;
  }
}

const DANGLING = `MATCH ()-[r]->() UNWIND [elementId(startNode(r)), elementId(endNode(r))] AS id
  WITH DISTINCT id OPTIONAL MATCH (n) WHERE elementId(n) = id WITH id, n WHERE n IS NULL RETURN id LIMIT 1`;

/** Leaves the lookup indexes, and the runners' own. */
export async function dropSchema(query: Query): Promise<void> {
  for (const [plural, kind] of [
    ['CONSTRAINTS', 'CONSTRAINT'],
    ['INDEXES', 'INDEX'],
  ]) {
    const rows = await query(
      `SHOW ${plural} YIELD name, labelsOrTypes WHERE labelsOrTypes IS NOT NULL RETURN name, labelsOrTypes[0] AS label`,
    );
    for (const { name } of rows.filter(({ label }) => !isBookkeeping(String(label)))) {
      await query(`DROP ${kind} ${printName(String(name))} IF EXISTS`);
    }
  }
}
