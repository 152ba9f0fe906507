// Steps of a plan as one migration, for the prover.
import { InputError } from '../../../base/errors';
import { generatedSnippet } from '../../../base/source';
import { rewriteTree } from '../../../language/cypher/walk';
import type { DlFormula, DlNode, Individual } from '../../../language/dl/ast';
import type { Migration, ParameterType, Rule, Step } from '../../../language/model/migration';
import { EMPTY_SCHEMA } from '../../../language/model/schema';
import { printValue } from '../../../language/values/print';
import type { InForce } from '../../../project/history/in-force';
import { LabelOverlap } from '../../../project/history/label-overlap';
import type { Stage } from '../../../project/history/stages';
import type { Argument, PlanStep } from './file';
import { namesOf, operationsOf, type Task } from './task';

const individual = (name: string, isParameter: boolean): Individual => ({
  kind: 'individual',
  name,
  isParameter,
  at: 0,
});

const nameIn = ({ value }: Argument & { kind: 'name' }): string =>
  typeof value === 'string' ? value : printValue(value);

/** Cypher can be given a named node only as a parameter, so each name has one. */
const parameterFor = (arg: Argument): string | undefined =>
  arg.kind === 'parameter' ? arg.name : arg.kind === 'name' ? `@${nameIn(arg)}` : undefined;

function fact({ file }: Migration, name: string, formula: DlFormula): Rule {
  const location = { file, line: 1, column: 1 };
  const body = { kind: 'dl', source: generatedSnippet(name, location), formula } as const;
  return { name, body, text: name, complaint: 'it has been deleted', location };
}

const existence = (owner: Migration, name: string, node: Individual): Rule =>
  fact(owner, name, { kind: 'member', individual: node, concept: { kind: 'top' } });

/** The action with its arguments in place. It also requires that the nodes among them exist. */
export function instantiated({ action, args, location }: PlanStep): Migration {
  if (args.some(({ kind }) => kind === 'pattern' || kind === 'new')) {
    throw new InputError('in a proof for every database, a node is a `$parameter` of this file or a name', location);
  }
  const names = [...action.parameters.keys()];
  const renamed = <Tree>(tree: Tree): Tree =>
    rewriteTree(tree, (node) => {
      const own = node as typeof node | DlNode;
      const isParameter = own.kind === 'parameter' || (own.kind === 'individual' && own.isParameter);
      const arg = isParameter ? args[names.indexOf(own.name)] : undefined;
      return (
        arg && (arg.kind === 'value' ? { kind: 'literal', value: arg.value } : { ...own, name: parameterFor(arg) })
      );
    });
  const rule = (each: Rule): Rule => ({
    ...each,
    body:
      each.body.kind === 'dl'
        ? { ...each.body, formula: renamed(each.body.formula) }
        : { ...each.body, match: renamed(each.body.match) },
  });
  const step = (each: Step): Step => {
    if (each.kind === 'if') {
      return {
        ...each,
        conditions: each.conditions.map(rule),
        then: each.then.map(step),
        otherwise: each.otherwise.map(step),
      };
    }
    return each.kind === 'dl'
      ? { ...each, action: renamed(each.action) }
      : { ...each, statement: renamed(each.statement) };
  };
  const nodes = names.flatMap((name, index) =>
    action.parameters.get(name) === 'NODE'
      ? [existence(action, `the node $${name}`, individual(parameterFor(args[index]) as string, true))]
      : [],
  );
  return {
    ...action,
    requires: [...nodes, ...action.requires.map(rule)],
    ensures: action.ensures.map(rule),
    steps: action.steps.map(step),
  };
}

/** Every database that fits `given` and the project's rules, with a node for each name of the task and of `plan`. */
export function frameStage(task: Pick<Task, 'actions' | 'frame'> & InForce, plan: PlanStep[] = []): Stage {
  const { frame, constraints, invariants } = task;
  const passed = new Set(plan.flatMap(({ args }) => args.flatMap((arg) => (arg.kind === 'name' ? [nameIn(arg)] : []))));
  const naming = [
    ...namesOf(task).map((name) => existence(frame, `the node ${name}`, individual(name, false))),
    ...[...passed].map((name) =>
      fact(frame, `the node ${name}`, {
        kind: 'negation',
        formula: { kind: 'different', left: individual(`@${name}`, true), right: individual(name, false) },
      }),
    ),
  ];
  const schema = { ...EMPTY_SCHEMA, constraints };
  const parameters = new Map([
    ...frame.parameters,
    ...[...passed].map((name): [string, ParameterType] => [`@${name}`, 'NODE']),
  ]);
  const stage: Stage = {
    migration: { ...frame, parameters },
    timeline: { transactions: [], operations: [], schemaAfter: schema, warnings: [], priorSchema: [] },
    schema,
    startsEmpty: false,
    hasDlSteps: true,
    isStrict: true,
    given: [...naming, ...invariants, ...frame.requires],
    wanted: [],
    overlap: new LabelOverlap().snapshot(),
    with: () => stage,
  };
  return stage;
}

/** The stage with one more step, in a transaction of its own. */
export function followedBy(stage: Stage, action: Migration, parameters: [string, ParameterType][] = []): Stage {
  const { migration, timeline, schema } = stage;
  return {
    ...stage,
    migration: {
      ...migration,
      parameters: new Map([...migration.parameters, ...parameters]),
      steps: [...migration.steps, ...action.steps],
    },
    timeline: {
      ...timeline,
      transactions: [...timeline.transactions, action.steps],
      operations: [...timeline.operations, ...operationsOf(action, schema.constraints)],
    },
  };
}
