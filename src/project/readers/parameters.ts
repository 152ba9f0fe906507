// Checks that the parameters which rules and steps use are declared.
import { InputError } from '../../base/errors';
import { didYouMean, type Snippet } from '../../base/source';
import { findAll } from '../../language/cypher/walk';
import { individualsIn } from '../../language/dl/names';
import {
  conditionsIn,
  leafSteps,
  type Migration,
  type ParameterType,
  type Rule,
  treeOf,
} from '../../language/model/migration';

interface Use {
  name: string;
  isNode: boolean;
  source: Snippet;
  at: number;
}

function usesIn(parts: (Parameters<typeof treeOf>[0] & { source: Snippet })[]): Use[] {
  return parts.flatMap((part) => {
    const tree = treeOf(part);
    const { source } = part;
    const nodes = individualsIn(tree).filter(({ isParameter }) => isParameter);
    return [...findAll(tree, 'parameter'), ...nodes].map(({ kind, name, at }) => ({
      name,
      at,
      source,
      isNode: kind === 'individual',
    }));
  });
}

export function refuseParameters(rules: Rule[]): void {
  const [use] = usesIn(rules.map(({ body }) => body));
  if (use) {
    throw new InputError(
      `an invariant holds for every migration, so it cannot use $${use.name}`,
      use.source.locate(use.at),
    );
  }
}

const ANY_VALUE: ParameterType = { options: [{ name: 'ANY' }], nullable: false };

/** A Cypher file needs no declarations: a parameter that it does not declare may be any value but null. */
export function completeParameters(migration: Migration): Map<string, ParameterType> {
  const { steps, requires, ensures, format } = migration;
  const parameters = new Map(migration.parameters);
  const inSteps = usesIn(leafSteps(steps));
  for (const { name } of inSteps) {
    if (format === 'cypher' && !parameters.has(name)) parameters.set(name, ANY_VALUE);
  }
  const inRules = usesIn([...requires, ...ensures, ...conditionsIn(steps)].map(({ body }) => body));
  for (const { name, isNode, source, at } of [...inSteps, ...inRules]) {
    const type = parameters.get(name);
    if (!type) {
      throw new InputError(
        `the parameter $${name} is not declared in \`params\`${didYouMean(name, [...parameters.keys()])}`,
        source.locate(at),
      );
    }
    if (isNode && type !== 'NODE') {
      throw new InputError(`$${name} stands for a node here, so its type must be NODE`, source.locate(at));
    }
  }
  return parameters;
}
