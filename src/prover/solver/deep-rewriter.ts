// The traversal by which terms that Z3 does not know are replaced, from the leaves up and inside definitions too.
import { type Bindings, Rewriter } from '../../logic/terms/rewrite';
import { type Definition, nextId, type Term } from '../../logic/terms/term';
import { make } from '../../logic/terms/term-table';

export abstract class DeepRewriter extends Rewriter {
  private readonly definitions = new Map<Definition, Definition>();

  /** What stands in for a term whose parts are done. */
  protected abstract lower(term: Term): Term;

  protected override visit(term: Term, bindings: Bindings): Term {
    if (term.op.kind !== 'defined') return this.lower(super.visit(term, bindings));
    const definition = this.lowerDefinition(term.op.definition);
    const args = term.args.map((arg) => this.rewrite(arg, bindings));
    return make({ kind: 'defined', definition }, term.sort, args);
  }

  private lowerDefinition(original: Definition): Definition {
    let lowered = this.definitions.get(original);
    if (!lowered) {
      lowered = { ...original, id: nextId(), body: this.rewrite(original.body) };
      this.definitions.set(original, lowered);
    }
    return lowered;
  }
}
