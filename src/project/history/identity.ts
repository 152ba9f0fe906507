// What makes two migrations, rules or schemas the same.
import { digestOf } from '../../base/digest';
import { byObject } from '../../base/remembering';
import { tokensOf } from '../../language/cypher/split';
import { shapeOf } from '../../language/cypher/walk';
import { type Migration, type Rule, type Step, treeOf } from '../../language/model/migration';
import type { Schema } from '../../language/model/schema';

export const ruleIdentity = byObject(({ name, text, body }: Rule) => digestOf([name, text, shapeOf(treeOf(body))]));

function stepShape(step: Step): unknown {
  if (step.kind !== 'if') return shapeOf(treeOf(step));
  return [step.conditions.map(ruleIdentity), step.then.map(stepShape), step.otherwise.map(stepShape)];
}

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

const withoutSpace = (code: string): string => code.replace(/\s/g, '');

/** Without comments, and without white space outside strings. Baselines and histories store digests of this. */
export function essenceOf(text: string): string {
  let essence = '';
  let done = 0;
  for (const { kind, at, end } of tokensOf(text)) {
    essence += withoutSpace(text.slice(done, at));
    if (kind === 'text') essence += text.slice(at, end);
    done = end;
  }
  return essence + withoutSpace(text.slice(done));
}
