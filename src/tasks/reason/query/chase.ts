// Adds to a filling what the clauses demand. Cut off at a depth, it maps into every completion, so what holds in it is
// certain. Folded back instead, it is one finite completion, so what fails in it is not.
import { type Entity, GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { allOf, and, anyOf, implies, not } from '../../../logic/terms/boolean';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import { Filling } from './filling';
import type { Clause } from './horn';
import { type Binding, Matcher } from './matcher';

/** Past `depth`, 'cut' adds nothing and 'loop' shares a ring of nodes. 'self' makes a node its own neighbour at once. */
export interface Strategy {
  ending: 'cut' | 'loop' | 'self';
  depth: number;
}

type Head = NonNullable<Clause['head']>;
type Firing = { clause: Clause; binding: Binding; when: Term };
/** `symbol` says which atoms it can match. */
type Addition = { symbol: string; elements: Entity[] };

const MOST_ADDED = { each: 20, besides: 20_000 };

const symbolFor = ({ op }: Term): string =>
  op.kind === 'label' ? `:${op.label}` : op.kind === 'edge' && op.type !== undefined ? `[${op.type}` : op.kind;

export class Chase {
  readonly filling: Filling;
  readonly matcher: Matcher;
  /** Something that a rule demands was not added. */
  isCut = false;
  /** What is sure comes first, and labels before neighbours, so that no placeholder is made that is not needed. */
  private readonly agenda: Firing[][] = [[], [], []];
  private readonly fired = new Map<string, Term>();
  private readonly ring = new Map<string, GraphNode>();
  private readonly demanded = new Set<Term>();
  private readonly room: number;
  private additions: Addition[] = [];

  constructor(
    stored: World,
    private readonly clauses: Clause[],
    private readonly strategy: Strategy,
  ) {
    this.filling = new Filling(stored, strategy.ending === 'cut');
    this.matcher = new Matcher(this.filling);
    this.room = stored.graph.nodes.size * MOST_ADDED.each + MOST_ADDED.besides;
    for (const clause of clauses) this.match(clause, new Map(this.filling.names));
    for (let due = this.due(); due; due = this.due()) {
      for (const firing of due.splice(0)) this.fire(firing, firing.clause.head as Head);
      this.matchAdditions();
    }
  }

  private due(): Firing[] | undefined {
    return this.demanded.has(FALSE) ? undefined : this.agenda.find(({ length }) => length > 0);
  }

  private demand(formula: Term, { clause, binding }: Omit<Firing, 'when'>): void {
    if (formula === TRUE || this.demanded.has(formula)) return;
    this.demanded.add(formula);
    this.filling.demands.push({ formula, rule: clause.rule, about: [...binding.values()] });
  }

  private match(clause: Clause, binding: Binding): boolean {
    const { body, head } = clause;
    return this.matcher.each(body, binding, (when) => {
      if (!head) return this.demand(not(when), { clause, binding });
      const rank = when !== TRUE ? 2 : head.variables.some(({ sort }) => sort === 'node') ? 1 : 0;
      this.agenda[rank].push({ clause, binding: new Map(binding), when });
    });
  }

  /** A new match has a new element or label in it, unless it has a path. */
  private matchAdditions(): void {
    const { additions } = this;
    this.additions = [];
    for (const clause of additions.length > 0 ? this.clauses : []) {
      const { atoms } = clause.body;
      const binding = new Map(this.filling.names);
      if (atoms.some(({ op }) => op.kind === 'reach')) this.match(clause, binding);
      else {
        for (const atom of atoms) {
          const wanted = symbolFor(atom);
          for (const { symbol, elements } of additions) {
            if (symbol === wanted) this.matcher.bound(atom.args, elements, binding, () => this.match(clause, binding));
          }
        }
      }
    }
  }

  private addLabel(node: GraphNode, label: string, when: Term, firing: Firing): void {
    if (!node.labels.has(label)) this.additions.push({ symbol: `:${label}`, elements: [node] });
    const isSure = when === TRUE || when === this.filling.isThere(node);
    this.demand(implies(when, this.filling.addLabel(node, label, isSure)), firing);
  }

  private fire(firing: Firing, head: Head): void {
    const { filling, matcher } = this;
    const shared = head.shared.map((each) => firing.binding.get(each) as Entity);
    const binding: Binding = new Map(head.shared.map((each, index) => [each, shared[index]]));
    const ways: Term[] = [];
    if (matcher.each(head, binding, (when) => ways.push(when) > 0 && when === TRUE)) return;
    const key = [firing.clause.id, ...shared.map(({ id }) => id)].join();
    const isNeeded = head.variables.length > 0 ? and(firing.when, not(anyOf(ways))) : firing.when;
    if (isNeeded === FALSE) return;
    const earlier = this.fired.get(key);
    if (earlier) return this.demand(implies(isNeeded, earlier), firing);
    const nodes = head.variables.filter(({ sort }) => sort === 'node');
    const depth = Math.max(0, ...shared.map((each) => filling.added.get(each)?.depth ?? 0)) + 1;
    // A relationship that copies from another can call for a third, and so on without any new node.
    const copies =
      head.variables.length > 0 && shared.some((each) => !(each instanceof GraphNode) && filling.added.has(each));
    const isTooDeep = (nodes.length > 0 || copies) && depth > this.strategy.depth;
    if ((isTooDeep && this.strategy.ending === 'cut') || filling.added.size > this.room) {
      return void (this.isCut = true);
    }
    if (isTooDeep && copies) return this.demand(not(isNeeded), firing);

    const when = isNeeded === TRUE ? TRUE : filling.newTruth();
    this.fired.set(key, when);
    this.demand(implies(isNeeded, when), firing);
    // It cannot be there without the nodes that it hangs on.
    this.demand(implies(when, allOf(shared.map((each) => filling.isThere(each)))), firing);
    for (const each of nodes) binding.set(each, this.nodeFor(each, shared, depth, when));
    for (const { op, args } of head.atoms) {
      const [start, end] = args.map((arg) => binding.get(arg) as GraphNode);
      if (op.kind === 'label') this.addLabel(start, op.label, when, firing);
      if (op.kind !== 'edge') continue;
      const relationship = filling.graph.addRelationship(op.type as string, start, end);
      filling.added.set(relationship, { when, depth });
      binding.set(args[2], relationship);
      for (const symbol of [`[${op.type}`, 'edge']) {
        this.additions.push({ symbol, elements: [start, end, relationship] });
      }
    }
    this.demand(implies(when, matcher.grounded(allOf(head.tests), binding)), firing);
  }

  private nodeFor(variable: Term, shared: Entity[], depth: number, when: Term): GraphNode {
    const { ending, depth: deepest } = this.strategy;
    const anchor = shared.find((each) => each instanceof GraphNode);
    if (ending === 'self' && anchor) return anchor;
    // The ring is longer than the query, which therefore cannot tell it from a chain.
    const place = depth > deepest ? deepest + 1 + ((depth - deepest - 1) % (deepest + 1)) : depth;
    const key = depth > deepest ? JSON.stringify([variable.id, place, [...(anchor?.labels ?? [])].sort()]) : undefined;
    const known = key === undefined ? undefined : this.ring.get(key);
    if (known) return known;
    const node = this.filling.graph.addNode();
    if (key !== undefined) this.ring.set(key, node);
    this.filling.added.set(node, { when: key === undefined ? when : TRUE, depth: place });
    this.additions.push({ symbol: 'alive', elements: [node] });
    return node;
  }
}
