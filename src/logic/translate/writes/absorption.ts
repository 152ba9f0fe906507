// Which node absorbs which in a call of apoc.refactor.mergeNodes, as a relation of the logic.
import { alive, chosen, newChoice, same } from '../../terms/atoms';
import { and, iff, implies, not, or } from '../../terms/boolean';
import { exists, forall, necessaryAtoms } from '../../terms/rewrite';
import { freshVariable, type Term } from '../../terms/term';
import { type Rows, someOtherRow } from '../symbolic/rows';

/** One row for each node that goes, with the node that stays for it. */
export interface MergedPairs {
  rows: Rows;
  kept: Term;
  gone: Term;
}

export class Absorption {
  private readonly relation = newChoice('bool', 'absorbs');

  constructor(
    { rows, kept, gone }: MergedPairs,
    /** The time before the call. */
    readonly start: number,
  ) {
    const a = freshVariable('node');
    const b = freshVariable('node');
    const c = freshVariable('node');
    const isPair = someOtherRow(rows, (onOther) => and(same(a, onOther(kept)), same(b, onOther(gone))));
    const labels = necessaryAtoms(isPair).filter(({ op, args }) => op.kind === 'label' && [a, b].includes(args[0]));
    // These hold once it is known that no node is in two rows.
    const isSimple = and(not(same(a, b)), alive(a, start), alive(b, start), ...labels);
    const isAlone = and(implies(this.absorbs(c, b), same(c, a)), not(this.absorbs(c, a)));
    this.relation.axiom = and(
      forall([a, b], implies(this.absorbs(a, b), isSimple)),
      forall([a, b, c], implies(this.absorbs(a, b), isAlone)),
    );
    this.relation.details = [forall([a, b], iff(this.absorbs(a, b), isPair))];
  }

  /** A side that is left out is any node. */
  private relates({ kept, gone }: { kept?: Term; gone?: Term }): Term {
    const some = freshVariable('node');
    return exists([some], chosen(this.relation, [kept ?? some, gone ?? some]));
  }

  absorbs(kept: Term, gone: Term): Term {
    return this.relates({ kept, gone });
  }

  absorbsAny(kept: Term): Term {
    return this.relates({ kept });
  }

  isAbsorbed(gone: Term): Term {
    return this.relates({ gone });
  }

  /** Whether `kept` absorbs a node that satisfies the condition. */
  absorbsSome(kept: Term, condition: (gone: Term) => Term): Term {
    const gone = freshVariable('node');
    return exists([gone], and(this.absorbs(kept, gone), condition(gone)));
  }

  /** Whether `now` is the node that stands for `old` afterwards. */
  becomes(old: Term, now: Term): Term {
    return or(this.absorbs(now, old), and(same(now, old), not(this.isAbsorbed(old))));
  }
}
