// Records today's findings, so that only new ones fail.
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { InputError } from '../../base/errors';
import { withReruns } from '../../project/history/reruns';
import { stagesOf } from '../../project/history/stages';
import { type LoadOptions, loadProject } from '../../project/load';
import { FileReader, writeWhole } from '../../project/text/files';
import { ruleOf } from '../gate/acceptance';
import { type VerifyOptions, verifyProject } from './verify';

export interface BaselineResult {
  formatVersion: 1;
  file: string;
  findings: { migration: string; kind: string; rule: string; fingerprint: string }[];
}

export type BaselineOptions = Omit<VerifyOptions, 'since' | 'gitBase' | 'shard'> &
  Omit<LoadOptions, 'baseline'> & { baseline?: string };

function mayBeReplaced(path: string, cwd: string): boolean {
  if (!existsSync(path)) return true;
  const { text } = new FileReader(cwd).read(path);
  return text.trim() === '' || text.includes('"findings"');
}

/** Replaces the baseline with every finding that the config and comments do not already accept. */
export async function writeBaseline(path = '.', options: BaselineOptions = {}): Promise<BaselineResult> {
  const project = await loadProject(path, { ...options, baseline: false });
  if (project.selected) throw new InputError('a baseline is for a whole project, so name its folder');
  const target = options.baseline ? resolve(project.cwd, options.baseline) : project.baselinePath;
  if (options.baseline && !mayBeReplaced(target, project.cwd)) {
    throw new InputError(`${options.baseline} is there already, and is no baseline. Name another file`);
  }
  const { migrations } = await verifyProject(project, { ...options, fixes: false });
  const ids = stagesOf(withReruns(project, options), options).map(({ migration }) => migration.id);
  const findings = migrations.flatMap((each, index) =>
    each.findings
      .filter(({ accepted }) => !accepted)
      .map((finding) => ({
        migration: ids[index],
        kind: finding.kind,
        rule: ruleOf(finding),
        fingerprint: finding.fingerprint,
      })),
  );
  writeWhole(target, `${JSON.stringify({ formatVersion: 1, findings }, undefined, 2)}\n`);
  return { formatVersion: 1, file: relative(project.cwd, target), findings };
}
