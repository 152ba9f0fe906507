// The moves that may make a change after a plan. They depend only on the arguments that the plan has used, so plans
// that differ in the order of their steps share them.
import { LIMITS } from '../../../base/limits';
import type { Update } from '../../../logic/terms/action';
import type { Arguments, OpenMove } from '../moves/arguments';
import type { Action } from '../task/file';
import { keyOfMove, type Move } from '../task/run';
import { isBlank } from './moment';
import type { Need } from './need';
import type { Lead, Unifier } from './unify';

/** Lists of moves, by what they were sought for. */
type MoveLists = Map<Lead | string, Move[]>;

const hasBlank = ({ args }: OpenMove): boolean => args.some(isBlank);

export class MoveFinder {
  /** Counts the moves that it has made up. */
  work = 0;
  private readonly moves = new Map<string, Move>();
  private readonly applicable = new Map<Update, Map<string, boolean>>();
  /** By the arguments that a plan has used. */
  private readonly lists = new Map<string, MoveLists>();
  private remembered = 0;

  constructor(
    private readonly updatesOf: (action: Action) => Update[],
    private readonly args: Arguments,
    private readonly unifier: Unifier,
  ) {}

  /** False for a move that changes no graph which a plan can lead to. */
  readonly mayAct = (move: OpenMove): boolean =>
    move.args.includes(undefined) ||
    hasBlank(move) ||
    this.updatesOf(move.action).some((update) => this.mayApply(update, move));

  all(plan: Move[]): Move[] {
    return [...this.args.all(plan, undefined, this.mayAct)].map((move) => this.interned(move));
  }

  /** Gives the moves for a need, whose `keyOfNeed` is `key`. */
  after(plan: Move[]): (need: Need, key: string) => Move[] {
    const lists = this.listsAfter(plan);
    return (need, key) => {
      const moves = this.unifier.leadsFor(need, key).flatMap((lead) => this.movesFor(lead, plan, lists));
      const wantsAnyNode = need.op.kind === 'alive' && !need.subject;
      if (!wantsAnyNode) return moves;
      return [...moves, ...this.remember(lists, 'blanks', () => this.all(plan).filter(hasBlank))];
    };
  }

  private listsAfter(plan: Move[]): MoveLists {
    if (this.remembered > LIMITS.caches.planMoves) {
      this.lists.clear();
      this.remembered = 0;
    }
    const used = this.args.keyOfUsed(plan);
    const lists = this.lists.get(used) ?? new Map<Lead | string, Move[]>();
    this.lists.set(used, lists);
    return lists;
  }

  private remember(lists: MoveLists, key: Lead | string, find: () => Move[]): Move[] {
    const known = lists.get(key);
    if (known) return known;
    const before = this.remembered;
    const moves = find();
    lists.set(key, moves);
    // What `find` has remembered on its way is the same list, which counts once.
    this.remembered = before + 1 + moves.length;
    return moves;
  }

  /** Leads that differ only in interchangeable nodes share their moves. */
  private movesFor(lead: Lead, plan: Move[], lists: MoveLists): Move[] {
    return this.remember(lists, lead, () => {
      const open = this.args.canonical(plan, lead);
      const time = this.updatesOf(lead.action).indexOf(lead.update);
      return this.remember(lists, `${time} ${keyOfMove(open)}`, () => this.completed(open, lead.update, plan));
    });
  }

  private completed(open: OpenMove, update: Update, plan: Move[]): Move[] {
    const moves = [...this.args.completions(plan, open, undefined, (move) => this.mayApply(update, move))];
    return moves.map((move) => this.interned(this.args.canonical(plan, move) as Move));
  }

  /** One object for each move, so that it can be a key. */
  private interned(move: Move): Move {
    const key = keyOfMove(move);
    this.work++;
    if (!this.moves.has(key)) this.moves.set(key, move);
    return this.moves.get(key) as Move;
  }

  private mayApply(update: Update, move: OpenMove): boolean {
    const known = this.applicable.get(update) ?? new Map<string, boolean>();
    const key = keyOfMove(move);
    if (known.size > LIMITS.caches.planMoves) known.clear();
    if (!known.has(key)) {
      known.set(key, this.unifier.mayApply(update, move));
      this.applicable.set(update, known);
    }
    return known.get(key) as boolean;
  }
}
