// Finds the matches of a pattern in a filling, each with the condition on the unknowns under which it is one.
import type { Entity, GraphNode, Relationship } from '../../../interpreter/store/graph';
import { alive } from '../../../logic/terms/atoms';
import { and, truth } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import type { Filling } from './filling';
import { type Pattern, stepsOf } from './patterns';

/** The element for each variable and name. */
export type Binding = Map<Term, Entity>;
/** Returns true to end the search. */
type Found = (when: Term) => boolean | void;

/** About how many ways there are to go on, by rank. Infinity if the part cannot come yet. */
function costOf({ op, args, free }: Term, bound: Set<Term>): number {
  const isKnown = (term: Term): boolean => term.free.every((each) => bound.has(each));
  const known = args.filter(isKnown).length;
  if (free.every((each) => bound.has(each))) return op.kind === 'reach' ? 2 : /^(label|edge)$/.test(op.kind) ? 0 : 1;
  if (op.kind === 'same') return known > 0 && args[0].sort !== 'value' ? 2 : Infinity;
  if (op.kind === 'edge') return isKnown(args[2]) ? 2 : known > 0 ? 3 : 6;
  if (op.kind === 'reach') return isKnown(args[0]) && known > 1 ? 4 : Infinity;
  return op.kind === 'label' ? 5 : op.kind === 'alive' ? 7 : Infinity;
}

function planOf({ variables, atoms, tests }: Pattern, given: Term[]): Term[] {
  const plan = [] as Term[];
  const bound = new Set(given);
  // A path can start from any node, if nothing else gives it an end.
  const parts = new Set([
    ...atoms,
    ...tests,
    ...variables.flatMap((each) => (each.sort === 'node' ? alive(each, 0) : [])),
  ]);
  while (parts.size > 0) {
    const next = [...parts].reduce((best, each) => (costOf(each, bound) < costOf(best, bound) ? each : best));
    for (const each of next.free) bound.add(each);
    parts.delete(next);
    plan.push(next);
  }
  return plan;
}

export class Matcher {
  private readonly plans = new Map<Pattern, Map<string, Term[]>>();
  private readonly steps = new Map<Term, ReturnType<typeof stepsOf>>();

  constructor(private readonly filling: Filling) {}

  /** With the stored values, and unknowns for the others. */
  grounded(term: Term, binding: Binding): Term {
    return replace(term, ({ op, args }) =>
      op.kind === 'property' ? this.filling.valueOf(binding.get(args[0]) as Entity, op.key) : undefined,
    );
  }

  /** While `found` runs, `binding` holds the match. Says whether `found` ended the search. */
  each(pattern: Pattern, binding: Binding, found: Found): boolean {
    const given = [...binding.keys()];
    const key = given.map(({ id }) => id).join();
    const plans = this.plans.get(pattern) ?? new Map<string, Term[]>();
    const plan = plans.get(key) ?? planOf(pattern, given);
    this.plans.set(pattern, plans.set(key, plan));
    const from = (at: number, when: Term): boolean =>
      at === plan.length
        ? found(when) === true
        : this.extend(plan[at], binding, (own) => {
            const both = own === TRUE ? when : and(when, own);
            return both !== FALSE && from(at + 1, both);
          });
    return from(0, TRUE);
  }

  /** Runs `next` with each term bound to its element, unless one is bound to another. */
  bound(terms: readonly Term[], elements: Entity[], binding: Binding, next: () => boolean): boolean {
    const fresh: Term[] = [];
    const fits = terms.every((term, index) => {
      if (!binding.has(term)) fresh.push(term);
      return (binding.has(term) ? binding : binding.set(term, elements[index])).get(term) === elements[index];
    });
    const isEnded = fits && next();
    for (const term of fresh) binding.delete(term);
    return isEnded;
  }

  private extend(part: Term, binding: Binding, next: (when: Term) => boolean): boolean {
    const { filling } = this;
    const { op, args } = part;
    const [first, second, third] = args.map((arg) => binding.get(arg));
    const among = <Item extends Entity>(items: Iterable<Item>, tryOne: (item: Item) => boolean): boolean => {
      for (const item of items) if (tryOne(item)) return true;
      return false;
    };
    const asNode = (term: Term, when: (node: Entity) => Term) => (node: Entity) =>
      this.bound([term], [node], binding, () => next(when(node)));
    if (op.kind === 'label') {
      return among(
        first ? [first] : filling.nodesWith(op.label),
        asNode(args[0], (node) => filling.hasLabel(node, op.label)),
      );
    }
    if (op.kind === 'alive') {
      return among(
        first ? [first] : filling.graph.nodes,
        asNode(args[0], (node) => filling.isThere(node)),
      );
    }
    if (op.kind === 'edge') {
      const [near, far] = [first, second] as (GraphNode | undefined)[];
      const end = near && far && far.relationships.size < near.relationships.size ? far : (near ?? far);
      return among(
        third ? [third as Relationship] : (end ?? filling.graph).relationships,
        (each) =>
          (op.type ?? each.type) === each.type &&
          this.bound(args, [each.start, each.end, each], binding, () => next(filling.isThere(each))),
      );
    }
    if (op.kind === 'reach') {
      const reached = this.reachable(args[0], second ?? (third as Entity), !second, binding);
      return second && third
        ? next(truth(reached.has(third)))
        : among(
            reached,
            asNode(args[second ? 2 : 1], () => TRUE),
          );
    }
    if (op.kind === 'same' && args[0].sort !== 'value') {
      return this.bound(args, Array<Entity>(2).fill(first ?? (second as Entity)), binding, () => next(TRUE));
    }
    const [a, b] = op.kind === 'not' && args[0].op.kind === 'same' ? args[0].args.map((arg) => binding.get(arg)) : [];
    return next(a && b ? filling.differ(a, b) : this.grounded(part, binding));
  }

  private reachable(step: Term, start: Entity, isBackwards: boolean, outer: Binding): Set<Entity> {
    if (!this.steps.has(step)) this.steps.set(step, stepsOf(step));
    const { from, to, patterns } = this.steps.get(step) as ReturnType<typeof stepsOf>;
    const reached = new Set([start]);
    const binding = new Map(outer);
    for (const node of reached) {
      for (const pattern of patterns) {
        this.each(pattern, binding.set(isBackwards ? to : from, node), (when) => {
          if (when === TRUE) reached.add(binding.get(isBackwards ? from : to) as Entity);
          else this.filling.isRough = true;
        });
      }
    }
    return reached;
  }
}
