// `verify` with a live database: its schema, only what is pending, and the assumptions settled.
import { withConnection } from '../../neo4j/driver/connection';
import { positionOf } from '../../neo4j/history/position';
import { loadProject } from '../../project/load';
import { withSolver } from '../../prover/solver/solver';
import { verdictOf, verdictsOf, type VerifyResult, worstOf } from '../findings/result';
import { selectStages } from '../gate/selection';
import { type PreflightOptions, preflightStages } from '../inspect/preflight';
import { type VerifyOptions, verifyStages } from '../verify/verify';

export type LiveVerifyOptions = VerifyOptions & Omit<PreflightOptions, 'graph' | 'rehearse'>;

export async function verifyLive(path = '.', options: LiveVerifyOptions = {}): Promise<VerifyResult> {
  const project = await loadProject(path, options);
  return withConnection(options, project.connection, (connection) =>
    withSolver(options.solver, async (solver) => {
      const { pending, drift } = await positionOf(project, connection, options);
      const stages = await selectStages(pending, project, { ...options, since: undefined });
      const result = await verifyStages(
        project,
        stages,
        { ...options, solver },
        Math.max(project.migrations.length - stages.length, 0),
      );
      const history = pending.filter(({ migration }) => project.migrations.some(({ id }) => id === migration.id));
      for (const [index, migration] of result.migrations.entries()) {
        const earlier = history.slice(0, history.indexOf(stages[index]));
        const isUnchanged = earlier.every(({ timeline }) =>
          timeline.operations.every(({ kind }) => kind === 'constrain'),
        );
        const open = [];
        for (const finding of history.includes(stages[index]) ? migration.findings.filter(({ query }) => query) : []) {
          connection.activity = `settling ${finding.rule}`;
          if (isUnchanged && (await connection.read(finding.query ?? '')).length === 0) {
            finding.settled = { verdict: 'safe', offenders: [] };
          } else open.push(finding);
        }
        // After other writes the query would look at the wrong graph, and its rows need not be fatal. Preflight tells.
        const own = [...earlier, stages[index]];
        const hasValues = own.every((each) =>
          [...each.migration.parameters.keys()].every((name) => options.params?.[name] !== undefined),
        );
        const last =
          open.length > 0 && hasValues
            ? (await preflightStages(own, project, connection, { ...options, solver })).migrations.at(-1)
            : undefined;
        for (const finding of last ? open : []) {
          const found = last?.findings.find(({ rule, kind }) => rule === finding.rule && kind !== 'unsupported');
          if (found || last?.verdict === 'safe') {
            finding.settled = { verdict: found ? 'unsafe' : 'safe', offenders: found?.offenders ?? [] };
          } else if (isUnchanged) finding.settled = { verdict: 'unknown', offenders: [] };
        }
        migration.verdict = worstOf(migration.findings.map(verdictOf));
      }
      return { ...result, ...verdictsOf(result.migrations), drift };
    }),
  );
}
