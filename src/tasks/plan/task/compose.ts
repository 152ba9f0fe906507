// Steps of a plan as one migration, for the prover.
import { InputError } from '../../../base/errors';
import { rewriteTree } from '../../../language/cypher/walk';
import type { DlNode, Individual } from '../../../language/dl/ast';
import type { Migration, ParameterType, Rule, Step } from '../../../language/model/migration';
import { printValue } from '../../../language/values/print';
import { existenceRule, type FrameParts, frameStage, namedNode, nodeRule } from '../../../project/history/frame-stage';
import type { Stage } from '../../../project/history/stages';
import { type Argument, argumentsByName, type PlanStep } from './file';
import { operationsOf } from './task';

const parameterNode = (name: string): Individual => ({ ...namedNode(name), isParameter: true });

const nameIn = ({ value }: Argument & { kind: 'name' }): string =>
  typeof value === 'string' ? value : printValue(value);

/** Cypher can be given a named node only as a parameter, so each name has one. */
const parameterForName = (name: string): string => `@${name}`;

/** Whether a binding is such a parameter, and so none that the user wrote. */
export const isNameParameter = (binding: string): boolean => binding.startsWith(`$${parameterForName('')}`);

function parameterFor(arg: Argument): string | undefined {
  if (arg.kind === 'parameter') return arg.name;
  return arg.kind === 'name' ? parameterForName(nameIn(arg)) : undefined;
}

/** Puts arguments in the place of an action's parameters. */
class Substitution {
  constructor(private readonly args: Map<string, Argument>) {}

  inRule(rule: Rule): Rule {
    const { body } = rule;
    if (body.kind === 'dl') return { ...rule, body: { ...body, formula: this.inTree(body.formula) } };
    return { ...rule, body: { ...body, match: this.inTree(body.match) } };
  }

  inStep(step: Step): Step {
    switch (step.kind) {
      case 'cypher':
        return { ...step, statement: this.inTree(step.statement) };
      case 'dl':
        return { ...step, action: this.inTree(step.action) };
      case 'if':
        return {
          ...step,
          conditions: step.conditions.map((rule) => this.inRule(rule)),
          then: step.then.map((each) => this.inStep(each)),
          otherwise: step.otherwise.map((each) => this.inStep(each)),
        };
    }
  }

  private inTree<Tree>(tree: Tree): Tree {
    return rewriteTree(tree, (cypherNode) => {
      const node = cypherNode as typeof cypherNode | DlNode;
      const isParameter = node.kind === 'parameter' || (node.kind === 'individual' && node.isParameter);
      const arg = isParameter ? this.args.get(node.name) : undefined;
      if (!arg) return undefined;
      return arg.kind === 'value' ? { kind: 'literal', value: arg.value } : { ...node, name: parameterFor(arg) };
    });
  }
}

/** The action with its arguments in place. It also requires that the nodes among them exist. */
export function instantiated(step: PlanStep): Migration {
  const { action, args, location } = step;
  if (args.some(({ kind }) => kind === 'pattern' || kind === 'new')) {
    throw new InputError('in a proof for every database, a node is a `$parameter` of this file or a name', location);
  }
  const byName = argumentsByName(step);
  const substitution = new Substitution(byName);
  const nodesExist = [...byName]
    .filter(([name]) => action.parameters.get(name) === 'NODE')
    .map(([name, arg]) => existenceRule(action, `the node $${name}`, parameterNode(parameterFor(arg) as string)));
  return {
    ...action,
    requires: [...nodesExist, ...action.requires.map((rule) => substitution.inRule(rule))],
    ensures: action.ensures.map((rule) => substitution.inRule(rule)),
    steps: action.steps.map((each) => substitution.inStep(each)),
  };
}

/** The frame's stage, in which each name that the plan passes has a node too. */
export function stageBefore(plan: PlanStep[], parts: FrameParts): Stage {
  const { frame } = parts;
  const passed = plan.flatMap(({ args }) => args).filter((arg) => arg.kind === 'name');
  const parameters = new Map(frame.parameters);
  const facts: Rule[] = [];
  for (const name of new Set(passed.map(nameIn))) {
    const parameter = parameterForName(name);
    parameters.set(parameter, 'NODE');
    const differ = { kind: 'different', left: parameterNode(parameter), right: namedNode(name) } as const;
    facts.push(nodeRule(frame, `the node ${name}`, { kind: 'negation', formula: differ }));
  }
  return frameStage({ ...parts, frame: { ...frame, parameters } }, facts);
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
