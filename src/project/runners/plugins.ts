// Gathers the runners that answer on the oclif hook, and picks the one for a project.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../base/errors';
import { didYouMean } from '../../base/source';
import type { YamlValue } from '../text/yaml';
import { type Files, type Runner, RUNNERS_HOOK } from './runner';

const OWN_MANIFEST = join(__dirname, '../../../../package.json');

const PLAIN: Runner = { name: 'plain', recognises: () => true, read: (files) => files.byVersion(files.list()) };

function packageFolder(plugin: YamlValue, root: string): string {
  const { text } = plugin;
  const folders = /^\.|^\//.test(text)
    ? [resolve(root, text)]
    : (createRequire(join(root, 'graphmig.yaml')).resolve.paths(text) ?? []).map((each) => join(each, text));
  const manifest = folders.map((folder) => join(folder, 'package.json')).find(existsSync);
  return manifest ? dirname(manifest) : plugin.fail(`the plugin ${text} is not installed here`);
}

function blame(plugin: YamlValue, error: unknown): never {
  if (error instanceof InputError) throw error;
  return plugin.fail(`the plugin ${plugin.text} failed: ${error instanceof Error ? error.message : String(error)}`);
}

/** The same runner, whose crashes are reported at the line that names its plugin. */
function guarded(runner: Runner, plugin: YamlValue): Runner {
  return {
    name: runner.name,
    recognises(files) {
      try {
        return runner.recognises(files);
      } catch (error) {
        return blame(plugin, error);
      }
    },
    async read(files) {
      try {
        return await runner.read(files);
      } catch (error) {
        return blame(plugin, error);
      }
    },
  };
}

async function runnersOf(plugin: YamlValue, root: string): Promise<Runner[]> {
  const { Config } = await import('@oclif/core');
  const config = await Config.load({ root: packageFolder(plugin, root), userPlugins: false, devPlugins: false });
  const { successes, failures } = await config.runHook(RUNNERS_HOOK, {}, undefined, true);
  if (failures.length > 0) blame(plugin, failures[0].error);
  const runners = successes.flatMap(({ result }) => (result ?? []) as Runner | Runner[]);
  return runners.length > 0
    ? runners.map((runner) => guarded(runner, plugin))
    : plugin.fail(`the plugin ${plugin.text} gives no runner on the hook ${RUNNERS_HOOK}`);
}

/** graphmig's package.json names its own handler of the hook. To call that directly spares the start-up of oclif. */
function builtInRunners(): Runner[] {
  const requireOwn = createRequire(OWN_MANIFEST);
  const { oclif } = requireOwn(OWN_MANIFEST) as { oclif: { hooks: Record<string, string> } };
  const handler = requireOwn(oclif.hooks[RUNNERS_HOOK]) as { default: () => Runner[] };
  return handler.default();
}

const named = (runner: Runner): Runner => ({
  name: runner.name,
  recognises: () => true,
  read: (files) => runner.read({ ...files, isRunnerNamed: true }),
});

/** A project's own plugins are asked first. */
export async function runnerFor(
  files: Files,
  wanted: string | YamlValue | undefined,
  plugins: YamlValue[],
): Promise<Runner> {
  const name = typeof wanted === 'object' ? wanted.text : wanted;
  const added = await Promise.all(plugins.map((plugin) => runnersOf(plugin, files.root)));
  const runners = [...added.flat(), ...builtInRunners(), PLAIN];
  const runner = runners.find((each) => (name === undefined ? each.recognises(files) : each.name === name));
  if (runner) return name === undefined ? runner : named(runner);
  const names = runners.map((each) => each.name);
  const advice = didYouMean(name ?? '', names) || `. There are ${names.join(', ')}`;
  throw new InputError(
    `there is no runner called ${name}${advice}`,
    typeof wanted === 'object' ? wanted.location : undefined,
  );
}
