// Expands the quantifiers of a regressed formula over the elements of a small graph.
import { alive, element, isNowhere, literal, nowhere, same, sum } from './atoms';
import { and, anyOf, ite, or } from './boolean';
import { bind, type Bindings, imagesOf, necessaryAtoms, rebuild, Rewriter } from './rewrite';
import { type BinderOp, boundVariables, type ElementSort, FALSE, isBinder, type Term, TRUE } from './term';

/** A relationship that the graph may or may not have. */
export interface RelationshipSlot {
  type: string;
  from: number;
  to: number;
}

/** The elements that a small graph can have. */
export interface Universe {
  nodes: number;
  slots: RelationshipSlot[];
  positions: number;
}

export const firstElements = (amount: number, sort: ElementSort): Term[] =>
  Array.from({ length: amount }, (_, index) => element(index, sort));

/** Whether the graph has the relationship of this slot. */
export const isPresent = (slot: Term): Term => alive(slot, 0);

const indexOf = (term: Term | undefined): number | undefined =>
  term?.op.kind === 'element' ? term.op.index : undefined;

/** Whether a slot agrees with as much as is known of a relationship. */
function fits(slot: RelationshipSlot, type?: string, from?: number, to?: number): boolean {
  if (type !== undefined && type !== slot.type) return false;
  if (from !== undefined && from !== slot.from) return false;
  return to === undefined || to === slot.to;
}

/** The result has no quantifiers, paths or definitions. */
export class Grounding extends Rewriter {
  private readonly closures = new Map<string, Term[][]>();
  private readonly domains: Record<ElementSort, Term[]>;

  constructor(
    private readonly universe: Universe,
    budget: number,
  ) {
    super(budget);
    this.domains = {
      node: firstElements(universe.nodes, 'node'),
      relationship: firstElements(universe.slots.length, 'relationship'),
      position: firstElements(universe.positions, 'position'),
    };
  }

  protected override visit(term: Term, bindings: Bindings): Term {
    const { op } = term;
    if (op.kind === 'and' || op.kind === 'or' || op.kind === 'ite') return super.visit(term, bindings);
    if (op.kind === 'reach') return this.reach(term, bindings);
    if (isBinder(op)) return this.expand(op, term.args[0], bindings);
    const args = this.rewriteAll(term.args, bindings);
    if (op.kind === 'defined') return this.rewrite(op.definition.body, bind(op.definition.parameters, args));
    if (op.kind === 'alive') return isNowhere(args[0]) ? FALSE : TRUE;
    if (op.kind === 'edge') return this.edge(op.type, args);
    return rebuild(term, args);
  }

  private expand(op: BinderOp, body: Term, bindings: Bindings): Term {
    const cases: Term[] = [];
    for (const inner of this.assignments(op.variables, body, bindings)) {
      const holds = this.rewrite(body, inner);
      if (holds === TRUE && op.kind === 'exists') return TRUE;
      if (holds !== FALSE) cases.push(holds);
    }
    if (op.kind === 'exists') return anyOf(cases);
    return sum(cases.map((holds) => ite(holds, literal(1n), literal(0n))));
  }

  private slotAt(index: number | undefined): RelationshipSlot | undefined {
    return index === undefined ? undefined : this.universe.slots[index];
  }

  private edge(type: string | undefined, [from, to, relationship]: Term[]): Term {
    const slot = this.slotAt(indexOf(relationship));
    if (!slot || !fits(slot, type)) return FALSE;
    const nodes = this.domains.node;
    return and(same(from, nodes[slot.from]), same(to, nodes[slot.to]), isPresent(relationship));
  }

  private reach({ args: [step, ...ends] }: Term, bindings: Bindings): Term {
    const [from, to] = this.rewriteAll(ends, bindings);
    const nodes = this.domains.node;
    const pairs = this.closureOf(step, bindings).flatMap((row, a) =>
      row.map((holds, b) => and(same(from, nodes[a]), same(to, nodes[b]), holds)),
    );
    return or(same(from, to), ...pairs);
  }

  /** For each two nodes, whether steps lead from the one to the other: Warshall's closure, whose terms share parts. */
  private closureOf(step: Term, bindings: Bindings): Term[][] {
    const key = [step, ...imagesOf(step, bindings)].map(({ id }) => id).join();
    const known = this.closures.get(key);
    if (known) return known;
    const nodes = this.domains.node;
    const hop = (a: Term, b: Term): Term => this.rewrite(step.args[0], bind(boundVariables(step.op), [a, b], bindings));
    let closure = nodes.map((a) => nodes.map((b) => (a === b ? TRUE : hop(a, b))));
    for (const via of nodes.keys()) closure = this.withPathsThrough(via, closure);
    this.closures.set(key, closure);
    return closure;
  }

  private withPathsThrough(via: number, paths: Term[][]): Term[][] {
    return paths.map((row, a) =>
      row.map((known, b) => {
        this.spend();
        if (a === via || b === via) return known;
        return or(known, and(row[via], paths[via][b]));
      }),
    );
  }

  /** The ways to bind the variables to elements, without some that plainly falsify the body. */
  private *assignments([variable, ...rest]: readonly Term[], body: Term, bindings: Bindings): Generator<Bindings> {
    const knownIndex = (term: Term): number | undefined => {
      const isBound = term !== variable && body.free.includes(term) && !rest.includes(term);
      return isBound ? indexOf(bindings.get(term)) : undefined;
    };
    for (const candidate of this.candidates(variable, body, knownIndex)) {
      this.spend();
      const inner = bind([variable], [candidate], bindings);
      if (rest.length === 0) yield inner;
      else yield* this.assignments(rest, body, inner);
    }
  }

  /** An edge atom that the body needs narrows a relationship down to the slots that fit, and a node to one end. */
  private candidates(variable: Term, body: Term, knownIndex: (term: Term) => number | undefined): Term[] {
    const sort = variable.sort as ElementSort;
    for (const { op, args } of necessaryAtoms(body)) {
      if (op.kind !== 'edge' || !args.includes(variable)) continue;
      const [from, to, relationship] = args.map(knownIndex);
      if (sort === 'relationship') {
        return this.domains.relationship.filter((_, index) => fits(this.universe.slots[index], op.type, from, to));
      }
      if (relationship === undefined) continue;
      const slot = this.slotAt(relationship);
      if (!slot) return [];
      const end = args[0] === variable ? slot.from : slot.to;
      return [this.domains.node[end]];
    }
    return [...this.domains[sort], nowhere(sort)];
  }
}
