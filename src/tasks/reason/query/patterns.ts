// Splits a formula into flat patterns, of which one matches exactly if it holds.
import { LIMITS } from '../../../base/limits';
import { alive } from '../../../logic/terms/atoms';
import { not } from '../../../logic/terms/boolean';
import { opened } from '../../../logic/terms/rewrite';
import { conjuncts, FALSE, subterms, type Term } from '../../../logic/terms/term';

export interface Pattern {
  variables: Term[];
  /** Labels, relationships, paths, and which elements are the same or differ. */
  atoms: Term[];
  /** About property values only. */
  tests: Term[];
  /** What the graph must lack. */
  absent: Term[];
  /** Set if a part is none of these. */
  obstacle?: string;
}

/** A value, or a test, that reads nothing of the graph but properties. */
export const isAboutValues = (term: Term): boolean =>
  subterms([term]).every(
    ({ op, args }) =>
      /^(true|false|not|and|or|ite|equal|compare|hasType|apply|property|literal|variable|constant)$/.test(op.kind) ||
      (op.kind === 'same' && args[0].sort === 'value'),
  );

export const isDistinctness = ({ op, args }: Term): boolean =>
  op.kind === 'or'
    ? args.every(isDistinctness)
    : op.kind === 'not' && args[0].op.kind === 'same' && args[0].args[0].sort !== 'value';

export function obstacleIn(term: Term): string {
  const choice = subterms([term]).flatMap(({ op }) => (op.kind === 'choice' ? op.choice : []))[0];
  return (
    choice?.approximates ??
    (choice?.name === 'count' ? 'a large count' : 'a value that depends on the rest of the graph')
  );
}

/** With `mayCoincide`, the patterns do not say which elements differ. */
export function patternsOf(formula: Term, variables: readonly Term[] = [], mayCoincide = false): Pattern[] {
  const patterns: Pattern[] = [];
  const isPlain = ({ op, sort }: Term): boolean => op.kind !== 'element' && sort !== 'position';
  const extend = (pattern: Pattern, [part, ...rest]: Term[]): void => {
    if (part === FALSE) return;
    if (!part) return void patterns.push(pattern);
    const adding = (group: 'atoms' | 'tests' | 'absent', term: Term): void =>
      extend({ ...pattern, [group]: [...pattern[group], term] }, rest);
    const { op, args } = part;
    const atom = op.kind === 'not' ? args[0] : part;
    if (isAboutValues(part)) adding('tests', part);
    else if (mayCoincide && isDistinctness(part)) extend(pattern, rest);
    else if (op.kind === 'and') extend(pattern, [...args, ...rest]);
    else if (op.kind === 'or' && patterns.length >= LIMITS.partlyKnown.patterns) {
      patterns.push({ ...pattern, obstacle: 'so many alternatives' });
    } else if (op.kind === 'or') for (const each of args) extend(pattern, [each, ...rest]);
    else if (op.kind === 'exists') {
      const [more, body] = opened(part);
      if (more.every(isPlain)) extend({ ...pattern, variables: [...pattern.variables, ...more] }, [body, ...rest]);
      else patterns.push({ ...pattern, obstacle: 'the items of a list' });
    } else if (!/^(label|edge|alive|reach|same|exists)$/.test(atom.op.kind) || !atom.args.every(isPlain)) {
      patterns.push({ ...pattern, obstacle: obstacleIn(part) });
    } else if (atom.op.kind === 'same' && atom.args[0].sort === 'value') {
      patterns.push({ ...pattern, obstacle: obstacleIn(part) });
    } else if (atom === part || atom.op.kind === 'same') adding('atoms', part);
    // A name always stands for a node.
    else if (atom !== alive(atom.args[0], 0) || atom.free.length > 0) adding('absent', not(part));
  };
  extend({ variables: [...variables], atoms: [], tests: [], absent: [] }, [...conjuncts(formula)]);
  return patterns;
}

/** The ways to make one step of a path. */
export function stepsOf(step: Term): { from: Term; to: Term; patterns: Pattern[] } {
  const [[from, to], body] = opened(step);
  return { from, to, patterns: patternsOf(body, [from, to]) };
}

/** Why a match of the pattern might not stay one as the graph grows; undefined if it does. */
export function obstacleTo({ obstacle, absent, atoms }: Pattern): string | undefined {
  if (obstacle ?? absent.length > 0) return obstacle ?? 'a label or a relationship that must be absent';
  const steps = atoms.flatMap(({ op, args }) => (op.kind === 'reach' ? stepsOf(args[0]).patterns : []));
  return steps.map(obstacleTo).find(Boolean);
}
