// Expands the quantifiers of a regressed formula over the elements of a small graph.
import { alive, element, literal, nowhere, same, sum } from './atoms';
import { and, anyOf, ite, or } from './boolean';
import { bind, type Bindings, imagesOf, necessaryAtoms, rebuild, Rewriter } from './rewrite';
import { type ElementSort, FALSE, type Term, TRUE } from './term';

/** A relationship that the graph may or may not have. */
export interface Slot {
  type: string;
  from: number;
  to: number;
}

export interface Universe {
  nodes: number;
  slots: Slot[];
  positions: number;
}

export const elementsOf = (amount: number, sort: ElementSort): Term[] =>
  Array.from({ length: amount }, (_, index) => element(index, sort));

/** Whether the graph has the relationship of this slot. */
export const isPresent = (slot: Term): Term => alive(slot, 0);

const indexOf = (term: Term | undefined): number | undefined =>
  term?.op.kind === 'element' ? term.op.index : undefined;

export class Grounding extends Rewriter {
  private readonly closures = new Map<string, Term[][]>();
  private readonly domains: Record<ElementSort, Term[]>;

  constructor(
    private readonly universe: Universe,
    budget: number,
  ) {
    super(budget);
    this.domains = {
      node: elementsOf(universe.nodes, 'node'),
      relationship: elementsOf(universe.slots.length, 'relationship'),
      position: elementsOf(universe.positions, 'position'),
    };
  }

  protected override visit(term: Term, bindings: Bindings): Term {
    const { op } = term;
    if (op.kind === 'and' || op.kind === 'or' || op.kind === 'ite') return super.visit(term, bindings);
    if (op.kind === 'reach') return this.reach(term, bindings);
    if ('variables' in op) {
      const parts: Term[] = [];
      for (const inner of this.assignments(op.variables, term.args[0], bindings)) {
        const part = this.rewrite(term.args[0], inner);
        if (part === TRUE && op.kind === 'exists') return TRUE;
        if (part !== FALSE) parts.push(part);
      }
      return op.kind === 'exists' ? anyOf(parts) : sum(parts.map((part) => ite(part, literal(1n), literal(0n))));
    }
    const args = term.args.map((arg) => this.rewrite(arg, bindings));
    if (op.kind === 'defined') return this.rewrite(op.definition.body, bind(op.definition.parameters, args));
    if (op.kind === 'alive') return indexOf(args[0]) === -1 ? FALSE : TRUE;
    if (op.kind !== 'edge') return rebuild(term, args);
    const slot = this.universe.slots[indexOf(args[2]) as number] as Slot | undefined;
    if (!slot || (op.type !== undefined && op.type !== slot.type)) return FALSE;
    return and(
      same(args[0], this.domains.node[slot.from]),
      same(args[1], this.domains.node[slot.to]),
      isPresent(args[2]),
    );
  }

  /** Warshall's closure, whose terms share their parts. */
  private closureOf(step: Term, bindings: Bindings): Term[][] {
    const key = [step, ...imagesOf(step, bindings)].map(({ id }) => id).join();
    const nodes = this.domains.node;
    let closure = this.closures.get(key);
    if (closure) return closure;
    const variables = 'variables' in step.op ? step.op.variables : [];
    closure = nodes.map((a) =>
      nodes.map((b) => (a === b ? TRUE : this.rewrite(step.args[0], bind(variables, [a, b], bindings)))),
    );
    for (const via of nodes.keys()) {
      const before: Term[][] = closure;
      closure = before.map((row, a) =>
        row.map(
          (known, b) => (this.spend(), a === via || b === via ? known : or(known, and(row[via], before[via][b]))),
        ),
      );
    }
    this.closures.set(key, closure);
    return closure;
  }

  private reach({ args: [step, ...ends] }: Term, bindings: Bindings): Term {
    const [from, to] = ends.map((end) => this.rewrite(end, bindings));
    const nodes = this.domains.node;
    const pairs = this.closureOf(step, bindings).flatMap((row, a) =>
      row.map((holds, b) => and(same(from, nodes[a]), same(to, nodes[b]), holds)),
    );
    return or(same(from, to), ...pairs);
  }

  private *assignments([variable, ...rest]: readonly Term[], body: Term, bindings: Bindings): Generator<Bindings> {
    const known = (term: Term): number | undefined =>
      term !== variable && body.free.includes(term) && !rest.includes(term) ? indexOf(bindings.get(term)) : undefined;
    for (const candidate of this.candidates(variable, body, known)) {
      this.spend();
      const inner = bind([variable], [candidate], bindings);
      if (rest.length === 0) yield inner;
      else yield* this.assignments(rest, body, inner);
    }
  }

  private candidates(variable: Term, body: Term, known: (term: Term) => number | undefined): Term[] {
    const sort = variable.sort as ElementSort;
    for (const { op, args } of necessaryAtoms(body)) {
      if (op.kind !== 'edge' || !args.includes(variable)) continue;
      const [from, to, index] = args.map(known);
      if (sort === 'relationship') {
        const fits = (slot: Slot): boolean =>
          (op.type ?? slot.type) === slot.type && (from ?? slot.from) === slot.from && (to ?? slot.to) === slot.to;
        return this.domains.relationship.filter((_, at) => fits(this.universe.slots[at]));
      }
      if (index === undefined) continue;
      const slot = this.universe.slots[index] as Slot | undefined;
      return slot ? [this.domains.node[args[0] === variable ? slot.from : slot.to]] : [];
    }
    return [...this.domains[sort], nowhere(sort)];
  }
}
