// Gathers the runners that answer on the oclif hook, and picks the one for a project.
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { existsSync } from 'node:fs';
import { InputError } from '../../base/errors';
import { didYouMean } from '../../base/source';
import { type Files, type Runner, RUNNERS_HOOK } from './runner';
import type { YamlValue } from '../text/yaml';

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

/** A project's own plugins are asked first. */
export async function runnerFor(files: Files, name: string | undefined, plugins: YamlValue[]): Promise<Runner> {
  // The built-in plugin is called directly, which spares the library the start-up of oclif.
  const { default: builtIn } = await import('../../../plugins');
  const added = await Promise.all(plugins.map((plugin) => runnersOf(plugin, files.root)));
  const runners = [...added.flat(), ...builtIn(), PLAIN];
  const runner = runners.find((each) => (name === undefined ? each.recognises(files) : each.name === name));
  if (runner) return runner;
  const names = runners.map((each) => each.name);
  throw new InputError(
    `there is no runner called ${name}${didYouMean(name ?? '', names) || `. There are ${names.join(', ')}`}`,
  );
}
