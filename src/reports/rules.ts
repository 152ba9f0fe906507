// The reports of the commands about the rules themselves.
import type { EntailsResult, GoalResult, SchemaCheckResult, SchemaFinding } from '../tasks/reason/rules/result';
import { counted, joined } from './live';
import { databaseLines } from './plan';
import { graphLines, indent } from './text';
import { MARKS } from './wording';

function goalLines({ verdict, text, message, counterexample }: GoalResult): string[] {
  if (verdict === 'entailed') return [`${MARKS.safe} ${text}`];
  if (!counterexample) return [`${MARKS.unknown} ${text}: ${message}`];
  const after = counterexample.after ? ['after the migration', ...indent(graphLines(counterexample.after))] : [];
  return [`${MARKS.unsafe} ${text} need not hold`, ...indent([...databaseLines(counterexample), ...after])];
}

export function formatEntails({ verdict, goals, isVacuous }: EntailsResult): string {
  const proved = goals.filter((goal) => goal.verdict === 'entailed').length;
  return joined(
    ...goals.map(goalLines),
    isVacuous ? ['! anything follows: no graph fits the rules and `given`, or Neo4j always refuses the migration'] : [],
    [`${verdict}: ${proved} of ${counted(goals.length, 'goal')} proved`],
  );
}

function findingLines({ kind, message, rules }: SchemaFinding): string[] {
  const mark =
    kind === 'unknown' ? MARKS.unknown : kind === 'redundant' || kind === 'impossible-type' ? '!' : MARKS.unsafe;
  return [
    `${mark} ${message}${rules.length > 0 ? ', because of' : ''}`,
    ...indent(rules.map(({ name, location }) => `${name} (${location.file}:${location.line})`)),
  ];
}

export function formatSchemaCheck({ verdict, rules, findings, example }: SchemaCheckResult): string {
  return joined(...findings.map(findingLines), example ? ['every rule holds', ...indent(databaseLines(example))] : [], [
    `${verdict}: ${counted(rules, 'rule')}`,
  ]);
}
