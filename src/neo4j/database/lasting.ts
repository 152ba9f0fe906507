// Which steps may leave something behind when their transaction is rolled back.
import { InputError } from '../../base/errors';
import { findAll, isReadOnlyProcedure } from '../../language/cypher/walk';
import { leafSteps, type Step, treeOf } from '../../language/model/migration';
import { isSchemaCommand } from '../../language/model/schema';
import { commitsItself } from './execute';

const STAYS_IN_TRANSACTION =
  /^apoc\.(create|merge|atomic)\.|^apoc\.refactor\.(?!rename|categorize|normalizeAsBoolean)/i;

/** These write no graph data, but change something that no rollback restores. */
const LASTING = /^(apoc\.(trigger|custom|export)|dbms\.security|db\.(index\.\w+\.(create|drop)|create|checkpoint))/i;

/** Whether it may change something other than the graph and its schema, or do so in a transaction of its own. */
export function isLasting(step: Step): boolean {
  const trees = leafSteps([step]).map(treeOf);
  const procedure = findAll(trees, 'callProcedure').find(
    ({ name }) => LASTING.test(name) || !(isReadOnlyProcedure(name) || STAYS_IN_TRANSACTION.test(name)),
  );
  const runsText = findAll(trees, 'call').some(({ name }) => name.startsWith('apoc.cypher.'));
  const isOther = leafSteps([step]).some(
    (leaf) =>
      leaf.kind === 'cypher' &&
      (leaf.statement.kind === 'unmodelled' || (step !== leaf && isSchemaCommand(leaf.statement))),
  );
  return procedure !== undefined || runsText || isOther;
}

/** For work that must leave nothing behind when it is rolled back. Throws InputError. */
export function refuseLasting(steps: Step[], refuser: string): void {
  const lasting = steps.find((step) => isLasting(step) || commitsItself(step));
  if (lasting) {
    throw new InputError(`${refuser} refuses this statement, since it may commit by itself`, lasting.source.locate(0));
  }
}
