// The parent's end of one Z3 process.
import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { LIMITS } from '../../base/limits';
import type { Answer, Request } from './questions';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Started on first use, and again after a crash. It takes one question at a time. */
export class Z3Child {
  private child?: ChildProcess;
  private greeting?: Promise<Answer | 'ready'>;
  isReady = false;

  get pid(): number | undefined {
    return this.child?.pid;
  }

  start(): ChildProcess {
    if (this.child?.connected) return this.child;
    this.child = fork(join(__dirname, 'z3-process.js'), { stdio: ['ignore', 'ignore', 'ignore', 'ipc'], execArgv: [] });
    // `reply` reports errors. Between questions, one without a listener would end this process.
    this.child.on('error', () => undefined);
    this.greeting = this.reply(this.child, LIMITS.solver.startMilliseconds);
    this.child.once('message', () => {
      this.isReady = true;
    });
    return this.child;
  }

  async ask(request: Request, onReady: () => void): Promise<Answer> {
    const child = this.start();
    if ((await this.greeting) !== 'ready') return { status: 'failed', reason: 'the solver did not start' };
    onReady();
    child.send({ ...request, timeoutMs: Math.max(1, Math.ceil(request.timeoutMs)) });
    const answer = await this.reply(child, request.timeoutMs + LIMITS.solver.graceMilliseconds);
    // After an exception, Z3's memory cannot be trusted.
    if (answer.status === 'failed') this.close();
    return answer;
  }

  /** The child's next message, or what stands in for it if the child dies or is late. */
  private reply(child: ChildProcess, limitMs: number): Promise<Answer> {
    return new Promise((resolve) => {
      const finish = (answer: Answer): void => {
        clearTimeout(timer);
        child.off('message', finish).off('exit', crashed).off('error', crashed);
        resolve(answer);
      };
      const stop = (answer: Answer): void => {
        if (this.child === child) this.close();
        finish(answer);
      };
      const crashed = (): void => stop({ status: 'failed', reason: 'the solver crashed' });
      const timer = setTimeout(
        () => stop({ status: 'unknown', reason: 'timeout' }),
        Math.min(limitMs, LONGEST_TIMER_MS),
      );
      child.on('message', finish).on('exit', crashed).on('error', crashed);
    });
  }

  close(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
    this.isReady = false;
  }
}
