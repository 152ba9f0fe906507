// Reads rules as Horn clauses: wherever one pattern matches, another must, or none may.
import { type Constraint, demandsUniqueness } from '../../../language/model/constraint';
import type { Rule } from '../../../language/model/migration';
import { symbolsIn } from '../../../logic/terms/action';
import { label } from '../../../logic/terms/atoms';
import { and, not } from '../../../logic/terms/boolean';
import { nextId, subterms, type Term } from '../../../logic/terms/term';
import { holdsAtCommit, translateConstraint, translateRule } from '../../../logic/translate/rule';
import { withoutCounting } from '../../../prover/solver/counting';
import { isDistinctness, obstacleTo, type Pattern, patternsOf } from './patterns';

/** What to add. `shared` are the variables and names that it has from the body. */
export type Head = Pattern & { shared: Term[] };

export interface HornClause {
  id: number;
  rule: string;
  body: Pattern;
  /** Without one, the body must not match. */
  head?: Head;
}

/** A rule that the clauses do not fully state. */
export interface UnusedRule {
  rule: Rule | Constraint;
  why: string;
  reads: ReadonlySet<string>;
}

/** No label of a user's begins so. */
export const HELPER_LABEL = '\0';

const A_CHOICE = 'it leaves a choice between labels, relationships or paths';

/** Whether there is just one way to make the pattern match by adding to a graph. */
function canBeAdded({ variables, atoms, absent }: Pattern): boolean {
  const isAddable = ({ op, args }: Term): boolean => {
    if (op.kind === 'edge') return op.type !== undefined && variables.includes(args[2]);
    return op.kind === 'label' || op.kind === 'alive';
  };
  const isAboutOneNode = ({ free }: Term): boolean => free.length === 1 && free[0].sort === 'node';
  const hasOneEdge = (relationship: Term): boolean =>
    atoms.filter(({ op, args }) => op.kind === 'edge' && args[2] === relationship).length === 1;
  const relationships = variables.filter(({ sort }) => sort === 'relationship');
  return atoms.every(isAddable) && absent.every(isAboutOneNode) && relationships.every(hasOneEdge);
}

/** The methods that add clauses return why a part of the rule is left out, if one is. */
export class Horn {
  readonly clauses: HornClause[] = [];
  readonly unused: UnusedRule[] = [];
  readonly formulas: Term[] = [];

  constructor(rules: (Rule | Constraint)[]) {
    for (const rule of rules) {
      const formula = 'body' in rule ? translateRule(rule.body, new Map(), 0) : translateConstraint(rule, 0);
      const why = 'body' in rule ? this.addRule(rule, formula) : this.addConstraint(rule);
      this.formulas.push(formula);
      if (why) this.unused.push({ rule, why, reads: symbolsIn([formula]) });
    }
  }

  private addRule({ name }: Rule, formula: Term): string | undefined {
    const [usable] = withoutCounting([formula]).formulas;
    return this.forbid(not(usable), [], name);
  }

  private addConstraint(constraint: Constraint): string | undefined {
    const why = this.forbid(not(holdsAtCommit(constraint, 0)), [], constraint.name);
    return why ?? (demandsUniqueness(constraint) ? 'it asks for unique values' : undefined);
  }

  private forbid(formula: Term, variables: readonly Term[], rule: string): string | undefined {
    const reasons = patternsOf(formula, variables).map((pattern) => this.forbidPattern(pattern, rule));
    return reasons.find(Boolean);
  }

  /** To forbid a match that lacks something is to demand that thing. */
  private forbidPattern(pattern: Pattern, rule: string): string | undefined {
    const body = { ...pattern, absent: [] };
    const obstacle = obstacleTo(body);
    if (obstacle) return `it has ${obstacle}`;
    const [wanted, other] = new Set(pattern.absent);
    if (other) return A_CHOICE;
    if (wanted) return this.demand(wanted, body, rule);
    this.clauses.push({ id: nextId(), rule, body });
    return undefined;
  }

  private demand(wanted: Term, body: Pattern, rule: string): string | undefined {
    const [pattern, other] = patternsOf(wanted, [], true);
    if (!pattern) {
      this.clauses.push({ id: nextId(), rule, body });
      return undefined;
    }
    if (pattern.obstacle) return `it has ${pattern.obstacle}`;
    if (other || !canBeAdded(pattern)) return A_CHOICE;
    // What a neighbour must lack becomes a rule of its own, about a label that the neighbour gets.
    const helpers = pattern.absent.map((part) => label(`${HELPER_LABEL}${nextId()}`, part.free[0], 0));
    const parts = subterms([wanted]);
    const names = parts.filter(({ op, sort }) => op.kind === 'constant' && sort === 'node');
    const head = { ...pattern, atoms: [...pattern.atoms, ...helpers], absent: [], shared: [...wanted.free, ...names] };
    this.clauses.push({ id: nextId(), rule, body, head });
    const reasons = pattern.absent.map((part, index) => this.forbid(and(helpers[index], part), part.free, rule));
    return reasons.find(Boolean) ?? (parts.some(isDistinctness) ? 'it asks for elements that differ' : undefined);
  }
}
