// Which steps may leave something behind when their transaction is rolled back.
import { InputError } from '../../base/errors';
import { findAll, isReadOnlyProcedure } from '../../language/cypher/walk';
import { leafSteps, type Step, treeOf } from '../../language/model/migration';
import { isSchemaCommand } from '../../language/model/schema';
import { commitsItself } from './execute';

const STAYS_IN_TRANSACTION =
  /^apoc\.(create|merge|atomic)\.|^apoc\.(when|case|cypher\.run)$|^apoc\.refactor\.(?!rename|categorize|normalizeAsBoolean)/i;

/** These write no graph data, but change something that no rollback restores. */
const LASTING = /^(apoc\.(trigger|custom|export)|dbms\.security|db\.(index\.\w+\.(create|drop)|create|checkpoint))/i;

function isLastingProcedure(name: string): boolean {
  return LASTING.test(name) || !(isReadOnlyProcedure(name) || STAYS_IN_TRANSACTION.test(name));
}

/** Whether it may change something other than the graph and its schema, or do so in a transaction of its own. */
export function isLasting(step: Step): boolean {
  const leaves = leafSteps([step]);
  const trees = leaves.map(treeOf);
  if (findAll(trees, 'callProcedure').some(({ name }) => isLastingProcedure(name))) return true;
  if (findAll(trees, 'callSubquery').some(({ procedure }) => LASTING.test(procedure ?? ''))) return true;
  // These functions run Cypher that is only text here.
  if (findAll(trees, 'call').some(({ name }) => name.startsWith('apoc.cypher.'))) return true;
  const statements = leaves.flatMap((leaf) => (leaf.kind === 'cypher' ? [leaf.statement] : []));
  if (statements.some(({ kind }) => kind === 'unmodelled')) return true;
  return step.kind === 'if' && statements.some(isSchemaCommand);
}

/** For work that must leave nothing behind when it is rolled back. Throws InputError. */
export function refuseLasting(steps: Step[], refuser: string): void {
  const lasting = steps.find((step) => isLasting(step) || commitsItself(step));
  if (lasting) {
    throw new InputError(`${refuser} refuses this statement, since it may commit by itself`, lasting.source.locate(0));
  }
}
