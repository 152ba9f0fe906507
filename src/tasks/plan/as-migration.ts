// A plan as an ordinary YAML migration.
import { stringify } from 'yaml';
import { InputError } from '../../base/errors';
import { tokensOf } from '../../language/cypher/split';
import { findAll } from '../../language/cypher/walk';
import { individualsIn } from '../../language/dl/names';
import { type Migration, type Rule, type Step, treeOf } from '../../language/model/migration';
import { printName, printValue } from '../../language/values/print';
import type { ValueMap } from '../../language/values/value';
import { StepCompiler } from '../../neo4j/queries/steps';
import { type Argument, asPattern, type PlanStep, typeText } from './task/file';
import { planned } from './task/outcome';
import type { Task } from './task/task';

/** Leaves strings, quoted names and comments as they are. */
function substituted(text: string, textFor: (parameter: string) => string | undefined): string {
  const quoted = tokensOf(text).filter(({ kind }) => kind !== 'semicolon');
  return text.replace(/\$(`(?:[^`]|``)*`|[\p{L}\p{N}_]+)/gu, (whole, name: string, at: number) => {
    const isQuoted = quoted.some((token) => token.at <= at && at < token.end);
    return (isQuoted ? undefined : textFor(name.replace(/^`(.*)`$/s, '$1').replaceAll('``', '`'))) ?? whole;
  });
}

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
    if (arg?.kind === 'parameter') return `$${printName(arg.name)}`;
    if (arg?.kind === 'name') {
      return typeof arg.value === 'string' && !arg.isLate ? `\`${arg.value.replaceAll('`', '``')}\`` : undefined;
    }
    return arg?.kind === 'value' ? printValue(arg.value).replace(/^-.*/, '($&)') : undefined;
  };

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
    const isNamed = (name: string): boolean => this.textFor(name) !== undefined;
    const inDl = individualsIn(trees).every(({ name, isParameter }) => !isParameter || isNamed(name));
    return (
      inDl &&
      findAll(trees, 'parameter').every(({ name }) => /^(value|parameter)$/.test(this.args.get(name)?.kind ?? 'value'))
    );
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
    return steps.flatMap((step): object[] => {
      if (step.kind === 'if') {
        const otherwise = this.steps(step.otherwise);
        return [
          {
            if: step.conditions.map((rule) => this.rule(rule)),
            then: this.steps(step.then),
            ...(otherwise.length > 0 && { else: otherwise }),
          },
        ];
      }
      if (this.isWritable([treeOf(step)])) return [{ [step.kind]: substituted(step.source.text.trim(), this.textFor) }];
      const text = this.compiler.statement([step]);
      return text === undefined ? [] : [{ cypher: substituted(text, this.textFor) }];
    });
  }
}

/** `values` are those of the file's parameters, if the plan is for just those. */
export function migrationText({ frame, project }: Task, plan: PlanStep[], values?: ValueMap): string {
  const given = [...(values ?? [])].map(([name, value]): [string, Argument] => [
    name.slice(1),
    { kind: frame.parameters.get(name.slice(1)) === 'NODE' ? 'name' : 'value', value },
  ]);
  const own = [...frame.parameters.keys()].map((name): [string, Argument] => [name, { kind: 'parameter', name }]);
  const outer = new Instance(frame, new Map([...own, ...given]), project.nameKey);
  const blanks = new Set<number>();
  const requires = frame.requires.map((rule) => outer.rule(rule));
  const steps = plan.flatMap((step, index) => {
    const { action, args } = step;
    const instance = new Instance(
      action,
      new Map([...action.parameters.keys()].map((name, at) => [name, args[at]])),
      project.nameKey,
    );
    const born = args.flatMap((arg) =>
      arg.kind === 'new' && blanks.size < blanks.add(arg.number).size
        ? [{ create: `(:${labelOfNew(arg.number)})` }]
        : [],
    );
    const conditions = action.requires.map((rule) => instance.rule(rule));
    const body = instance.steps(action.steps);
    const isFirst = index === 0 && born.length === 0;
    if (isFirst) requires.push(...conditions);
    const [first, ...rest] = [
      ...born,
      ...(conditions.length > 0 && !isFirst ? [{ if: conditions, then: body }] : body),
    ];
    return first ? [{ description: planned(step).text, ...first }, ...rest] : [];
  });
  const marks = [...blanks].map((number) => ({
    match: `(n:${labelOfNew(number)})`,
    remove: `n:${labelOfNew(number)}`,
  }));
  const types = [...frame.parameters].map(([name, type]) => [name, typeText(type)]);
  return stringify(
    {
      ...(!values && types.length > 0 && { params: Object.fromEntries(types) as object }),
      ...(requires.length > 0 && { requires }),
      steps: [...steps, ...marks],
      ensures: frame.ensures.map((rule) => outer.rule(rule)),
    },
    { lineWidth: 0 },
  );
}
