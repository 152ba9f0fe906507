// The texts of the two files that `init` writes.
import { LIMITS } from '../../base/limits';
import type { NodePattern } from '../../language/cypher/ast';
import { findAll, requiredLabels } from '../../language/cypher/walk';
import { leafSteps, type Project, treeOf } from '../../language/model/migration';
import { printName } from '../../language/values/print';

/** The first label that the statement gives the node, there or wherever else its variable stands. */
function labelOf(node: NodePattern, allNodes: NodePattern[]): string | undefined {
  const mentions = node.variable ? allNodes.filter(({ variable }) => variable === node.variable) : [node];
  return mentions.flatMap(({ labels }) => requiredLabels(labels)).at(0);
}

/** The relationships of a statement that have a type, a direction and a label at each end. */
function labelledHopsIn(tree: unknown): { type: string; pattern: string }[] {
  const allNodes = findAll(tree, 'node');
  const paths = findAll(tree, 'path').filter(({ exotic }) => !exotic);
  return paths.flatMap(({ nodes, relationships }) => {
    const labels = nodes.map((node) => labelOf(node, allNodes));
    return relationships.flatMap(({ labels: types, direction }, index) => {
      const [type] = requiredLabels(types);
      const ends = labels.slice(index, index + 2);
      const [from, to] = direction === 'left' ? ends.toReversed() : ends;
      if (!type || !from || !to || direction === 'either') return [];
      return { type, pattern: `(:${printName(from)})-[:${printName(type)}]->(:${printName(to)})` };
    });
  });
}

/** Endpoint rules for the relationships that the migrations only ever show between the same two labels. */
function suggestedRules({ migrations }: Project): string[] {
  const patternsByType = new Map<string, Set<string>>();
  for (const step of migrations.flatMap(({ steps }) => leafSteps(steps))) {
    for (const { type, pattern } of labelledHopsIn(treeOf(step))) {
      const patterns = patternsByType.get(type) ?? new Set<string>();
      patternsByType.set(type, patterns.add(pattern));
    }
  }
  const unvarying = [...patternsByType].filter(([, patterns]) => patterns.size === 1);
  return unvarying.slice(0, LIMITS.advice.initSuggestions).map(([type, [pattern]]) => {
    const name = type.toLowerCase().replace(/[^a-z\d]+/g, '-');
    return `${name}-ends: { endpoints: ${JSON.stringify(pattern)} }`;
  });
}

const asFile = (lines: string[]): string => `${lines.join('\n')}\n`;

export function starterRules(project: Project | undefined): string {
  const rules = [
    ...(project ? suggestedRules(project) : []),
    'has-name: { every: "(p:Person)", must: p.name IS NOT NULL }',
    'one-owner: { every: "(d:Document)", must: "COUNT { (d)<-[:OWNS]-() } = 1" }',
  ];
  return asFile([
    '# Rules that Neo4j cannot enforce. graphmig assumes each before a migration, and proves it afterwards.',
    '# Uncomment those that are true of your data. `graphmig schema infer` proposes more from a live database.',
    'invariants:',
    ...rules.map((rule) => `  # ${rule}`),
  ]);
}

/** `migrations` is their folder, as seen from the config. */
export function starterConfig(migrations: string, project: Project | undefined): string {
  return asFile([
    `migrations: ${JSON.stringify(migrations)}`,
    // To name a guess would make faults of all that only this runner refuses.
    ...(project
      ? [
          '# Confirm your runner, to have the files checked as it runs them.',
          `# runner: ${JSON.stringify(project.runner)}`,
        ]
      : []),
    "# Set this to what your runner does with a Cypher file. Unset, it is a known runner's default, or else per-statement.",
    '# transaction: per-migration',
  ]);
}
