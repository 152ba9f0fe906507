// The stage for a question that is about no migration: every database that fits some rules and has some named nodes.
// A frame is the question's `params`, `given` and `goal`, as a migration without steps.
import { generatedSnippet } from '../../base/source';
import type { DlFormula, Individual } from '../../language/dl/ast';
import { bindingName, individualsIn } from '../../language/dl/names';
import { conditionsIn, leafSteps, type Migration, type Rule, treeOf } from '../../language/model/migration';
import { EMPTY_SCHEMA } from '../../language/model/schema';
import type { InForce } from './in-force';
import { LabelOverlap } from './label-overlap';
import type { Stage } from './stages';

/** Which rules a question is asked under. */
export interface FrameOptions {
  /** The project's folder. By default the nearest around the question's file, or else the working directory. */
  project?: string;
  /** Take the rules as they stand after this version. By default after the last, or where a live database stands. */
  since?: string;
}

/** A frame with the rules in force, and the actions that a plan may take. */
export interface FrameParts extends InForce {
  frame: Migration;
  actions: Migration[];
}

/** The syntax trees of its steps and rules. */
export function treesOf({ steps, requires, ensures }: Migration): object[] {
  const rules = [...requires, ...ensures, ...conditionsIn(steps)];
  return [...leafSteps(steps), ...rules.map(({ body }) => body)].map(treeOf);
}

export const allTreesOf = ({ actions, frame, invariants }: FrameParts): object[] => [
  ...[frame, ...actions].flatMap(treesOf),
  ...invariants.map(({ body }) => treeOf(body)),
];

/** The DL names that any of the parts uses. */
export function nodeNamesOfFrame(parts: FrameParts): string[] {
  const named = individualsIn(allTreesOf(parts)).filter(({ isParameter }) => !isParameter);
  return [...new Set(named.map(bindingName))];
}

export const namedNode = (name: string): Individual => ({ kind: 'individual', name, isParameter: false, at: 0 });

/** A rule about a node that no user wrote, and that only the node's deletion can break. */
export function nodeRule({ file }: Migration, name: string, formula: DlFormula): Rule {
  const location = { file, line: 1, column: 1 };
  const body = { kind: 'dl', source: generatedSnippet(name, location), formula } as const;
  return { name, body, text: name, complaint: 'it has been deleted', location };
}

export const existenceRule = (owner: Migration, name: string, node: Individual): Rule =>
  nodeRule(owner, name, { kind: 'member', individual: node, concept: { kind: 'top' } });

/** Every database that fits the frame's `given`, the rules in force and `facts`, with a node for each name. */
export function frameStage(parts: FrameParts, facts: Rule[] = []): Stage {
  const { frame, constraints, invariants } = parts;
  const naming = nodeNamesOfFrame(parts).map((name) => existenceRule(frame, `the node ${name}`, namedNode(name)));
  const schema = { ...EMPTY_SCHEMA, constraints };
  const stage: Stage = {
    migration: frame,
    timeline: { transactions: [], operations: [], schemaAfter: schema, warnings: [], priorSchema: [] },
    schema,
    startsEmpty: false,
    hasDlSteps: true,
    isStrict: true,
    given: [...naming, ...facts, ...invariants, ...frame.requires],
    wanted: [],
    overlap: new LabelOverlap().snapshot(),
    with: () => stage,
  };
  return stage;
}
