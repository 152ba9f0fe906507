// Which preconditions, tested once at the start of a run, an earlier migration of that run may have made false.
import type { LabelExpression, PathPattern } from '../../language/cypher/ast';
import { descendants, findAll, type SyntaxNode, writesData } from '../../language/cypher/walk';
import {
  type LeafStep,
  leafSteps,
  type Migration,
  type Rule,
  treeOf,
  type Warning,
} from '../../language/model/migration';
import { vocabularyIn } from '../../language/model/vocabulary';

/** These see nothing of an element that the query does not name. */
const BLIND_FUNCTIONS = new Set(
  'count sum min max avg collect size isempty coalesce exists tolower toupper trim tostring tointeger'.split(' '),
);

/** What a precondition can see of the graph. */
interface Sight {
  /** Labels and types. */
  names: string[];
  keys: string[];
  /** It matches nodes, or relationships, whatever their names. */
  anyNode: boolean;
  anyRelationship: boolean;
  /** It reads in a way that the fields above do not tell. */
  everything: boolean;
}

function seesEverything(node: SyntaxNode): boolean {
  if (node.kind === 'call') return !BLIND_FUNCTIONS.has(node.name);
  if (node.kind === 'path') return node.exotic !== undefined;
  if (node.kind === 'relationship') return node.length?.min === 0;
  return ['index', 'mapProjection', 'anyLabel', 'dynamicLabel', 'notLabel', 'callProcedure'].includes(node.kind);
}

function sightOf(tree: object): Sight {
  const { labels, types, keys } = vocabularyIn(tree);
  const paths = findAll(tree, 'path');
  return {
    names: [...labels, ...types],
    keys,
    anyNode: paths.some(({ nodes }) => nodes.length === 1 && !nodes[0].labels),
    anyRelationship: paths.some(({ relationships }) => relationships.some((each) => !each.labels)),
    everything: descendants(tree).some(seesEverything),
  };
}

const isNamedIn = (labels: LabelExpression | undefined, { names }: Sight): boolean =>
  findAll(labels, 'dynamicLabel').length > 0 || findAll(labels, 'label').some(({ name }) => names.includes(name));

function isCreationSeen({ nodes, relationships }: PathPattern, sight: Sight): boolean {
  if (sight.anyNode || (sight.anyRelationship && relationships.length > 0)) return true;
  return [...nodes, ...relationships].some(({ labels }) => isNamedIn(labels, sight));
}

function isWriteSeen(node: SyntaxNode, sight: Sight): boolean {
  switch (node.kind) {
    case 'setProperty':
      return sight.keys.includes(node.key);
    case 'setDynamic':
    case 'setAll':
      return sight.keys.length > 0;
    case 'setLabels':
      return isNamedIn(node.labels, sight);
    case 'create':
      return node.patterns.some((each) => isCreationSeen(each, sight));
    case 'merge':
      return isCreationSeen(node.pattern, sight);
    case 'delete':
      return true;
    case 'call':
    case 'callProcedure':
      return writesData(node);
    default:
      return false;
  }
}

function isStepSeen(step: LeafStep, sight: Sight): boolean {
  if (step.kind === 'dl' || step.statement.kind === 'unmodelled') return true;
  if (!writesData(step.statement)) return false;
  return sight.everything || descendants(step.statement).some((node) => isWriteSeen(node, sight));
}

/** Each comes with the warning that says why the proof does not assume it. */
export function spoiltPreconditions(migration: Migration, earlier: () => Migration[]): Map<Rule, Warning> {
  // Files of one version are alternatives, of which only one runs.
  const isAlternative = ({ version, isUnversioned }: Migration): boolean =>
    version === migration.version && !isUnversioned;
  const spoilt = new Map<Rule, Warning>();
  for (const rule of migration.requires.filter(({ isAskedAtStart }) => isAskedAtStart)) {
    const tree = treeOf(rule.body);
    if (findAll(tree, 'path').length === 0) continue;
    const sight = sightOf(tree);
    const spoiler = earlier().findLast(
      (each) => !isAlternative(each) && leafSteps(each.steps).some((step) => isStepSeen(step, sight)),
    );
    if (!spoiler) continue;
    const message = `this is tested before the first migration of a run, and ${spoiler.file} writes what it reads, so the proof does not assume it`;
    spoilt.set(rule, { kind: 'precondition', message, location: rule.location });
  }
  return spoilt;
}
