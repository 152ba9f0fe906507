// Runs Z3 in a process of its own, so that a crash or a hang costs one answer and not the run.
import { setFlagsFromString } from 'node:v8';
import { init, type Z3_ast, type Z3_context, Z3_error_code, Z3_lbool, type Z3_solver, type Z3_symbol } from 'z3-solver';
import { LIMITS } from '../../base/limits';
import type { Answer, Request } from './questions';

// Optimising all of Z3's warm code costs more than it saves, unless a problem is hard.
setFlagsFromString('--wasm-tiering-budget=200000000');
const started = init();

/** Z3 starts a thread for each check, whose stack is larger than this one. Short questions are quicker without. */
const LONGEST_CHECKED_HERE = 30_000;

type Api = Awaited<typeof started>;

/** Emscripten's way to call Z3 on this thread. */
interface WasmModule {
  ccall(name: string, result: string, types: string[], args: unknown[]): Z3_lbool;
}

/** One question, in a context of its own. */
class Session {
  private readonly z3: Api['Z3'];
  private readonly wasm: WasmModule;
  private readonly context: Z3_context;
  private readonly solver: Z3_solver;

  constructor(
    api: Api,
    private readonly request: Request,
  ) {
    this.z3 = api.Z3;
    this.wasm = api.em as WasmModule;
    const config = this.z3.mk_config();
    this.context = this.z3.mk_context(config);
    this.z3.del_config(config);
    this.solver = this.z3.mk_simple_solver(this.context);
    this.z3.solver_inc_ref(this.context, this.solver);
  }

  async answer(): Promise<Answer> {
    const { z3, context, solver, request } = this;
    this.configure();
    // Not eval_smtlib2_string, which sometimes corrupts its input.
    this.checked(z3.solver_from_string(context, solver, request.text));
    const result = this.checked(await this.solve());
    const effort = this.effortSpent();
    switch (result) {
      case Z3_lbool.Z3_L_UNDEF:
        return { status: 'unknown', reason: z3.solver_get_reason_unknown(context, solver), effort };
      case Z3_lbool.Z3_L_TRUE:
        return { status: 'sat', model: request.wantsModel ? this.model() : '', effort };
      case Z3_lbool.Z3_L_FALSE:
        return { status: 'unsat', core: this.core(), effort };
    }
  }

  close(): void {
    this.z3.solver_dec_ref(this.context, this.solver);
    this.z3.del_context(this.context);
  }

  /** Z3 reports errors only through this code, and would go on to answer for the part that it had read. */
  private checked<Result>(result: Result): Result {
    const code = this.z3.get_error_code(this.context);
    if (code !== Z3_error_code.Z3_OK) throw new Error(this.z3.get_error_msg(this.context, code));
    return result;
  }

  private symbol(name: string): Z3_symbol {
    return this.z3.mk_string_symbol(this.context, name);
  }

  private configure(): void {
    const { z3, context } = this;
    const { effort, timeoutMs, avoidsMatching } = this.request;
    const settings = z3.mk_params(context);
    z3.params_inc_ref(context, settings);
    // Z3's timer is a thread that costs more than a small problem. A bounded effort that overruns is ended from outside.
    z3.params_set_uint(context, settings, this.symbol(effort ? 'rlimit' : 'timeout'), effort ?? timeoutMs);
    z3.params_set_bool(context, settings, this.symbol('ematching'), !avoidsMatching);
    z3.params_set_uint(context, settings, this.symbol('max_memory'), LIMITS.memory.solverMegabytes);
    this.checked(z3.solver_set_params(context, this.solver, settings));
    z3.params_dec_ref(context, settings);
  }

  private async solve(): Promise<Z3_lbool> {
    const { z3, context, solver } = this;
    const { text, effort, tracked } = this.request;
    const assumptions = tracked.map((name) => z3.mk_const(context, this.symbol(name), z3.mk_bool_sort(context)));
    const isShort = effort !== undefined && text.length <= LONGEST_CHECKED_HERE;
    return isShort ? this.solveOnThisThread(assumptions) : z3.solver_check_assumptions(context, solver, assumptions);
  }

  private solveOnThisThread(assumptions: Z3_ast[]): Z3_lbool {
    const pointers = new Uint8Array(new Uint32Array(assumptions as unknown as number[]).buffer);
    return this.wasm.ccall(
      'Z3_solver_check_assumptions',
      'number',
      ['number', 'number', 'number', 'array'],
      [this.context, this.solver, assumptions.length, pointers],
    );
  }

  private effortSpent(): number {
    const { z3, context, solver } = this;
    const statistics = z3.stats_to_string(context, z3.solver_get_statistics(context, solver));
    return Number(/:rlimit-count\s+(\d+)/.exec(statistics)?.[1] ?? 0);
  }

  private model(): string {
    const model = this.checked(this.z3.solver_get_model(this.context, this.solver));
    return this.checked(this.z3.model_to_string(this.context, model));
  }

  /** The tracked assumptions that the proof needs. */
  private core(): string[] {
    const core = this.checked(this.z3.solver_get_unsat_core(this.context, this.solver));
    const text = this.checked(this.z3.ast_vector_to_string(this.context, core));
    const names = new Set(text.match(/[^\s()]+/g));
    return this.request.tracked.filter((name) => names.has(name));
  }
}

async function answerTo(request: Request): Promise<Answer> {
  const session = new Session(await started, request);
  try {
    return await session.answer();
  } finally {
    session.close();
  }
}

const failure = (error: unknown): Answer => ({
  status: 'failed',
  reason: error instanceof Error ? error.message : String(error),
});

process.on('message', (request: Request) => {
  void answerTo(request)
    .catch(failure)
    .then((answer) => process.send?.(answer));
});

// Z3's threads would keep the process alive, and even block an orderly exit.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
void started.then(() => process.send?.('ready'));
