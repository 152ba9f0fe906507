// Reads a graph off a branch on which nothing is left to do.
import type { ValueMap } from '../../language/values/value';
import { nameIn } from '../../logic/terms/action';
import { subterms, type Term } from '../../logic/terms/term';
import type { Branch } from './branch';
import { atomOf } from './value-facts';
import { type Assignment, valuesSatisfying } from './value-search';

export interface Model {
  nodes: { labels: string[]; properties: ValueMap }[];
  /** Without a type, any will do that the formulas do not name. */
  relationships: { type?: string; from: number; to: number; properties: ValueMap }[];
  /** The value of each parameter, and the number of the node that each name stands for. */
  values: ValueMap;
  names: Map<string, number>;
  /** False if it may give one partly known function two results for equal values. */
  isSure: boolean;
}

function propertiesOf(element: Term, assignment: Assignment): ValueMap {
  const properties: ValueMap = new Map();
  for (const [{ op, args }, value] of assignment) {
    if (op.kind === 'property' && args[0] === element && value !== null) properties.set(op.key, value);
  }
  return properties;
}

function parametersIn(assignment: Assignment): ValueMap {
  const parameters: ValueMap = new Map();
  for (const [{ op }, value] of assignment) if (op.kind === 'constant') parameters.set(op.name, value);
  return parameters;
}

const labelsOf = (node: Term, { labels }: Branch): string[] =>
  labels.filter(({ args }) => args[0] === node).flatMap((fact) => nameIn(fact) ?? []);

/** An end that is not among `nodes` is -1. */
function relationshipsOn(branch: Branch, nodes: Term[], assignment: Assignment): Model['relationships'] {
  return branch.elements.flatMap((element) => {
    const edges = branch.edges.filter(({ args }) => args[2] === element);
    if (edges.length === 0) return [];
    const [from, to] = edges[0].args.map((end) => nodes.indexOf(end));
    const type = edges.map(nameIn).find((name) => name !== undefined);
    return { type, from, to, properties: propertiesOf(element, assignment) };
  });
}

const isOpaque = ({ op }: Term): boolean => 'variables' in op || op.kind === 'sum';
const isChoiceOnValues = ({ op, args }: Term): boolean =>
  op.kind === 'choice' && args.some(({ sort }) => sort === 'value');

/** Undefined if no values were found, or if the branch rests on paths or large counts, which it cannot look into. */
export function modelOf(branch: Branch, named: Map<string, Term>): Model | undefined {
  const parts = subterms(branch.values);
  if (parts.some(isOpaque)) return undefined;
  const assignment = valuesSatisfying(branch.values.filter((fact) => atomOf(fact).op.kind !== 'choice'));
  if (!assignment) return undefined;
  const nodes = branch.elements.filter(({ sort }) => sort === 'node');
  const relationships = relationshipsOn(branch, nodes, assignment);
  const names = new Map([...named].map(([name, witness]) => [name, nodes.indexOf(branch.resolved(witness))]));
  const usedNodes = [...names.values(), ...relationships.flatMap(({ from, to }) => [from, to])];
  if (usedNodes.includes(-1)) return undefined;
  return {
    nodes: nodes.map((node) => ({ labels: labelsOf(node, branch), properties: propertiesOf(node, assignment) })),
    relationships,
    values: parametersIn(assignment),
    names,
    isSure: !parts.some(isChoiceOnValues),
  };
}
