// `progress`: all that is known after some migrations, given some facts from before.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, isStackOverflow, TooLarge } from '../../../base/errors';
import { printDl } from '../../../language/dl/print';
import type { Migration, Rule, Step } from '../../../language/model/migration';
import { isSchemaCommand } from '../../../language/model/schema';
import { printType } from '../../../language/values/types';
import { asFormula } from '../../../logic/roll-up/roll-up';
import { allOf, and } from '../../../logic/terms/boolean';
import { conjuncts, FALSE, type Term } from '../../../logic/terms/term';
import { translateRule } from '../../../logic/translate/rule';
import { type LoadOptions, loadProject } from '../../../project/load';
import { readYaml } from '../../../project/readers/config';
import { frameOf, withParametersOf } from '../../../project/readers/frame';
import { FileReader, writeWhole } from '../../../project/text/files';
import { changesOf } from './changes';
import { actionsOf } from './cypher';
import { either, Facts, settled } from './facts';
import { Updater } from './update';

export interface ProgressOptions extends Pick<LoadOptions, 'cwd' | 'runner'> {
  /** The migrations, in the order that they run. */
  after: string | string[];
  output?: string;
  /** Replace the output, even if `progress` did not write it. */
  force?: boolean;
}

/** This is also the JSON, so fields are only ever added. */
export interface ProgressResult {
  formatVersion: 1;
  given: { dl: string }[];
  /** The same as a file. */
  text: string;
  /** Absent if no file was written. */
  file?: string;
}

const HEADER = '# Written by graphmig progress.';
const INSTEAD = 'Ask for one fact at a time with `graphmig entails FILE --after MIGRATION`';

const cannotFollow = ({ source }: Step, why: string): InputError =>
  new InputError(
    `progress follows changes to the labels and relationships of named nodes, and this step ${why}. ${INSTEAD}`,
    source.locate(0),
  );

class Progression {
  readonly facts = new Facts();
  private readonly updater = new Updater(this.facts);

  constructor(private readonly parameters: Migration['parameters']) {}

  private factOf({ body, location }: Rule): Term {
    const formula = body.kind === 'dl' ? body.formula : asFormula(translateRule(body, this.parameters, 0));
    if (!formula) throw new InputError(`progress needs rules that description logic can state. ${INSTEAD}`, location);
    return this.facts.of(formula);
  }

  factsOf(rules: Rule[]): Term {
    return allOf(rules.map((rule) => this.factOf(rule)));
  }

  private afterStep(known: Term, step: Step): Term {
    if (known === FALSE) return known;
    if (step.kind === 'if') {
      return this.updater.branch(
        known,
        this.factsOf(step.conditions),
        (facts) => this.after(facts, step.then),
        (facts) => this.after(facts, step.otherwise),
      );
    }
    if (step.kind === 'cypher' && (isSchemaCommand(step.statement) || step.statement.kind === 'readOnly')) return known;
    const facts = conjuncts(known).flatMap((part) => this.facts.meaningOf(part) ?? []);
    const actions = step.kind === 'dl' ? [step.action] : actionsOf(step, facts, this.parameters);
    if (!actions) throw cannotFollow(step, 'does more, or can reach other nodes');
    const changes = actions.flatMap((action) => {
      const own = changesOf(action, this.facts);
      if (!own) throw cannotFollow(step, 'can reach nodes that have no name');
      return own;
    });
    return this.updater.after(known, changes);
  }

  after(known: Term, steps: Step[]): Term {
    return steps.reduce((facts, step) => this.afterStep(facts, step), known);
  }

  afterMigration(known: Term, { file, requires, steps, mayBeSkipped }: Migration): Term {
    try {
      const after = this.after(settled(and(known, this.factsOf(requires))), steps);
      return mayBeSkipped ? either(after, known) : after;
    } catch (error) {
      if (!(error instanceof TooLarge) && !isStackOverflow(error)) throw error;
      throw new InputError(`what is known after ${file} has too many cases to write out. ${INSTEAD}`);
    }
  }
}

/** A changelog has several. */
async function migrationsIn(path: string, { cwd, runner }: ProgressOptions): Promise<Migration[]> {
  const { errors, selected, migrations } = await loadProject(path, { cwd, runner, baseline: false });
  if (!selected) throw new InputError(`--after takes one migration, such as ${migrations[0].file}. Repeat it for more`);
  if (errors.length > 0) throw errors[0];
  return migrations.filter(({ file }) => file === selected.file);
}

function textOf(given: ProgressResult['given'], parameters: Migration['parameters']): string {
  const params = [...parameters].map(
    ([name, type]) => `  ${JSON.stringify(name)}: ${JSON.stringify(type === 'NODE' ? type : printType(type))}`,
  );
  const lines = [HEADER];
  if (params.length > 0) lines.push('params:', ...params);
  lines.push(given.length > 0 ? 'given:' : 'given: []');
  for (const { dl } of given) lines.push(`  - dl: ${JSON.stringify(dl)}`);
  return `${lines.join('\n')}\n`;
}

function knownAfter(frame: Migration, migrations: Migration[]): ProgressResult {
  let { parameters } = frame;
  for (const migration of migrations) parameters = withParametersOf({ ...frame, parameters }, migration);
  const progression = new Progression(parameters);
  let known = progression.factsOf(frame.requires);
  for (const migration of migrations) known = progression.afterMigration(known, migration);
  const given = conjuncts(settled(known)).map((fact) => ({ dl: printDl(progression.facts.asFormula(fact)) }));
  return { formatVersion: 1, given, text: textOf(given, parameters) };
}

/** `file` has the facts, as its `given`. Throws InputError, also for a migration that it cannot follow exactly. */
export async function progress(file: string, options: ProgressOptions): Promise<ProgressResult> {
  const cwd = resolve(options.cwd ?? '.');
  const files = new FileReader(cwd);
  const path = resolve(cwd, file);
  const root = await readYaml(path, 'claim', files);
  if (root.entries.length === 0) root.fail('the file is empty. If nothing is known, write `given: []`');
  const frame = frameOf(root, files.shown(path));
  const migrations: Migration[] = [];
  for (const each of [options.after].flat()) migrations.push(...(await migrationsIn(each, options)));
  const result = knownAfter(frame, migrations);
  if (options.output === undefined || options.output === '-') return result;
  const output = resolve(cwd, options.output);
  if (!options.force && existsSync(output) && !files.read(output).text.startsWith(HEADER)) {
    throw new InputError(`${options.output} is there already. Name another with --output, or replace it with --force`);
  }
  writeWhole(output, result.text);
  return { ...result, file: files.shown(output) };
}
