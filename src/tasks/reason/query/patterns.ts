// Splits a formula into flat patterns, of which one matches exactly if it holds.
import { LIMITS } from '../../../base/limits';
import { not } from '../../../logic/terms/boolean';
import { type Conjunction, conjunctionOf, flatten } from '../../../logic/terms/flatten';
import { opened } from '../../../logic/terms/rewrite';
import { type Op, subterms, type Term } from '../../../logic/terms/term';

export interface Pattern {
  variables: readonly Term[];
  /** Labels, relationships, paths, and which elements are the same or differ. */
  atoms: Term[];
  /** About property values only. */
  tests: Term[];
  /** What the graph must lack. */
  absent: Term[];
  /** Set if a part is none of these. */
  obstacle?: string;
}

/** What becomes of a part of a formula. One that is `granted` is left out, and one that is `compound` is taken apart. */
type Role = 'atom' | 'test' | 'absent' | 'granted' | 'compound' | 'obstacle';

const ABOUT_VALUES = new Set<Op['kind']>([
  'true',
  'false',
  'not',
  'and',
  'or',
  'ite',
  'equal',
  'compare',
  'hasType',
  'apply',
  'property',
  'literal',
  'variable',
  'constant',
]);

const ABOUT_SHAPE = new Set<Op['kind']>(['label', 'edge', 'alive', 'reach', 'exists']);

/** Whether it says that two nodes, or two relationships, are one. */
export const isIdentity = ({ op, args }: Term): boolean => op.kind === 'same' && args[0].sort !== 'value';

/** A value, or a test, that reads nothing of the graph but properties. */
export const isAboutValues = (term: Term): boolean =>
  subterms([term]).every((each) => ABOUT_VALUES.has(each.op.kind) || (each.op.kind === 'same' && !isIdentity(each)));

export function isDistinctness({ op, args }: Term): boolean {
  if (op.kind === 'or') return args.every(isDistinctness);
  return op.kind === 'not' && isIdentity(args[0]);
}

/** Neither null nor a position in a list. */
const isPlain = ({ op, sort }: Term): boolean => op.kind !== 'element' && sort !== 'position';

function roleOf(part: Term, mayCoincide: boolean): Role {
  const { op, args } = part;
  if (isAboutValues(part)) return 'test';
  if (mayCoincide && isDistinctness(part)) return 'granted';
  if (op.kind === 'or') return 'compound';
  if (op.kind === 'exists') return op.variables.every(isPlain) ? 'compound' : 'obstacle';
  const atom = op.kind === 'not' ? args[0] : part;
  if (!atom.args.every(isPlain)) return 'obstacle';
  if (isIdentity(atom)) return 'atom';
  if (!ABOUT_SHAPE.has(atom.op.kind)) return 'obstacle';
  if (atom === part) return 'atom';
  // A name always stands for a node.
  const isAboutName = atom.op.kind === 'alive' && atom.op.time === 0 && atom.free.length === 0;
  return isAboutName ? 'granted' : 'absent';
}

/** Names what keeps a term from being about values only. */
export function obstacleIn(term: Term): string {
  const [choice] = subterms([term]).flatMap(({ op }) => (op.kind === 'choice' ? op.choice : []));
  if (choice?.approximates !== undefined) return choice.approximates;
  return choice?.name === 'count' ? 'a large count' : 'a value that depends on the rest of the graph';
}

/** It ends at the first obstacle. */
function patternOf({ variables, parts }: Conjunction, mayCoincide: boolean): Pattern {
  const pattern: Pattern = { variables, atoms: [], tests: [], absent: [] };
  for (const part of parts) {
    switch (roleOf(part, mayCoincide)) {
      case 'atom':
        pattern.atoms.push(part);
        break;
      case 'test':
        pattern.tests.push(part);
        break;
      case 'absent':
        pattern.absent.push(not(part));
        break;
      case 'granted':
        break;
      case 'compound':
        return { ...pattern, obstacle: 'so many alternatives' };
      case 'obstacle':
        return { ...pattern, obstacle: part.op.kind === 'exists' ? 'the items of a list' : obstacleIn(part) };
    }
  }
  return pattern;
}

/** With `mayCoincide`, the patterns do not say which elements differ. */
export function patternsOf(formula: Term, variables: readonly Term[] = [], mayCoincide = false): Pattern[] {
  const conjunctions = flatten(conjunctionOf(variables, formula), {
    choose({ parts }, { finished }) {
      for (const part of parts) {
        const role = roleOf(part, mayCoincide);
        if (role === 'obstacle') return undefined;
        if (role !== 'compound') continue;
        return part.op.kind === 'exists' || finished < LIMITS.partlyKnown.patterns ? part : undefined;
      }
      return undefined;
    },
  });
  return conjunctions.map((each) => patternOf(each, mayCoincide));
}

/** The ways to make one step of a path. */
export function stepPatterns(step: Term): { from: Term; to: Term; patterns: Pattern[] } {
  const [[from, to], body] = opened(step);
  return { from, to, patterns: patternsOf(body, [from, to]) };
}

/** Why a match of the pattern might not stay one as the graph grows; undefined if it does. */
export function obstacleTo({ obstacle, absent, atoms }: Pattern): string | undefined {
  if (obstacle !== undefined) return obstacle;
  if (absent.length > 0) return 'a label or a relationship that must be absent';
  const steps = atoms.flatMap(({ op, args }) => (op.kind === 'reach' ? stepPatterns(args[0]).patterns : []));
  return steps.map(obstacleTo).find(Boolean);
}
