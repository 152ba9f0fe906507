// `schema check`: can the rules hold, can each label and type occur, and does each rule add anything?
import { InputError } from '../../../base/errors';
import { DEFAULT_TIMEOUT_SECONDS, LIMITS } from '../../../base/limits';
import type { World } from '../../../interpreter/world';
import type { Constraint } from '../../../language/model/constraint';
import { type Rule, treeOf } from '../../../language/model/migration';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { frameStage } from '../../../project/history/frame-stage';
import { inForce } from '../../../project/history/in-force';
import type { Stage } from '../../../project/history/stages';
import { loadProject } from '../../../project/load';
import { bareMigration } from '../../../project/readers/frame';
import { premisesOf } from '../../../prover/problem/premises';
import { withSolver } from '../../../prover/solver/solver';
import { describeWorld } from '../../findings/counterexample';
import type { ReasoningOptions } from './entails';
import { claim, type Consequence, follows, IMPOSSIBLE, type Reasoner } from './follows';
import type { SchemaCheckResult, SchemaFinding } from './result';
import { richestExample } from './richest-example';

export interface SchemaCheckOptions extends ReasoningOptions {
  example?: boolean;
  onProgress?(this: void, text: string): void;
}

type AnyRule = Rule | Constraint;

const isInvariant = (rule: AnyRule): rule is Rule => 'body' in rule;

/** Something that the rules ought to allow. */
interface Possibility {
  /** That there is no such thing. */
  denial: Rule;
  /** Of the finding, if the denial follows. */
  kind: SchemaFinding['kind'];
  subject?: string;
  /** Follows "there is". */
  what: string;
}

const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

const absence = (label: string): Rule => claim(`${quoted(label)} sub Bottom`);
const stageOf = (rules: AnyRule[]): Stage =>
  frameStage({
    frame: bareMigration(''),
    actions: [],
    invariants: rules.filter((each) => 'body' in each),
    constraints: rules.filter((each): each is Constraint => !('body' in each)),
  });

const ANY_GRAPH: Possibility = { denial: IMPOSSIBLE, kind: 'contradiction', what: 'a graph that keeps the rules' };

const nodeWith = (label: string): Possibility => ({
  denial: absence(label),
  kind: 'impossible-label',
  subject: label,
  what: `a node with the label ${label}`,
});

const relationshipOf = (type: string): Possibility => ({
  denial: claim(`exists ${quoted(type)}.Top sub Bottom`),
  kind: 'impossible-type',
  subject: type,
  what: `a relationship of the type ${type}`,
});

function namesIn(rules: AnyRule[]): { labels: Set<string>; types: Set<string> } {
  const vocabulary = vocabularyIn(rules.filter(isInvariant).map(({ body }) => treeOf(body)));
  const labels = new Set(vocabulary.labels);
  const types = new Set(vocabulary.types);
  for (const rule of rules) {
    if (isInvariant(rule)) continue;
    if (rule.entity === 'node') labels.add(rule.label);
    else types.add(rule.label);
  }
  return { labels, types };
}

/** Half the total, a quarter, and so on down to one. */
function halvings(total: number): number[] {
  const half = Math.ceil(total / 2);
  if (half === 0) return [];
  return half === 1 ? [1] : [half, ...halvings(half)];
}

class SchemaCheck {
  readonly findings: SchemaFinding[] = [];
  /** Graphs that keep every rule. */
  private readonly examples: World[] = [];

  constructor(
    private readonly rules: AnyRule[],
    private readonly reasoner: Reasoner,
    private readonly options: SchemaCheckOptions,
  ) {}

  /** For a question that only adds advice. */
  private askBriefly(rule: Rule, from: AnyRule[]): Promise<Consequence> {
    const seconds = Math.min(LIMITS.advice.secondsOnRules, this.reasoner.seconds);
    return follows(rule, stageOf(from), { ...this.reasoner, seconds }, 'hasty');
  }

  /** Drops halves, and then single rules, for as long as the proof goes through. */
  private async causes(rule: Rule, given: AnyRule[], assumed: string[]): Promise<SchemaFinding['rules']> {
    const isEnough = async (some: AnyRule[]): Promise<boolean> =>
      (await follows(rule, stageOf(some), this.reasoner, 'brief')).verdict === 'entailed';
    const used = given.filter(({ name }) => assumed.includes(name));
    // A rule that names a node says that there is one, even to a proof that was not given the rule.
    let kept = used.length === given.length || (await isEnough(used)) ? used : given;
    for (const size of halvings(kept.length)) {
      let at = 0;
      while (at < kept.length) {
        const fewer = kept.toSpliced(at, size);
        if (await isEnough(fewer)) kept = fewer;
        else at += size;
      }
    }
    return kept.map(({ name, location }) => ({ name, location }));
  }

  /** Says whether it is not ruled out. */
  private async admits({ denial, kind, subject, what }: Possibility): Promise<boolean> {
    const found = await follows(denial, stageOf(this.rules), this.reasoner);
    switch (found.verdict) {
      case 'refuted':
        this.examples.push(found.before);
        return true;
      case 'unknown': {
        const message = `graphmig cannot tell whether there is ${what}: ${found.message}`;
        this.findings.push({ kind: 'unknown', subject, rules: [], message });
        return true;
      }
      case 'entailed': {
        const rules = await this.causes(denial, this.rules, found.assumed);
        this.findings.push({ kind, subject, rules, message: `there can never be ${what}` });
        return false;
      }
    }
  }

  private isInExample(name: string, among: 'nodes' | 'relationships'): boolean {
    return this.examples.some(({ graph }) => [...graph[among]].some((each) => each.labels.has(name)));
  }

  private async findImpossibleNames(): Promise<void> {
    const { labels, types } = namesIn(this.rules);
    for (const label of labels) {
      this.options.onProgress?.(`checking the label ${label}`);
      if (!this.isInExample(label, 'nodes')) await this.admits(nodeWith(label));
    }
    for (const type of types) {
      this.options.onProgress?.(`checking the type ${type}`);
      if (!this.isInExample(type, 'relationships')) await this.admits(relationshipOf(type));
    }
  }

  private async findRedundant(): Promise<void> {
    // Each is left out for the next, so that all of them can go together.
    let kept = this.rules;
    for (const rule of this.rules.filter(isInvariant).toReversed()) {
      this.options.onProgress?.(`checking whether ${rule.name} adds anything`);
      const others = kept.filter((each) => each !== rule);
      const found = await this.askBriefly(rule, others);
      if (found.verdict !== 'entailed') continue;
      const rules = await this.causes(rule, others, found.assumed);
      this.findings.push({
        kind: 'redundant',
        subject: rule.name,
        rules,
        message: `${rule.name} ${rules.length > 0 ? 'follows from the others' : 'holds on every graph'}`,
      });
      kept = others;
    }
  }

  async verdict(): Promise<SchemaCheckResult['verdict']> {
    if (!(await this.admits(ANY_GRAPH))) return 'inconsistent';
    await this.findImpossibleNames();
    const kinds = this.findings.map(({ kind }) => kind);
    if (kinds.includes('impossible-label')) return 'inconsistent';
    await this.findRedundant();
    return kinds.includes('unknown') ? 'unknown' : 'consistent';
  }

  get example(): World | undefined {
    return richestExample(this.examples, premisesOf(stageOf(this.rules)));
  }
}

export async function checkSchema(path = '.', options: SchemaCheckOptions = {}): Promise<SchemaCheckResult> {
  const project = await loadProject(path, { ...options, mayBeEmpty: true, baseline: false });
  const { constraints, invariants } = inForce(project, options);
  const rules = [...constraints.filter(({ uncertain }) => !uncertain), ...invariants];
  if (rules.length === 0) throw new InputError('there are no rules to check. `graphmig schema infer` proposes some');
  const seconds = options.timeoutSeconds ?? project.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS;
  return withSolver(options.solver, async (solver) => {
    const check = new SchemaCheck(rules, { solver, seconds, sources: project.sources }, options);
    const verdict = await check.verdict();
    const example = options.example ? check.example : undefined;
    return {
      formatVersion: 1,
      verdict,
      rules: rules.length,
      findings: check.findings,
      example: example && describeWorld(example),
    };
  });
}
