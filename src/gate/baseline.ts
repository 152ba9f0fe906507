// Records today's findings, so that only new ones fail.
import { relative, resolve } from 'node:path';
import { InputError } from '../errors';
import { writeWhole } from '../project/files';
import { loadProject, type LoadOptions } from '../project/load';
import { stagesOf } from '../verify/history';
import { type VerifyOptions, verifyProject } from '../verify/verify';
import { ruleOf } from './acceptance';

export interface BaselineResult {
  formatVersion: 1;
  file: string;
  findings: { migration: string; kind: string; rule: string; fingerprint: string }[];
}

export type BaselineOptions = Omit<VerifyOptions, 'since' | 'gitBase' | 'shard'> &
  Omit<LoadOptions, 'baseline'> & { baseline?: string };

/** Replaces the baseline with every finding that the config and comments do not already accept. */
export async function writeBaseline(path = '.', options: BaselineOptions = {}): Promise<BaselineResult> {
  const project = await loadProject(path, { ...options, baseline: false });
  if (project.selected) throw new InputError('a baseline is for a whole project, so name its folder');
  const { migrations } = await verifyProject(project, { ...options, fixes: false });
  const ids = stagesOf(project, options).map(({ migration }) => migration.id);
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
  const target = options.baseline ? resolve(project.cwd, options.baseline) : project.baselinePath;
  writeWhole(target, `${JSON.stringify({ formatVersion: 1, findings }, undefined, 2)}\n`);
  return { formatVersion: 1, file: relative(project.cwd, target), findings };
}
