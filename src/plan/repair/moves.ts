// The moves that may make a change after a plan. They depend only on the arguments that the plan has used, so plans
// that differ in the order of their steps share them.
import { GraphNode } from '../../graph/graph';
import type { Update } from '../../logic/action';
import type { Arguments, OpenMove } from '../arguments';
import type { Action } from '../file';
import { keyOfMove, type Move } from '../run';
import type { Need } from './needs';
import type { Lead, Unifier } from './unify';

/** One object for each move. */
export type KnownMove = Move & { id: number };

const MOST_REMEMBERED = 300_000;

const hasBlank = ({ args }: OpenMove): boolean => args.some((arg) => arg instanceof GraphNode && arg.id < 0);

export class MoveFinder {
  /** Counts the moves that it has made up. */
  work = 0;
  private readonly moves = new Map<string, KnownMove>();
  private readonly applicable = new Map<Update, Map<string, boolean>>();
  private readonly byUsed = new Map<string, Map<Lead | string, KnownMove[]>>();
  private remembered = 0;

  constructor(
    private readonly updatesOf: (action: Action) => Update[],
    private readonly args: Arguments,
    private readonly unifier: Unifier,
  ) {}

  private known(move: Move): KnownMove {
    const key = keyOfMove(move);
    this.work++;
    if (!this.moves.has(key)) this.moves.set(key, { action: move.action, args: move.args, id: this.moves.size });
    return this.moves.get(key) as KnownMove;
  }

  private mayApply(update: Update, move: OpenMove): boolean {
    const [known, key] = [this.applicable.get(update) ?? new Map<string, boolean>(), keyOfMove(move)];
    if (known.size > MOST_REMEMBERED) known.clear();
    if (!known.has(key)) this.applicable.set(update, known.set(key, this.unifier.mayApply(update, move)));
    return known.get(key) as boolean;
  }

  /** False for a move that changes no graph which a plan can lead to. */
  readonly mayAct = (move: OpenMove): boolean =>
    move.args.includes(undefined) ||
    hasBlank(move) ||
    this.updatesOf(move.action).some((update) => this.mayApply(update, move));

  all(plan: Move[]): KnownMove[] {
    return [...this.args.all(plan, undefined, this.mayAct)].map((move) => this.known(move));
  }

  after(plan: Move[]): (need: Need, key: string) => KnownMove[] {
    if (this.remembered > MOST_REMEMBERED) {
      this.byUsed.clear();
      this.remembered = 0;
    }
    const used = this.args.keyOfUsed(plan);
    const known = this.byUsed.get(used) ?? new Map<Lead | string, KnownMove[]>();
    this.byUsed.set(used, known);
    const remember = (key: Lead | string, find: () => KnownMove[]): KnownMove[] => {
      if (!known.has(key)) this.remembered += 1 + (known.set(key, find()).get(key) as KnownMove[]).length;
      return known.get(key) as KnownMove[];
    };
    const completed = (open: OpenMove, update: Update): KnownMove[] =>
      [...this.args.completions(plan, open, undefined, (move) => this.mayApply(update, move))].map((move) =>
        this.known(this.args.canonical(plan, move) as Move),
      );
    const movesFor = (lead: Lead): KnownMove[] =>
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
