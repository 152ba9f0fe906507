// What is known after a change, after Liu, Lutz, Miličić and Wolter (2006). Either it changed nothing, and the facts
// hold as they are; or they hold of the graph with the change undone. Roles such as `r \ {(a, b)}` keep that short.
import { TooLarge } from '../../../base/errors';
import { LIMITS } from '../../../base/limits';
import { rewriteTree, type SyntaxNode } from '../../../language/cypher/walk';
import type { Concept, DlNode, Role } from '../../../language/dl/ast';
import { allOf, and, not } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { conjuncts, FALSE, type Term } from '../../../logic/terms/term';
import type { Change } from './changes';
import { either, type Facts, settled } from './facts';

const isChanged = (node: DlNode, { name, nodes }: Change): boolean =>
  node.kind === (nodes.length === 1 ? 'named' : 'type') && 'name' in node && node.name === name;

/** For each mention of what is changed: true if more of it can only help `node` to hold, false if only hinder. */
function signsIn(node: DlNode, change: Change): boolean[] {
  if (isChanged(node, change)) return [true];
  if (node.kind === 'test') return [];
  return Object.entries(node).flatMap(([key, part]) => {
    const signs = typeof part === 'object' ? signsIn(part as DlNode, change) : [];
    const flipped = signs.map((sign) => !sign);
    if (/quivalent$/.test(node.kind)) return [...signs, ...flipped];
    const flips = /^((complement|negation|atMost) .*|forall role|except right|.*ubsumed left)$/;
    return flips.test(`${node.kind} ${key}`) ? flipped : signs;
  });
}

function undone({ name, nodes: [from, to], add }: Change): Concept | Role {
  if (to) return { kind: add ? 'except' : 'either', left: { kind: 'type', name }, right: { kind: 'pair', from, to } };
  const [left, node]: Concept[] = [
    { kind: 'named', name },
    { kind: 'nominal', individual: from },
  ];
  return add
    ? { kind: 'intersection', left, right: { kind: 'complement', concept: node } }
    : { kind: 'union', left, right: node };
}

export class Updater {
  private cases = 0;

  constructor(private readonly facts: Facts) {}

  private signsOf(term: Term, change: Change): boolean[] {
    if (term.op.kind === 'constant') return [...new Set(signsIn(this.facts.meaningOf(term), change))];
    const signs = new Set(term.args.flatMap((part) => this.signsOf(part, change)));
    return [...signs].map((sign) => sign !== (term.op.kind === 'not'));
  }

  private afterOne(known: Term, change: Change): Term {
    const { facts } = this;
    const { name, nodes, add } = change;
    const touched = conjuncts(known).filter((part) => this.signsOf(part, change).length > 0);
    const asItIs = allOf(touched);
    const signs = this.signsOf(allOf(touched), change);
    const restore = (node: SyntaxNode | DlNode): DlNode | undefined =>
      isChanged(node as DlNode, change) ? undone(change) : undefined;
    const asItWas = replace(asItIs, (term) =>
      term.op.kind === 'constant' ? facts.of(rewriteTree(facts.meaningOf(term), restore)) : undefined,
    );
    const changed =
      nodes.length === 1
        ? facts.member({ kind: 'named', name }, ...nodes)
        : facts.related({ kind: 'type', name }, ...nodes);
    const certain = and(...conjuncts(known).filter((part) => !touched.includes(part)), add ? changed : not(changed));
    // If the facts depend on it in one direction only, one of the two cases includes the other.
    const cases = signs.length === 2 ? [asItIs, asItWas] : [signs.includes(add) ? asItIs : asItWas];
    const after = cases.map((each) => settled(and(certain, each))).reduce(either);
    if (conjuncts(after).some(({ size }) => size > LIMITS.partlyKnown.factSize)) throw new TooLarge();
    return after;
  }

  /** `then` and `otherwise` get what is known in their case. Throws TooLarge. */
  branch(known: Term, condition: Term, then: (known: Term) => Term, otherwise: (known: Term) => Term): Term {
    const [met, unmet] = [condition, not(condition)].map((each) => settled(and(known, each)));
    if (met !== FALSE && unmet !== FALSE && ++this.cases > LIMITS.partlyKnown.factCases) throw new TooLarge();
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
