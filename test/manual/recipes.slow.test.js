const fs = require('node:fs');
const { join } = require('node:path');
const { parse } = require('yaml');
const { ROOT } = require('../support/cli');
const { writeFiles } = require('../support/project');
const { blocksIn, inExample } = require('../support/shell');

describe('each recipe passes an unchanged project and fails a new bug', () => {
  const recipe = (key) =>
    blocksIn('docs/pipelines.md', 'yaml')
      .map((block) => parse(block))
      .find((each) => key in each)[key];
  const file = (name) => parse(fs.readFileSync(join(ROOT, name), 'utf8'));

  const gate = (script, env, inspect) =>
    inExample('shop/fixed', (shell, cwd) => {
      const run = () => shell(script, { RUNNER_TEMP: cwd, ...env });
      expect(run()).toMatchObject({ status: 0, stderr: '' });
      writeFiles(cwd, { 'migrations/V7__bug.cypher': 'MATCH (o:Order) DELETE o' });
      const failed = run();
      expect(failed.status).toBe(1);
      inspect?.(failed.stdout, (name) => fs.readFileSync(join(cwd, name), 'utf8'));
    });

  test('the GitHub Action', () => {
    const { inputs, runs } = file('action.yml');
    const given = { 'git-base': 'HEAD', sarif: 'out $(false).sarif', strict: 'true' };
    const { run, env } = runs.steps.at(-1);
    const filled = Object.entries(env).map(([name, text]) => [
      name,
      given[/inputs\.(\S+)/.exec(text)[1]] ?? inputs[/inputs\.(\S+)/.exec(text)[1]].default,
    ]);
    return gate(
      run,
      { ...Object.fromEntries(filled), GITHUB_ACTION_PATH: ROOT, GITHUB_STEP_SUMMARY: 'summary' },
      (stdout, read) => {
        expect(stdout).toMatch(/^::error file=migrations\/V7__bug.cypher/);
        expect(read('summary')).toContain('```mermaid');
        expect(JSON.parse(read(given.sarif)).version).toBe('2.1.0');
      },
    );
  });

  test('pre-commit', () => gate(file('.pre-commit-hooks.yaml')[0].entry));

  test('GitLab CI', () => {
    const { script, artifacts } = recipe('graphmig');
    return gate(script.join('\n'), { CI_MERGE_REQUEST_DIFF_BASE_SHA: 'HEAD' }, (_, read) => {
      expect(JSON.parse(read(artifacts.reports.codequality))[0].severity).toBe('critical');
      expect(read(artifacts.reports.junit)).toContain('failures="1"');
    });
  });

  test('Kubernetes', () => gate(recipe('spec').template.spec.containers[0].command.join(' ')));
});
