// Something that may be taken for granted, both as a formula and as a test of a concrete database.
import type { World } from '../../interpreter/world';
import type { Endpoints } from '../../language/model/migration';
import type { Read } from '../../logic/regression/polarity';
import type { Term } from '../../logic/terms/term';

/** A fact in both its forms: for the prover, and for the interpreter. */
export interface Premise {
  name: string;
  formula: Term;
  symbols: ReadonlySet<string>;
  holdsIn(world: World): boolean;
  /** It can matter to a goal with which it shares no symbol. */
  isGlobal?: boolean;
  /** It holds on every graph that has none of these labels and types. */
  triggers?: string[];
  /** Set if all that it says is that no node has two of these labels. */
  disjoint?: ReadonlySet<string>;
  /** Set if it is an `endpoints` rule. */
  endpoints?: Endpoints;
  /** As regression leaves it at the start of any window. Only rules and constraints have it. */
  atStart?: Term;
  /** Computed when first needed. */
  reads?: Read[];
  holdsWhenEmpty?: boolean;
}
