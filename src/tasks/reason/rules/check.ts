// `schema check`: can the rules hold, can each label and type occur, and does each rule add anything?
import { InputError } from '../../../base/errors';
import { DEFAULT_TIMEOUT_SECONDS, LIMITS } from '../../../base/limits';
import type { GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import type { Constraint } from '../../../language/model/constraint';
import { type Rule, treeOf } from '../../../language/model/migration';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { ifConclusive } from '../../../language/values/conclusive';
import { inForce } from '../../../project/history/in-force';
import type { Stage } from '../../../project/history/stages';
import { loadProject } from '../../../project/load';
import { bareMigration } from '../../../project/readers/frame';
import { premisesOf } from '../../../prover/problem/premises';
import { withSolver } from '../../../prover/solver/solver';
import { describeWorld } from '../../findings/counterexample';
import { frameStage } from '../../plan/task/compose';
import type { ReasoningOptions } from './entails';
import { claim, type Consequence, follows, IMPOSSIBLE, type Reasoner } from './follows';
import type { SchemaCheckResult, SchemaFinding } from './result';

export interface SchemaCheckOptions extends ReasoningOptions {
  example?: boolean;
  onProgress?(this: void, text: string): void;
}

type AnyRule = Rule | Constraint;

const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

const absence = (label: string): Rule => claim(`${quoted(label)} sub Bottom`);
const stageOf = (rules: AnyRule[]): Stage =>
  frameStage({
    frame: bareMigration(''),
    actions: [],
    invariants: rules.filter((each) => 'body' in each),
    constraints: rules.filter((each): each is Constraint => !('body' in each)),
  });

/** Both side by side. The names stay with the first. */
function together(first: World, second: World): World {
  const world = first.graph.clone(first.bindings);
  const copies = new Map(
    [...second.graph.nodes].map((node) => [node, world.graph.addNode(node.labels, new Map(node.properties))]),
  );
  for (const { type, start, end, properties } of second.graph.relationships) {
    world.graph.addRelationship(
      type,
      copies.get(start) as GraphNode,
      copies.get(end) as GraphNode,
      new Map(properties),
    );
  }
  return world;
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

  private ask(rule: Rule, from: AnyRule[], isAdvice = false): Promise<Consequence> {
    const seconds = isAdvice ? Math.min(LIMITS.advice.secondsOnRules, this.reasoner.seconds) : this.reasoner.seconds;
    return follows(rule, stageOf(from), { ...this.reasoner, seconds }, isAdvice ? 'hasty' : 'full');
  }

  /** Drops halves, and then single rules, for as long as the proof goes through. */
  private async causes(rule: Rule, given: AnyRule[], assumed: string[]): Promise<SchemaFinding['rules']> {
    const isEnough = async (some: AnyRule[]): Promise<boolean> =>
      (await follows(rule, stageOf(some), this.reasoner, 'brief')).verdict === 'entailed';
    const used = given.filter(({ name }) => assumed.includes(name));
    // A rule that names a node says that there is one, even to a proof that was not given the rule.
    let kept = used.length === given.length || (await isEnough(used)) ? used : given;
    for (let size = Math.ceil(kept.length / 2); size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
      for (let at = 0; at < kept.length;) {
        const fewer = kept.toSpliced(at, size);
        if (await isEnough(fewer)) kept = fewer;
        else at += size;
      }
    }
    return kept.map(({ name, location }) => ({ name, location }));
  }

  /** `none` denies what should be possible. Says whether that is not ruled out. */
  private async admits(
    none: Rule,
    kind: SchemaFinding['kind'],
    subject: string | undefined,
    what: string,
  ): Promise<boolean> {
    const found = await this.ask(none, this.rules);
    if (found.verdict === 'refuted') this.examples.push(found.before);
    else if (found.verdict === 'unknown') {
      this.findings.push({
        kind: 'unknown',
        subject,
        rules: [],
        message: `graphmig cannot tell whether there is ${what}: ${found.message}`,
      });
    } else {
      this.findings.push({
        kind,
        subject,
        rules: await this.causes(none, this.rules, found.assumed),
        message: `there can never be ${what}`,
      });
    }
    return found.verdict !== 'entailed';
  }

  private async findRedundant(): Promise<void> {
    // Each is left out for the next, so that all of them can go together.
    let kept = this.rules;
    for (const rule of this.rules.filter((each) => 'body' in each).toReversed()) {
      this.options.onProgress?.(`checking whether ${rule.name} adds anything`);
      const others = kept.filter((each) => each !== rule);
      const found = await this.ask(rule, others, true);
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
    if (!(await this.admits(IMPOSSIBLE, 'contradiction', undefined, 'a graph that keeps the rules'))) {
      return 'inconsistent';
    }
    const { labels, types } = vocabularyIn(this.rules.flatMap((each) => ('body' in each ? [treeOf(each.body)] : [])));
    for (const each of this.rules) if (!('body' in each)) (each.entity === 'node' ? labels : types).push(each.label);
    const isSeen = (name: string, among: 'nodes' | 'relationships'): boolean =>
      this.examples.some(({ graph }) => [...graph[among]].some((each) => each.labels.has(name)));
    for (const label of new Set(labels)) {
      this.options.onProgress?.(`checking the label ${label}`);
      if (!isSeen(label, 'nodes')) {
        await this.admits(absence(label), 'impossible-label', label, `a node with the label ${label}`);
      }
    }
    for (const type of new Set(types)) {
      this.options.onProgress?.(`checking the type ${type}`);
      if (!isSeen(type, 'relationships')) {
        await this.admits(
          claim(`exists ${quoted(type)}.Top sub Bottom`),
          'impossible-type',
          type,
          `a relationship of the type ${type}`,
        );
      }
    }
    const kinds = this.findings.map(({ kind }) => kind);
    if (kinds.includes('impossible-label')) return 'inconsistent';
    await this.findRedundant();
    return kinds.includes('unknown') ? 'unknown' : 'consistent';
  }

  /** The largest that was found, with each other one that adds a label or a type and breaks no rule. */
  get example(): World | undefined {
    const premises = premisesOf(stageOf(this.rules));
    const namesIn = ({ graph }: World): number => new Set(graph.entities.flatMap(({ labels }) => [...labels])).size;
    const [first, ...others] = this.examples.toSorted((a, b) => namesIn(b) - namesIn(a));
    return others.reduce((world, other) => {
      const both = together(world, other);
      return namesIn(both) > namesIn(world) && premises.every((each) => ifConclusive(() => each.holdsIn(both)))
        ? both
        : world;
    }, first);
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
