// A plan as an ordinary YAML migration.
import { stringify } from 'yaml';
import { InputError } from '../../base/errors';
import { tokensOf } from '../../language/cypher/split';
import { findAll } from '../../language/cypher/walk';
import type { Individual } from '../../language/dl/ast';
import { individualsIn } from '../../language/dl/names';
import { type Migration, type Rule, type Step, treeOf } from '../../language/model/migration';
import { printName, printValue } from '../../language/values/print';
import type { ValueMap } from '../../language/values/value';
import { StepCompiler } from '../../neo4j/queries/steps';
import { type Argument, argumentsByName, asPattern, type PlanStep, typeText } from './task/file';
import { planned } from './task/outcome';
import type { Task } from './task/task';

const PARAMETER = /\$(`(?:[^`]|``)*`|[\p{L}\p{N}_]+)/gu;

const withoutBackticks = (name: string): string => name.replace(/^`(.*)`$/s, '$1').replaceAll('``', '`');
const inBackticks = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** Leaves strings, quoted names and comments as they are. */
function substituted(text: string, textFor: (parameter: string) => string | undefined): string {
  const quoted = tokensOf(text).filter(({ kind }) => kind !== 'semicolon');
  return text.replace(PARAMETER, (whole, name: string, at: number) => {
    const isQuoted = quoted.some((token) => token.at <= at && at < token.end);
    if (isQuoted) return whole;
    return textFor(withoutBackticks(name)) ?? whole;
  });
}

/** What can stand in the place of a parameter. Undefined for a node that has to be looked up. */
function textOf(arg: Argument): string | undefined {
  switch (arg.kind) {
    case 'parameter':
      return `$${printName(arg.name)}`;
    case 'name':
      return typeof arg.value === 'string' && !arg.isLate ? inBackticks(arg.value) : undefined;
    case 'value':
      // In brackets, a minus cannot join an operator before it.
      return printValue(arg.value).replace(/^-.*/, '($&)');
    case 'pattern':
    case 'new':
      return undefined;
  }
}

/** Marks a new node until the end of the migration, so that later steps can find it. */
const labelOfNew = (number: number): string => `GraphmigNew${number}`;

/** The steps and rules of one action, with its arguments in the place of its parameters. */
class Instance {
  constructor(
    private readonly action: Migration,
    private readonly args: Map<string, Argument>,
    private readonly nameKey: string,
  ) {}

  private readonly textFor = (name: string): string | undefined => {
    const arg = this.args.get(name);
    return arg && textOf(arg);
  };

  /** A predicate that holds only if the variable `node` is the node of this name or parameter. */
  private readonly lookup = (name: string, node: string): string => {
    const arg: Argument | undefined = name.startsWith('$')
      ? this.args.get(name.slice(1))
      : { kind: 'name', value: name };
    if (arg?.kind === 'new') return `${node}:${labelOfNew(arg.number)}`;
    if (arg?.kind !== 'name' && arg?.kind !== 'pattern') {
      throw new InputError(`a migration cannot both take the node ${name} and look others up`);
    }
    const { labels, properties } = asPattern(arg, this.nameKey);
    const tests = [
      ...labels.map((label) => `${node}:${printName(label)}`),
      ...[...properties].map(([key, value]) => `${node}.${printName(key)} = ${printValue(value)}`),
    ];
    return `(${tests.join(' AND ') || 'true'})`;
  };

  /** DL can name a node. Cypher can only be given one, or look it up. */
  private isWritable(trees: object[]): boolean {
    const fitsDl = ({ name, isParameter }: Individual): boolean => !isParameter || this.textFor(name) !== undefined;
    const fitsCypher = ({ name }: { name: string }): boolean => {
      const arg = this.args.get(name);
      return !arg || arg.kind === 'value' || arg.kind === 'parameter';
    };
    return individualsIn(trees).every(fitsDl) && findAll(trees, 'parameter').every(fitsCypher);
  }

  private get compiler(): StepCompiler {
    return new StepCompiler(this.action.parameters, this.lookup);
  }

  rule(rule: Rule): object {
    if (!rule.written || !this.isWritable([treeOf(rule.body)])) {
      return { some: '()', where: substituted(this.compiler.holds([rule]), this.textFor) };
    }
    const fill = (text: string | string[]): string | string[] =>
      Array.isArray(text) ? text : substituted(text, this.textFor);
    return Object.fromEntries(Object.entries(rule.written).map(([key, text]) => [key, fill(text)]));
  }

  steps(steps: Step[]): object[] {
    return steps.flatMap((step) => this.step(step) ?? []);
  }

  private step(step: Step): object | undefined {
    if (step.kind === 'if') {
      const otherwise = this.steps(step.otherwise);
      const branch = { if: step.conditions.map((rule) => this.rule(rule)), then: this.steps(step.then) };
      return otherwise.length > 0 ? { ...branch, else: otherwise } : branch;
    }
    if (this.isWritable([treeOf(step)])) return { [step.kind]: substituted(step.source.text.trim(), this.textFor) };
    const text = this.compiler.statement([step]);
    return text === undefined ? undefined : { cypher: substituted(text, this.textFor) };
  }
}

/** The file's parameters stand for themselves, unless they have `values`. */
function frameArguments({ parameters }: Migration, values: ValueMap | undefined): Map<string, Argument> {
  const args = new Map<string, Argument>();
  for (const name of parameters.keys()) args.set(name, { kind: 'parameter', name });
  for (const [binding, value] of values ?? []) {
    const name = binding.slice('$'.length);
    args.set(name, { kind: parameters.get(name) === 'NODE' ? 'name' : 'value', value });
  }
  return args;
}

/** The steps that create those of the `new` arguments that are not yet among `created`, which they join. */
function creations(args: Argument[], created: Set<number>): object[] {
  const steps: object[] = [];
  for (const arg of args) {
    if (arg.kind !== 'new' || created.has(arg.number)) continue;
    created.add(arg.number);
    steps.push({ create: `(:${labelOfNew(arg.number)})` });
  }
  return steps;
}

const unmarking = (number: number): object => ({
  match: `(n:${labelOfNew(number)})`,
  remove: `n:${labelOfNew(number)}`,
});

/** `values` are those of the file's parameters, if the plan is for just those. */
export function migrationText({ frame, project }: Task, plan: PlanStep[], values?: ValueMap): string {
  const outer = new Instance(frame, frameArguments(frame, values), project.nameKey);
  const created = new Set<number>();
  const requires = frame.requires.map((rule) => outer.rule(rule));
  const steps: object[] = [];
  for (const [index, step] of plan.entries()) {
    const instance = new Instance(step.action, argumentsByName(step), project.nameKey);
    const own = creations(step.args, created);
    const conditions = step.action.requires.map((rule) => instance.rule(rule));
    const body = instance.steps(step.action.steps);
    // Only what is required of the untouched graph can be required of the migration.
    const isAtStart = index === 0 && own.length === 0;
    if (isAtStart) requires.push(...conditions);
    if (isAtStart || conditions.length === 0) own.push(...body);
    else own.push({ if: conditions, then: body });
    const [first, ...rest] = own;
    if (first) steps.push({ description: planned(step).text, ...first }, ...rest);
  }
  const migration: Record<string, unknown> = {};
  if (!values && frame.parameters.size > 0) {
    migration.params = Object.fromEntries([...frame.parameters].map(([name, type]) => [name, typeText(type)]));
  }
  if (requires.length > 0) migration.requires = requires;
  migration.steps = [...steps, ...[...created].map(unmarking)];
  migration.ensures = frame.ensures.map((rule) => outer.rule(rule));
  return stringify(migration, { lineWidth: 0 });
}
