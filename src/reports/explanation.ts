// The output of `explain`.
import { printable } from '../base/printable';
import type { ActionStep, ExplainResult, Logic, Precondition } from '../tasks/reason/explain/result';
import { indent, paragraphs } from './layout';

function conditionText(conditions: Logic[]): string {
  if (conditions.length === 1) return conditions[0].text;
  return conditions.map(({ text }) => `(${text})`).join(' && ');
}

function stepLines(step: ActionStep): string[] {
  const place = `line ${step.line}`;
  switch (step.kind) {
    case 'other':
      return [`${place} ${step.description}`];
    case 'updates':
      if (step.updates.length === 0) return [`${place} writes nothing`];
      return [place, ...indent(step.updates.map(({ text }) => text))];
    case 'if': {
      const then = [`${place}: if ${conditionText(step.conditions)}`, ...indent(step.then.flatMap(stepLines))];
      return step.else.length > 0 ? [...then, 'else', ...indent(step.else.flatMap(stepLines))] : then;
    }
  }
}

const PURPOSES: Record<Precondition['kind'], string> = {
  violation: 'to keep',
  abort: 'not to fail on',
  doubt: 'to stay clear of',
};

const purposeOf = ({ kind, rule }: Precondition): string => `${PURPOSES[kind]} ${rule}`;

const COMPARISONS = {
  tractable: 'Over a dense order, `query` has a question that is polynomial in the size of the graph.',
  hard: 'Over a dense order, some rules make a query with these comparisons coNP-complete.',
  'not-covered': 'The theorem says nothing of it. The rows that `query` gives are certain all the same.',
};

const section = (title: string, lines: string[]): string[] => [title, ...indent(lines.length > 0 ? lines : ['none'])];

function preconditionLines({ precondition, untouched }: ExplainResult): string[] {
  const lines = precondition.flatMap((each) => [purposeOf(each), `  ${each.text}`]);
  if (untouched.length > 0) lines.push(`as they are: ${untouched.join(', ')}`);
  return lines;
}

export function formatExplanation(result: ExplainResult): string {
  const { file, constraints, action, definitions, fragment, comparisons } = result;
  const constraintLines = constraints.flatMap(({ name, text }) => [name, `  ${text}`]);
  const head = [[file], section('Constraints', constraintLines)];
  if (comparisons) {
    const title = `Comparisons: ${comparisons.class} (Lemos 2019, theorem 6.3.1), because ${comparisons.because}`;
    return paragraphs(...head, section(title, [COMPARISONS[comparisons.class]]));
  }
  const because = fragment.because ? `, because ${fragment.because}` : '';
  return paragraphs(
    ...head,
    section('Action', action.flatMap(stepLines)),
    section('Weakest precondition', preconditionLines(result)),
    definitions.length > 0 ? section('Where', definitions) : [],
    section(`Fragment: ${fragment.name}${because}`, [fragment.guarantee]),
  );
}

/** One SMT-LIB script. Each of its checks answers `unsat` if that part of the precondition is proved. */
export function formatSmt({ precondition }: ExplainResult): string {
  const scripts = precondition.map(
    (each) => `; ${printable(purposeOf(each)).replace(/\s/g, ' ')}\n${each.smt}\n(check-sat)\n(reset)`,
  );
  return scripts.join('\n\n') || '; There is nothing to prove.';
}
