// Runs Z3 in a process of its own, so that a crash or a hang costs one answer and not the run.
import { setFlagsFromString } from 'node:v8';
import { init, type Z3_context, Z3_error_code, Z3_lbool } from 'z3-solver';
import { LIMITS } from '../../base/limits';
import type { Answer, Request } from './questions';

// Optimising all of Z3's warm code costs more than it saves, unless a problem is hard.
setFlagsFromString('--wasm-tiering-budget=200000000');
const started = init();

/** Z3 starts a thread for each check, whose stack is larger than this one. Short questions are quicker without. */
const LONGEST_CHECKED_HERE = 30_000;

interface Module {
  ccall(name: string, result: string, types: string[], args: unknown[]): Z3_lbool;
}

async function answer({ text, timeoutMs, effort, tracked, wantsModel, avoidsMatching }: Request): Promise<Answer> {
  const api = await started;
  const { Z3 } = api;
  const em = api.em as Module;
  const config = Z3.mk_config();
  const context: Z3_context = Z3.mk_context(config);
  Z3.del_config(config);
  // Z3 reports errors only through this code, and would go on to answer for the part that it had read.
  const checked = <Result>(result: Result): Result => {
    const code = Z3.get_error_code(context);
    if (code !== Z3_error_code.Z3_OK) throw new Error(Z3.get_error_msg(context, code));
    return result;
  };
  const symbol = (name: string) => Z3.mk_string_symbol(context, name);
  const solver = Z3.mk_simple_solver(context);
  Z3.solver_inc_ref(context, solver);
  try {
    const settings = Z3.mk_params(context);
    Z3.params_inc_ref(context, settings);
    // Z3's timer is a thread that costs more than a small problem. A bounded effort that overruns is ended from outside.
    Z3.params_set_uint(context, settings, symbol(effort ? 'rlimit' : 'timeout'), effort ?? timeoutMs);
    Z3.params_set_bool(context, settings, symbol('ematching'), !avoidsMatching);
    Z3.params_set_uint(context, settings, symbol('max_memory'), LIMITS.memory.solverMegabytes);
    checked(Z3.solver_set_params(context, solver, settings));
    Z3.params_dec_ref(context, settings);
    // Not eval_smtlib2_string, which sometimes corrupts its input.
    checked(Z3.solver_from_string(context, solver, text));
    const assumptions = tracked.map((name) => Z3.mk_const(context, symbol(name), Z3.mk_bool_sort(context)));
    const checkHere = (): Z3_lbool => {
      const pointers = new Uint8Array(new Uint32Array(assumptions as unknown as number[]).buffer);
      return em.ccall(
        'Z3_solver_check_assumptions',
        'number',
        ['number', 'number', 'number', 'array'],
        [context, solver, assumptions.length, pointers],
      );
    };
    const isShort = effort !== undefined && text.length <= LONGEST_CHECKED_HERE;
    const result = checked(isShort ? checkHere() : await Z3.solver_check_assumptions(context, solver, assumptions));
    const statistics = Z3.stats_to_string(context, Z3.solver_get_statistics(context, solver));
    const spent = Number(/:rlimit-count\s+(\d+)/.exec(statistics)?.[1] ?? 0);
    if (result === Z3_lbool.Z3_L_UNDEF) {
      return { status: 'unknown', reason: Z3.solver_get_reason_unknown(context, solver), effort: spent };
    }
    if (result === Z3_lbool.Z3_L_TRUE) {
      const model = wantsModel
        ? checked(Z3.model_to_string(context, checked(Z3.solver_get_model(context, solver))))
        : '';
      return { status: 'sat', model, effort: spent };
    }
    const core = checked(Z3.ast_vector_to_string(context, checked(Z3.solver_get_unsat_core(context, solver))));
    const names = new Set(core.match(/[^\s()]+/g));
    return { status: 'unsat', core: tracked.filter((name) => names.has(name)), effort: spent };
  } finally {
    Z3.solver_dec_ref(context, solver);
    Z3.del_context(context);
  }
}

process.on('message', (request: Request) => {
  answer(request).then(
    (result) => process.send?.(result),
    (error: unknown) =>
      process.send?.({ status: 'failed', reason: error instanceof Error ? error.message : String(error) }),
  );
});

// Z3's threads would keep the process alive, and even block an orderly exit.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
void started.then(() => process.send?.('ready'));
