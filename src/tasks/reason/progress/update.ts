// What is known after a change, after Liu, Lutz, Miličić and Wolter (2006). Either it changed nothing, and the facts
// hold as they are; or they hold of the graph with the change undone. Roles such as `r \ {(a, b)}` keep that short.
import { TooLarge } from '../../../base/errors';
import { LIMITS } from '../../../base/limits';
import { rewriteTree, type SyntaxNode } from '../../../language/cypher/walk';
import type { Concept, DlFormula, DlNode, Role } from '../../../language/dl/ast';
import { allOf, and, not } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { conjuncts, FALSE, type Term } from '../../../logic/terms/term';
import type { Change } from './changes';
import { either, type Facts, settled } from './facts';

function isChanged(node: SyntaxNode | DlNode, { name, nodes }: Change): boolean {
  if (node.kind === 'named') return nodes.length === 1 && node.name === name;
  return node.kind === 'type' && nodes.length === 2 && node.name === name;
}

/** For each mention of what is changed: true if more of it can only help `node` to hold, false if only hinder. */
function signsIn(node: Concept | Role | DlFormula, change: Change): boolean[] {
  const helping = (...parts: (typeof node)[]): boolean[] => parts.flatMap((part) => signsIn(part, change));
  const hindering = (...parts: (typeof node)[]): boolean[] => helping(...parts).map((sign) => !sign);
  switch (node.kind) {
    case 'named':
    case 'type':
      return isChanged(node, change) ? [true] : [];
    case 'top':
    case 'bottom':
    case 'nominal':
    case 'test':
    case 'pair':
    case 'different':
      return [];
    case 'at':
    case 'identity':
    case 'member':
      return helping(node.concept);
    case 'self':
    case 'inverse':
    case 'star':
    case 'related':
      return helping(node.role);
    case 'exists':
    case 'atLeast':
    case 'domain':
    case 'range':
      return helping(node.role, node.concept);
    case 'intersection':
    case 'union':
    case 'sequence':
    case 'both':
    case 'either':
    case 'conjunction':
    case 'disjunction':
      return helping(node.left, node.right);
    case 'complement':
      return hindering(node.concept);
    case 'negation':
      return hindering(node.formula);
    case 'atMost':
      return hindering(node.role, node.concept);
    case 'forall':
      return [...hindering(node.role), ...helping(node.concept)];
    case 'except':
      return [...helping(node.left), ...hindering(node.right)];
    case 'subsumed':
    case 'roleSubsumed':
      return [...hindering(node.left), ...helping(node.right)];
    case 'equivalent':
    case 'roleEquivalent':
      return [...helping(node.left, node.right), ...hindering(node.left, node.right)];
  }
}

/** The label or type as it was before, if the change did change it. */
function undone({ name, nodes: [from, to], add }: Change): Concept | Role {
  if (to) return { kind: add ? 'except' : 'either', left: { kind: 'type', name }, right: { kind: 'pair', from, to } };
  const label: Concept = { kind: 'named', name };
  const node: Concept = { kind: 'nominal', individual: from };
  if (add) return { kind: 'intersection', left: label, right: { kind: 'complement', concept: node } };
  return { kind: 'union', left: label, right: node };
}

export class Updater {
  private cases = 0;

  constructor(private readonly facts: Facts) {}

  private signsOf(term: Term, change: Change): boolean[] {
    if (term.op.kind === 'constant') return [...new Set(signsIn(this.facts.meaningOf(term), change))];
    const signs = new Set(term.args.flatMap((part) => this.signsOf(part, change)));
    return [...signs].map((sign) => sign !== (term.op.kind === 'not'));
  }

  /** The same facts, said of the graph with the change undone. */
  private beforeChange(known: Term, change: Change): Term {
    const { facts } = this;
    const restore = (node: SyntaxNode): DlNode | undefined => (isChanged(node, change) ? undone(change) : undefined);
    return replace(known, (term) =>
      term.op.kind === 'constant' ? facts.of(rewriteTree(facts.meaningOf(term), restore)) : undefined,
    );
  }

  /** That the node has the label, or the pair the relationship. */
  private isPresent({ name, nodes }: Change): Term {
    if (nodes.length === 1) return this.facts.member({ kind: 'named', name }, ...nodes);
    return this.facts.related({ kind: 'type', name }, ...nodes);
  }

  private afterOne(known: Term, change: Change): Term {
    const touched = conjuncts(known).filter((part) => this.signsOf(part, change).length > 0);
    const untouched = conjuncts(known).filter((part) => !touched.includes(part));
    const asItIs = allOf(touched);
    const signs = this.signsOf(allOf(touched), change);
    const asItWas = this.beforeChange(asItIs, change);
    const isPresent = this.isPresent(change);
    const certain = and(...untouched, change.add ? isPresent : not(isPresent));
    // If the facts depend on it in one direction only, one of the two cases includes the other.
    const weaker = signs.includes(change.add) ? asItIs : asItWas;
    const cases = signs.length === 2 ? [asItIs, asItWas] : [weaker];
    const after = cases.map((each) => settled(and(certain, each))).reduce(either);
    if (conjuncts(after).some(({ size }) => size > LIMITS.partlyKnown.factSize)) throw new TooLarge();
    return after;
  }

  /** `then` and `otherwise` get what is known in their case. Throws TooLarge. */
  branch(known: Term, condition: Term, then: (known: Term) => Term, otherwise: (known: Term) => Term): Term {
    const negated = not(condition);
    const met = settled(and(known, condition));
    const unmet = settled(and(known, negated));
    if (met !== FALSE && unmet !== FALSE) {
      this.cases++;
      if (this.cases > LIMITS.partlyKnown.factCases) throw new TooLarge();
    }
    return either(met === FALSE ? met : then(met), unmet === FALSE ? unmet : otherwise(unmet));
  }

  /** The changes are simultaneous: every condition is settled before the first is made. Throws TooLarge. */
  after(known: Term, [next, ...later]: Change[], chosen: Change[] = []): Term {
    if (!next) return chosen.reduce((facts, change) => this.afterOne(facts, change), known);
    return this.branch(
      known,
      next.when,
      (facts) => this.after(facts, later, [...chosen, next]),
      (facts) => this.after(facts, later, chosen),
    );
  }
}
