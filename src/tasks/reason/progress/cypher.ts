// Reads a Cypher statement as simultaneous actions of description logic.
import type { Concept, DlAction, DlFormula, Individual } from '../../../language/dl/ast';
import { bindingName } from '../../../language/dl/names';
import type { Migration } from '../../../language/model/migration';
import { Regression } from '../../../logic/regression/regress';
import { asDlAction } from '../../../logic/roll-up/updates';
import type { Update } from '../../../logic/terms/action';
import { constant, same } from '../../../logic/terms/atoms';
import { allOf, and, implies, ite } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { conjuncts, FALSE, type Term } from '../../../logic/terms/term';
import { translateDlFormula } from '../../../logic/translate/dl';
import { translateMigration } from '../../../logic/translate/migration';
import { newClocks } from '../../../logic/translate/symbolic/reader';
import type { CypherStep } from '../../../project/readers/cypher-file';

const SOME: Individual = { kind: 'individual', name: ' some', isParameter: false, at: 0 };

/** That only the named node is in the concept; and if `isExact`, that it is. */
interface Naming {
  individual: Individual;
  concept: Concept;
  isExact: boolean;
}

function namingIn(fact: DlFormula): Naming | undefined {
  if (fact.kind !== 'subsumed' && fact.kind !== 'equivalent') return undefined;
  const { left, right } = fact;
  const isExact = fact.kind === 'equivalent';
  if (isExact && left.kind === 'nominal') return { individual: left.individual, concept: right, isExact };
  if (right.kind === 'nominal') return { individual: right.individual, concept: left, isExact };
  return undefined;
}

/** Cypher finds a node by a property. A fact such as `{ann} equiv [id = 'ann']` lets that test be put by name. */
function withName(formula: Term, fact: DlFormula, parameters: Migration['parameters']): Term {
  const naming = namingIn(fact);
  if (!naming) return formula;
  const { individual, concept, isExact } = naming;
  const some = constant(bindingName(SOME), 'node');
  const named = constant(bindingName(individual), 'node');
  const reader = { time: 0, parameters, outer: [], clocks: newClocks() };
  const parts = conjuncts(translateDlFormula({ kind: 'member', individual: SOME, concept }, reader));
  const key = parts.find(({ op }) => op.kind === 'equal');
  const about = (term: Term, node: Term): Term => replace(term, (each) => (each === some ? node : undefined));
  const others = allOf(parts.filter((part) => part !== key && part.op.kind !== 'alive'));
  return replace(formula, (term, rewrite) => {
    const [variable] = term.free;
    if (!key || term.op.kind !== 'equal' || variable?.sort !== 'node' || about(key, variable) !== term) {
      return undefined;
    }
    const node = rewrite(variable);
    const test = about(key, node);
    const rest = about(others, node);
    const isNamed = same(node, named);
    return isExact ? ite(rest, isNamed, test) : and(test, implies(rest, isNamed));
  });
}

/** Whether it can delete a relationship that the statement has itself created. */
const mayDeleteNew = (update: Update, updates: Update[]): boolean =>
  update.kind === 'deleteRelationships' && updates.slice(0, update.when.latest).some(({ kind }) => kind === 'create');

function withCondition(update: Update, change: (when: Term) => Term): Update {
  if (update.kind === 'create') return { ...update, site: { ...update.site, when: change(update.site.when) } };
  return { ...update, when: change(update.when) };
}

const createsRelationships = (action: DlAction): boolean => action.kind === 'updateType' && action.add;

/** Each reads the graph before the statement. Undefined unless it changes only labels and relationships. */
export function actionsOf(
  step: CypherStep,
  facts: DlFormula[],
  parameters: Migration['parameters'],
): DlAction[] | undefined {
  if (step.statement.kind !== 'query' || step.statement.database !== undefined) return undefined;
  const { updates, checks } = translateMigration([{ kind: 'write', step, constraints: [] }], parameters);
  const regression = new Regression(updates);
  const atStart = (when: Term, time: number): Term =>
    facts.reduce((formula, fact) => withName(formula, fact, parameters), regression.regress(when, time));
  const actions = updates.map((update, time) => {
    const early = withCondition(update, (when) => atStart(when, time));
    return mayDeleteNew(update, updates) ? undefined : asDlAction([early], 0);
  });
  const isExact = checks.every(({ kind, fails }) => kind !== 'doubt' || fails === FALSE);
  if (!isExact || !actions.every((each) => each !== undefined)) return undefined;
  // A new relationship outlives an old one between the same nodes.
  return [...actions.filter((each) => !createsRelationships(each)), ...actions.filter(createsRelationships)];
}
