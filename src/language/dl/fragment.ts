// Says which of the known logics some rules and actions belong to, and what is known about verifying in it.
import { descendants, type SyntaxNode } from '../cypher/walk';
import type { Concept, DlAction, DlFormula, DlNode, Role } from './ast';

export type FragmentName = 'DL-Lite' | 'ALCHOIbr' | 'ALCHOIQbr' | 'ZOI' | 'beyond';

export const GUARANTEES: Record<FragmentName, string> = {
  'DL-Lite': 'Safety is decidable (coNP-complete), and an unsafe migration fails on a database of polynomial size.',
  ALCHOIbr: 'Safety is decidable (EXPTIME-complete).',
  ALCHOIQbr:
    'Safety on finite databases is decidable (coNEXPTIME-complete). A migration that fails only on an infinite database is safe, but may be reported as unknown.',
  ZOI: 'Safety is decidable (EXPTIME-complete), and finite databases suffice to show a failure.',
  beyond: 'No method can decide every question of this kind. Safe and unsafe verdicts hold all the same.',
};

export interface Fragment {
  name: FragmentName;
  /** What rules out the simpler ones. */
  because?: string;
}

const isBasicRole = (role: Role): boolean => (role.kind === 'inverse' ? role.role : role).kind === 'type';

const isBasic = (concept: Concept): boolean =>
  concept.kind === 'named' ||
  (concept.kind === 'exists' && concept.concept.kind === 'top' && isBasicRole(concept.role));

type Kinds = ReadonlySet<DlNode['kind']>;

const NEVER_SHALLOW: Kinds = new Set(['forall', 'test', 'at', 'self', 'identity']);

function isShallowNode(node: DlNode): boolean {
  return node.kind === 'exists' ? node.concept.kind === 'top' : !NEVER_SHALLOW.has(node.kind);
}

/** Whether it asks only that a neighbour exists, and nothing about that neighbour. */
const isShallow = (tree: unknown): boolean => descendants<DlNode>(tree).every(isShallowNode);

function isLite(formula: DlFormula, assertionsOnly: boolean): boolean {
  switch (formula.kind) {
    case 'negation':
      return isLite(formula.formula, true);
    case 'conjunction':
    case 'disjunction':
      return isLite(formula.left, assertionsOnly) && isLite(formula.right, assertionsOnly);
    case 'subsumed':
    case 'equivalent': {
      const { left, right } = formula;
      const isExclusion = right.kind === 'complement' && formula.kind === 'subsumed';
      return !assertionsOnly && isBasic(left) && isBasic(isExclusion ? right.concept : right);
    }
    case 'roleSubsumed':
    case 'roleEquivalent':
      return !assertionsOnly && isBasicRole(formula.left) && isBasicRole(formula.right);
    case 'member':
    case 'related':
    case 'different':
      return isShallow(formula);
  }
}

/** The nodes of the trees, down to but not into the Cypher of tests. */
const nodesOf = (tree: unknown): DlNode[] => descendants<DlNode>(tree, ({ kind }) => kind !== 'test');

const isPath = ({ kind }: DlNode): boolean => kind === 'star' || kind === 'sequence';

/** Paths are decidable only directly under a quantifier, in unions and in other paths. */
const TAKES_NO_PATH: Kinds = new Set([
  'both',
  'except',
  'self',
  'related',
  'roleSubsumed',
  'roleEquivalent',
  'updateType',
]);

/** What stands below one of these is no part of the role around it. */
const ENDS_ROLE: Kinds = new Set(['exists', 'forall', 'atLeast', 'atMost', 'test']);

function holdsMisplacedPath(node: DlNode): boolean {
  return TAKES_NO_PATH.has(node.kind) && descendants<DlNode>(node, ({ kind }) => !ENDS_ROLE.has(kind)).some(isPath);
}

const isComputation = (node: SyntaxNode): boolean =>
  node.kind === 'call' || (node.kind === 'operator' && node.operator !== 'IN');

const computes = (node: DlNode): boolean => node.kind === 'test' && descendants(node.predicate).some(isComputation);

/** `>= 1` and `<= 0` say no more than `exists` and `forall`. */
function counts(node: DlNode): boolean {
  if (node.kind === 'atLeast') return node.bound > 1;
  return node.kind === 'atMost' && node.bound > 0;
}

const restrictsByConcept = (node: DlNode): boolean =>
  (node.kind === 'domain' || node.kind === 'range') && node.concept.kind !== 'nominal';

function fragmentWithPaths(nodes: DlNode[], actions: DlAction[]): Fragment {
  if (nodes.some(counts)) return { name: 'beyond', because: 'paths meet counting' };
  if (nodes.some(holdsMisplacedPath)) return { name: 'beyond', because: 'a path is compared, subtracted or written' };
  const typeUpdates = actions.filter(({ kind }) => kind === 'updateType');
  if (nodesOf(typeUpdates).some(restrictsByConcept)) {
    return { name: 'beyond', because: 'paths meet an update whose role is restricted by a concept' };
  }
  return { name: 'ZOI', because: 'it has paths' };
}

export function fragmentOf(rules: DlFormula[], conditions: DlFormula[], actions: DlAction[]): Fragment {
  const nodes = nodesOf([rules, conditions, actions]);
  if (nodes.some(computes)) return { name: 'beyond', because: 'a test computes with property values' };
  if (nodes.some(isPath)) return fragmentWithPaths(nodes, actions);
  if (nodes.some(counts)) return { name: 'ALCHOIQbr', because: 'it counts neighbours' };
  const isSimple =
    rules.every((rule) => isLite(rule, false)) && conditions.every((each) => isLite(each, true)) && isShallow(actions);
  if (isSimple) return { name: 'DL-Lite' };
  return { name: 'ALCHOIbr', because: 'its concepts are richer than those of DL-Lite' };
}
