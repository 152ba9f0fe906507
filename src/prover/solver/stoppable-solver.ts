// Puts a solver under a clock, so that no question outlasts the deadline or an interruption.
import type { Clock } from './budget';
import type { Answer, Request, SmtSolver } from './questions';

/** Its questions throw Stopped as soon as the work should end. */
export class StoppableSolver implements SmtSolver {
  constructor(
    private readonly inner: SmtSolver,
    private readonly clock: Clock,
  ) {}

  async check(request: Request): Promise<Answer> {
    this.clock.throwIfStopped();
    await this.clock.breathe();
    const timeoutMs = Math.min(request.timeoutMs, this.clock.secondsLeft * 1000);
    const answer = await this.askUntilInterrupted({ ...request, timeoutMs });
    if (answer.status === 'unknown') this.clock.throwIfStopped();
    return answer;
  }

  private askUntilInterrupted(request: Request): Promise<Answer> {
    const { signal } = this.clock;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve({ status: 'unknown', reason: 'timeout' });
      signal?.addEventListener('abort', giveUp);
      this.inner
        .check(request)
        .then(resolve, reject)
        .finally(() => signal?.removeEventListener('abort', giveUp));
    });
  }
}
