// The moves that may make a change after a plan. They depend only on the arguments that the plan has used, so plans
// that differ in the order of their steps share them.
import { LIMITS } from '../../../base/limits';
import { GraphNode } from '../../../interpreter/store/graph';
import type { Update } from '../../../logic/terms/action';
import type { Arguments, OpenMove } from '../moves/arguments';
import type { Action } from '../task/file';
import { keyOfMove, type Move } from '../task/run';
import type { Need } from './needs';
import type { Lead, Unifier } from './unify';

const hasBlank = ({ args }: OpenMove): boolean => args.some((arg) => arg instanceof GraphNode && arg.id < 0);

export class MoveFinder {
  /** Counts the moves that it has made up. */
  work = 0;
  private readonly moves = new Map<string, Move>();
  private readonly applicable = new Map<Update, Map<string, boolean>>();
  private readonly byUsed = new Map<string, Map<Lead | string, Move[]>>();
  private remembered = 0;

  constructor(
    private readonly updatesOf: (action: Action) => Update[],
    private readonly args: Arguments,
    private readonly unifier: Unifier,
  ) {}

  /** One object for each move, so that it can be a key. */
  private known(move: Move): Move {
    const key = keyOfMove(move);
    this.work++;
    if (!this.moves.has(key)) this.moves.set(key, move);
    return this.moves.get(key) as Move;
  }

  private mayApply(update: Update, move: OpenMove): boolean {
    const known = this.applicable.get(update) ?? new Map<string, boolean>();
    const key = keyOfMove(move);
    if (known.size > LIMITS.caches.planMoves) known.clear();
    if (!known.has(key)) this.applicable.set(update, known.set(key, this.unifier.mayApply(update, move)));
    return known.get(key) as boolean;
  }

  /** False for a move that changes no graph which a plan can lead to. */
  readonly mayAct = (move: OpenMove): boolean =>
    move.args.includes(undefined) ||
    hasBlank(move) ||
    this.updatesOf(move.action).some((update) => this.mayApply(update, move));

  all(plan: Move[]): Move[] {
    return [...this.args.all(plan, undefined, this.mayAct)].map((move) => this.known(move));
  }

  after(plan: Move[]): (need: Need, key: string) => Move[] {
    if (this.remembered > LIMITS.caches.planMoves) {
      this.byUsed.clear();
      this.remembered = 0;
    }
    const used = this.args.keyOfUsed(plan);
    const known = this.byUsed.get(used) ?? new Map<Lead | string, Move[]>();
    this.byUsed.set(used, known);
    const remember = (key: Lead | string, find: () => Move[]): Move[] => {
      if (!known.has(key)) this.remembered += 1 + (known.set(key, find()).get(key) as Move[]).length;
      return known.get(key) as Move[];
    };
    const completed = (open: OpenMove, update: Update): Move[] =>
      [...this.args.completions(plan, open, undefined, (move) => this.mayApply(update, move))].map((move) =>
        this.known(this.args.canonical(plan, move) as Move),
      );
    const movesFor = (lead: Lead): Move[] =>
      remember(lead, () => {
        const open = this.args.canonical(plan, lead);
        return remember(`${this.updatesOf(lead.action).indexOf(lead.update)} ${keyOfMove(open)}`, () =>
          completed(open, lead.update),
        );
      });
    return (need, key) => [
      ...this.unifier.leadsFor(need, key).flatMap(movesFor),
      ...(need.op.kind === 'alive' && !need.subject ? remember('blanks', () => this.all(plan).filter(hasBlank)) : []),
    ];
  }
}
