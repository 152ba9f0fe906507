// Adds to a filling what the clauses demand. Cut off at a depth, it maps into every completion, so what holds in it is
// certain. Folded back instead, it is one finite completion, so what fails in it is not.
import { LIMITS } from '../../../base/limits';
import { type Entity, GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { allOf, and, anyOf, implies, not } from '../../../logic/terms/boolean';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import { type Binding, Filling } from './filling';
import type { Head, HornClause } from './horn';
import { Matches } from './matches';

/** Past `depth`, 'cut' adds nothing and 'loop' shares a ring of nodes. 'self' makes a node its own neighbour at once. */
export interface Horizon {
  ending: 'cut' | 'loop' | 'self';
  depth: number;
}

/** A match of a clause's body. */
interface Cause {
  clause: HornClause;
  binding: Binding;
}

/** A match that calls for the clause's head, `when` it is one. */
interface Firing extends Cause {
  head: Head;
  when: Term;
}

/** Something new in the filling, as the arguments of the atoms with this `tag`. */
interface Addition {
  tag: string;
  elements: Entity[];
}

const labelTag = (label: string): string => `:${label}`;
const typeTag = (type: string): string => `[${type}`;

function tagOf({ op }: Term): string {
  if (op.kind === 'label') return labelTag(op.label);
  return op.kind === 'edge' && op.type !== undefined ? typeTag(op.type) : op.kind;
}

const isNode = ({ sort }: Term): boolean => sort === 'node';

/** The binding with each term bound to its element; undefined if one is bound to another. */
function extended(binding: Binding, terms: readonly Term[], elements: Entity[]): Binding | undefined {
  const result = new Map(binding);
  for (const [index, term] of terms.entries()) {
    if (!result.has(term)) result.set(term, elements[index]);
    else if (result.get(term) !== elements[index]) return undefined;
  }
  return result;
}

export class Chase {
  readonly filling: Filling;
  readonly matches: Matches;
  /** Something that a rule demands was not added. */
  isCut = false;
  /** What is sure comes first, and labels before neighbours, so that no placeholder is made that is not needed. */
  private readonly agenda: Record<'labels' | 'neighbours' | 'unsure', Firing[]> = {
    labels: [],
    neighbours: [],
    unsure: [],
  };
  /** For a clause and the elements that its head shares: when what it added is there. */
  private readonly fired = new Map<string, Term>();
  private readonly ring = new Map<string, GraphNode>();
  private readonly demanded = new Set<Term>();
  private readonly room: number;
  private additions: Addition[] = [];

  constructor(
    stored: World,
    private readonly clauses: HornClause[],
    private readonly horizon: Horizon,
  ) {
    this.filling = new Filling(stored, horizon.ending === 'cut');
    this.matches = new Matches(this.filling);
    this.room = stored.graph.nodes.size * LIMITS.partlyKnown.additions.each + LIMITS.partlyKnown.additions.besides;
    for (const clause of clauses) this.match(clause, this.filling.names);
    for (let due = this.due(); due; due = this.due()) {
      for (const firing of due.splice(0)) this.fire(firing);
      this.matchAdditions();
    }
  }

  private due(): Firing[] | undefined {
    if (this.demanded.has(FALSE)) return undefined;
    const { labels, neighbours, unsure } = this.agenda;
    return [labels, neighbours, unsure].find(({ length }) => length > 0);
  }

  private queueFor(head: Head, when: Term): Firing[] {
    if (when !== TRUE) return this.agenda.unsure;
    return head.variables.some(isNode) ? this.agenda.neighbours : this.agenda.labels;
  }

  private demand(formula: Term, { clause, binding }: Cause): void {
    if (formula === TRUE || this.demanded.has(formula)) return;
    this.demanded.add(formula);
    this.filling.demands.push({ formula, rule: clause.rule, about: [...binding.values()] });
  }

  private match(clause: HornClause, given: Binding): void {
    const { body, head } = clause;
    this.matches.each(body, given, (when, binding) => {
      if (head) this.queueFor(head, when).push({ clause, head, binding: new Map(binding), when });
      else this.demand(not(when), { clause, binding });
    });
  }

  /** A new match has a new element or label in it, unless it has a path. */
  private matchAdditions(): void {
    const { additions } = this;
    if (additions.length === 0) return;
    this.additions = [];
    for (const clause of this.clauses) {
      const { atoms } = clause.body;
      if (atoms.some(({ op }) => op.kind === 'reach')) this.match(clause, this.filling.names);
      else for (const atom of atoms) this.matchThrough(clause, atom, additions);
    }
  }

  private matchThrough(clause: HornClause, atom: Term, additions: Addition[]): void {
    const wanted = tagOf(atom);
    for (const { tag, elements } of additions) {
      if (tag !== wanted) continue;
      const given = extended(this.filling.names, atom.args, elements);
      if (given) this.match(clause, given);
    }
  }

  /** When the head has to be added: the body matches, and the head does not yet. */
  private whenNeeded({ head, when }: Firing, binding: Binding): Term {
    const ways: Term[] = [];
    const isMet = this.matches.each(head, binding, (way) => {
      ways.push(way);
      return way === TRUE;
    });
    if (isMet) return FALSE;
    return head.variables.length > 0 ? and(when, not(anyOf(ways))) : when;
  }

  private fire(firing: Firing): void {
    const { filling, horizon } = this;
    const { clause, head } = firing;
    const shared = head.shared.map((each) => firing.binding.get(each) as Entity);
    const binding: Binding = new Map(head.shared.map((each, index) => [each, shared[index]]));
    const needed = this.whenNeeded(firing, binding);
    if (needed === FALSE) return;
    const key = [clause.id, ...shared.map(({ id }) => id)].join();
    const earlier = this.fired.get(key);
    if (earlier) {
      this.demand(implies(needed, earlier), firing);
      return;
    }

    const nodes = head.variables.filter(isNode);
    const depth = Math.max(0, ...shared.map((each) => filling.added.get(each)?.depth ?? 0)) + 1;
    // A relationship that copies from another can call for a third, and so on without any new node.
    const copies =
      head.variables.length > 0 && shared.some((each) => !(each instanceof GraphNode) && filling.added.has(each));
    const isTooDeep = (nodes.length > 0 || copies) && depth > horizon.depth;
    if ((isTooDeep && horizon.ending === 'cut') || filling.added.size > this.room) {
      this.isCut = true;
      return;
    }
    if (isTooDeep && copies) {
      this.demand(not(needed), firing);
      return;
    }

    const when = needed === TRUE ? TRUE : filling.newTruth();
    this.fired.set(key, when);
    this.demand(implies(needed, when), firing);
    // It cannot be there without the nodes that it hangs on.
    this.demand(implies(when, allOf(shared.map((each) => filling.isThere(each)))), firing);
    for (const each of nodes) binding.set(each, this.nodeFor(each, shared, depth, when));
    this.addAtoms(firing, binding, depth, when);
    this.demand(implies(when, filling.grounded(allOf(head.tests), binding)), firing);
  }

  /** Gives the head's nodes their labels and relationships, and binds the relationships. */
  private addAtoms(firing: Firing, binding: Binding, depth: number, when: Term): void {
    for (const { op, args } of firing.head.atoms) {
      const [start, end] = args.map((arg) => binding.get(arg) as GraphNode);
      if (op.kind === 'label') this.addLabel(start, op.label, when, firing);
      if (op.kind === 'edge') binding.set(args[2], this.addRelationship(op.type as string, start, end, depth, when));
    }
  }

  private addLabel(node: GraphNode, label: string, when: Term, cause: Cause): void {
    if (!node.labels.has(label)) this.additions.push({ tag: labelTag(label), elements: [node] });
    const isSure = when === TRUE || when === this.filling.isThere(node);
    this.demand(implies(when, this.filling.addLabel(node, label, isSure)), cause);
  }

  private addRelationship(type: string, start: GraphNode, end: GraphNode, depth: number, when: Term): Entity {
    const relationship = this.filling.graph.addRelationship(type, start, end);
    this.filling.added.set(relationship, { when, depth });
    const elements = [start, end, relationship];
    this.additions.push({ tag: typeTag(type), elements }, { tag: 'edge', elements });
    return relationship;
  }

  private addNode(depth: number, when: Term): GraphNode {
    const node = this.filling.graph.addNode();
    this.filling.added.set(node, { when, depth });
    this.additions.push({ tag: 'alive', elements: [node] });
    return node;
  }

  private nodeFor(variable: Term, shared: Entity[], depth: number, when: Term): GraphNode {
    const { ending, depth: deepest } = this.horizon;
    const anchor = shared.find((each) => each instanceof GraphNode);
    if (ending === 'self' && anchor) return anchor;
    if (depth <= deepest) return this.addNode(depth, when);
    // The ring is longer than the query, which therefore cannot tell it from a chain.
    const ringLength = deepest + 1;
    const place = ringLength + (depth % ringLength);
    const key = JSON.stringify([variable.id, place, [...(anchor?.labels ?? [])].sort()]);
    const node = this.ring.get(key) ?? this.addNode(place, TRUE);
    this.ring.set(key, node);
    return node;
  }
}
