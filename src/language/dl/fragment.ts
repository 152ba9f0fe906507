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

const isShallow = (tree: unknown): boolean =>
  descendants<DlNode>(tree).every(
    (node) =>
      !/^(forall|test|at|self|identity)$/.test(node.kind) && (node.kind !== 'exists' || node.concept.kind === 'top'),
  );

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
    default:
      return isShallow(formula);
  }
}

/** The nodes of the trees, down to but not into the Cypher of tests. */
const nodesOf = (tree: unknown): DlNode[] => descendants<DlNode>(tree, ({ kind }) => kind !== 'test');

const isPath = ({ kind }: DlNode): boolean => kind === 'star' || kind === 'sequence';

/** Paths are decidable only directly under a quantifier, in unions and in other paths. */
function holdsMisplacedPath(node: DlNode): boolean {
  if (!/^(both|except|self|related|role\w+|updateType)$/.test(node.kind)) return false;
  const isRole = ({ kind }: DlNode): boolean => !/^(exists|forall|atLeast|atMost|test)$/.test(kind);
  return descendants<DlNode>(node, isRole).some(isPath);
}

const computes = (node: DlNode): boolean =>
  node.kind === 'test' &&
  descendants<SyntaxNode>(node.predicate).some(
    (each) => each.kind === 'call' || (each.kind === 'operator' && each.operator !== 'IN'),
  );

export function fragmentOf(rules: DlFormula[], conditions: DlFormula[], actions: DlAction[]): Fragment {
  const nodes = nodesOf([rules, conditions, actions]);
  const counts = nodes.some((node) => 'bound' in node && node.bound > (node.kind === 'atLeast' ? 1 : 0));
  if (nodes.some(computes)) return { name: 'beyond', because: 'a test computes with property values' };
  if (nodes.some(isPath)) {
    const narrows = (node: DlNode): boolean =>
      (node.kind === 'domain' || node.kind === 'range') && node.concept.kind !== 'nominal';
    const typeUpdates = actions.filter(({ kind }) => kind === 'updateType');
    if (counts) return { name: 'beyond', because: 'paths meet counting' };
    if (nodes.some(holdsMisplacedPath)) return { name: 'beyond', because: 'a path is compared, subtracted or written' };
    return nodesOf(typeUpdates).some(narrows)
      ? { name: 'beyond', because: 'paths meet an update whose role is restricted by a concept' }
      : { name: 'ZOI', because: 'it has paths' };
  }
  if (counts) return { name: 'ALCHOIQbr', because: 'it counts neighbours' };
  const isSimple =
    rules.every((rule) => isLite(rule, false)) && conditions.every((each) => isLite(each, true)) && isShallow(actions);
  return isSimple
    ? { name: 'DL-Lite' }
    : { name: 'ALCHOIbr', because: 'its concepts are richer than those of DL-Lite' };
}
