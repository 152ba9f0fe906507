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

export interface Clause {
  id: number;
  rule: string;
  body: Pattern;
  /** What to add. `shared` are the variables and names that it has from the body. */
  head?: Pattern & { shared: Term[] };
}

/** A rule that the clauses do not fully state. */
export interface Unused {
  rule: Rule | Constraint;
  why: string;
  reads: ReadonlySet<string>;
}

/** No label of a user's begins so. */
export const HELPER_LABEL = '\0';

const A_CHOICE = 'it leaves a choice between labels, relationships or paths';

export class Horn {
  readonly clauses: Clause[] = [];
  readonly unused: Unused[] = [];
  readonly formulas: Term[] = [];

  constructor(rules: (Rule | Constraint)[]) {
    for (const rule of rules) {
      const formula = 'body' in rule ? translateRule(rule.body, new Map(), 0) : translateConstraint(rule, 0);
      const usable = 'body' in rule ? withoutCounting([formula]).formulas[0] : holdsAtCommit(rule, 0);
      const isKey = !('body' in rule) && demandsUniqueness(rule);
      const why = this.forbid(not(usable), [], rule.name) ?? (isKey ? 'it asks for unique values' : undefined);
      this.formulas.push(formula);
      if (why) this.unused.push({ rule, why, reads: symbolsIn([formula]) });
    }
  }

  /** Returns why a part is left out, if one is. */
  private forbid(formula: Term, variables: Term[], rule: string): string | undefined {
    return patternsOf(formula, variables)
      .map((pattern) => {
        const body = { ...pattern, absent: [] };
        const [wanted, other] = [...new Set(pattern.absent)];
        if (obstacleTo(body)) return `it has ${obstacleTo(body)}`;
        if (wanted) return other ? A_CHOICE : this.demand(wanted, body, rule);
        return void this.clauses.push({ id: nextId(), rule, body });
      })
      .find(Boolean);
  }

  private demand(wanted: Term, body: Pattern, rule: string): string | undefined {
    const [head, other] = patternsOf(wanted, [], true);
    if (!head) return void this.clauses.push({ id: nextId(), rule, body });
    if (head.obstacle) return `it has ${head.obstacle}`;
    const canAdd = ({ op, args }: Term): boolean =>
      op.kind === 'edge' ? op.type !== undefined && head.variables.includes(args[2]) : /^(label|alive)$/.test(op.kind);
    const edges = head.atoms.filter(({ op }) => op.kind === 'edge');
    const isAboutOneNode = ({ free }: Term): boolean => free.length === 1 && free[0].sort === 'node';
    const relationships = head.variables.filter(({ sort }) => sort === 'relationship');
    if (other || !head.atoms.every(canAdd) || !head.absent.every(isAboutOneNode)) return A_CHOICE;
    if (!relationships.every((each) => edges.filter(({ args }) => args[2] === each).length === 1)) return A_CHOICE;
    // What a neighbour must lack becomes a rule of its own, about a label that the neighbour gets.
    const helpers = head.absent.map((part) => label(`${HELPER_LABEL}${nextId()}`, part.free[0], 0));
    const parts = subterms([wanted]);
    const names = parts.filter(({ op, sort }) => op.kind === 'constant' && sort === 'node');
    this.clauses.push({
      id: nextId(),
      rule,
      body,
      head: { ...head, atoms: [...head.atoms, ...helpers], absent: [], shared: [...wanted.free, ...names] },
    });
    const inner = head.absent.map((part, index) => this.forbid(and(helpers[index], part), [...part.free], rule));
    return inner.find(Boolean) ?? (parts.some(isDistinctness) ? 'it asks for elements that differ' : undefined);
  }
}
