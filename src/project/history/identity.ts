// What makes two migrations, rules or schemas the same.
import { digestOf } from '../../base/digest';
import { byObject } from '../../base/remembering';
import { tokensOf } from '../../language/cypher/split';
import { shapeOf } from '../../language/cypher/walk';
import { type Migration, type Rule, type Step, treeOf } from '../../language/model/migration';
import type { Schema } from '../../language/model/schema';

export const ruleIdentity = byObject(({ name, text, body }: Rule) => digestOf([name, text, shapeOf(treeOf(body))]));

const stepShape = (step: Step): unknown =>
  step.kind === 'if'
    ? [step.conditions.map(ruleIdentity), step.then.map(stepShape), step.otherwise.map(stepShape)]
    : shapeOf(treeOf(step));

/** Comments and layout make no difference. It holds for one build of graphmig, whose syntax trees it rests on. */
export const migrationIdentity = byObject(({ steps, requires, ensures, parameters, format, mayBeSkipped }: Migration) =>
  digestOf([
    steps.map(stepShape),
    [requires, ensures].map((rules) => rules.map(ruleIdentity)),
    [...parameters],
    format,
    mayBeSkipped,
  ]),
);

/** The schema's other fields matter only through what a timeline makes of a DROP, which the cache adds. */
export const schemaIdentity = byObject(({ constraints, indexes }: Schema) => digestOf([constraints, indexes]));

/** With the place, which findings report. */
export const placedRuleIdentity = byObject((rule: Rule) => digestOf([ruleIdentity(rule), rule.location]));

/** Without comments, and without white space outside strings. Baselines and histories store digests of this. */
export function essenceOf(text: string): string {
  let essence = '';
  let done = 0;
  for (const { kind, at, end } of [...tokensOf(text), { kind: '', at: text.length, end: 0 }]) {
    essence += text.slice(done, at).replace(/\s/g, '') + (kind === 'text' ? text.slice(at, end) : '');
    done = end;
  }
  return essence;
}
