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

class Progression {
  readonly facts = new Facts();
  private readonly updater = new Updater(this.facts);

  constructor(private readonly parameters: Migration['parameters']) {}

  allOf(rules: Rule[]): Term {
    return allOf(
      rules.map(({ body, location }) => {
        const formula = body.kind === 'dl' ? body.formula : asFormula(translateRule(body, this.parameters, 0));
        if (formula) return this.facts.of(formula);
        throw new InputError(`progress needs rules that description logic can state. ${INSTEAD}`, location);
      }),
    );
  }

  private afterStep(known: Term, step: Step): Term {
    if (known === FALSE) return known;
    if (step.kind === 'if') {
      return this.updater.branch(
        known,
        this.allOf(step.conditions),
        (facts) => this.after(facts, step.then),
        (facts) => this.after(facts, step.otherwise),
      );
    }
    const refuse = (why: string): never => {
      throw new InputError(
        `progress follows changes to the labels and relationships of named nodes, and this step ${why}. ${INSTEAD}`,
        step.source.locate(0),
      );
    };
    if (step.kind === 'cypher' && (isSchemaCommand(step.statement) || step.statement.kind === 'readOnly')) return known;
    const facts = conjuncts(known).flatMap((part) => this.facts.meaningOf(part) ?? []);
    const actions = step.kind === 'dl' ? [step.action] : actionsOf(step, facts, this.parameters);
    const changes = (actions ?? refuse('does more, or can reach other nodes')).flatMap(
      (action) => changesOf(action, this.facts) ?? refuse('can reach nodes that have no name'),
    );
    return this.updater.after(known, changes);
  }

  after(known: Term, steps: Step[]): Term {
    return steps.reduce((facts, step) => this.afterStep(facts, step), known);
  }

  afterMigration(known: Term, { file, requires, steps, mayBeSkipped }: Migration): Term {
    try {
      const after = this.after(settled(and(known, this.allOf(requires))), steps);
      return mayBeSkipped ? either(after, known) : after;
    } catch (error) {
      if (!(error instanceof TooLarge) && !isStackOverflow(error)) throw error;
      throw new InputError(`what is known after ${file} has too many cases to write out. ${INSTEAD}`);
    }
  }
}

async function migrationAt(path: string, { cwd, runner }: ProgressOptions): Promise<Migration[]> {
  const { errors, selected, migrations } = await loadProject(path, { cwd, runner, baseline: false });
  if (!selected) throw new InputError(`--after takes one migration, such as ${migrations[0].file}. Repeat it for more`);
  if (errors.length > 0) throw errors[0];
  return migrations.filter(({ file }) => file === selected.file);
}

function textOf(given: ProgressResult['given'], parameters: Migration['parameters']): string {
  const params = [...parameters].map(
    ([name, type]) => `  ${JSON.stringify(name)}: ${JSON.stringify(type === 'NODE' ? type : printType(type))}`,
  );
  const facts = given.map(({ dl }) => `  - dl: ${JSON.stringify(dl)}`);
  const lines = [
    HEADER,
    ...(params.length > 0 ? ['params:', ...params] : []),
    facts.length > 0 ? 'given:' : 'given: []',
  ];
  return `${[...lines, ...facts].join('\n')}\n`;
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
  for (const each of [options.after].flat()) migrations.push(...(await migrationAt(each, options)));
  const { parameters } = migrations.reduce((a, b) => ({ ...a, parameters: withParametersOf(a, b) }), frame);
  const progression = new Progression(parameters);
  const known = migrations.reduce(
    (facts, migration) => progression.afterMigration(facts, migration),
    progression.allOf(frame.requires),
  );
  const given = conjuncts(settled(known)).map((fact) => ({ dl: printDl(progression.facts.asFormula(fact)) }));
  const result: ProgressResult = { formatVersion: 1, given, text: textOf(given, parameters) };
  if (options.output === undefined || options.output === '-') return result;
  const output = resolve(cwd, options.output);
  if (!options.force && existsSync(output) && !files.read(output).text.startsWith(HEADER)) {
    throw new InputError(`${options.output} is there already. Name another with --output, or replace it with --force`);
  }
  writeWhole(output, result.text);
  return { ...result, file: files.shown(output) };
}
