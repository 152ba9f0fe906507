// The output of `explain`.
import { printable } from '../base/printable';
import type { ActionStep, ExplainResult, Precondition } from '../tasks/reason/explain/result';
import { indent } from './text';

function stepLines(step: ActionStep): string[] {
  const place = `line ${step.line}`;
  if (step.kind === 'other') return [`${place} ${step.description}`];
  if (step.kind === 'updates') {
    return step.updates.length === 0
      ? [`${place} writes nothing`]
      : [place, ...indent(step.updates.map(({ text }) => text))];
  }
  return [
    `${place}: if ${step.conditions.map(({ text }) => (step.conditions.length > 1 ? `(${text})` : text)).join(' && ')}`,
    ...indent(step.then.flatMap(stepLines)),
    ...(step.else.length > 0 ? ['else', ...indent(step.else.flatMap(stepLines))] : []),
  ];
}

const purposeOf = ({ kind, rule }: Precondition): string =>
  `${{ violation: 'to keep', abort: 'not to fail on', doubt: 'to stay clear of' }[kind]} ${rule}`;

const COMPARISONS = {
  tractable: 'Over a dense order, `query` has a question that is polynomial in the size of the graph.',
  hard: 'Over a dense order, some rules make a query with these comparisons coNP-complete.',
  'not-covered': 'The theorem says nothing of it. The rows that `query` gives are certain all the same.',
};

export function formatExplanation(result: ExplainResult): string {
  const { constraints, action, precondition, untouched, definitions, fragment, comparisons } = result;
  const section = (title: string, lines: string[]): string =>
    [title, ...indent(lines.length > 0 ? lines : ['none'])].join('\n');
  const head = [
    result.file,
    section(
      'Constraints',
      constraints.flatMap(({ name, text }) => [name, `  ${text}`]),
    ),
  ];
  if (comparisons) {
    const title = `Comparisons: ${comparisons.class} (Lemos 2019, theorem 6.3.1), because ${comparisons.because}`;
    return printable([...head, section(title, [COMPARISONS[comparisons.class]])].join('\n\n'));
  }
  const sections = [
    ...head,
    section('Action', action.flatMap(stepLines)),
    section('Weakest precondition', [
      ...precondition.flatMap((each) => [purposeOf(each), `  ${each.text}`]),
      ...(untouched.length > 0 ? [`as they are: ${untouched.join(', ')}`] : []),
    ]),
    ...(definitions.length > 0 ? [section('Where', definitions)] : []),
    section(`Fragment: ${fragment.name}${fragment.because ? `, because ${fragment.because}` : ''}`, [
      fragment.guarantee,
    ]),
  ];
  return printable(sections.join('\n\n'));
}

/** One SMT-LIB script. Each of its checks answers `unsat` if that part of the precondition is proved. */
export function formatSmt({ precondition }: ExplainResult): string {
  const scripts = precondition.map(
    (each) => `; ${printable(purposeOf(each)).replace(/\s/g, ' ')}\n${each.smt}\n(check-sat)\n(reset)`,
  );
  return scripts.join('\n\n') || '; There is nothing to prove.';
}
