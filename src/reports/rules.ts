// The reports of the commands about the rules themselves.
import type { EntailsResult, GoalResult, SchemaCheckResult, SchemaFinding } from '../tasks/reason/rules/result';
import { databaseLines, graphLines } from './graph-text';
import { indent, paragraphs } from './layout';
import { counted, fileAndLine, MARKS } from './wording';

function goalLines({ verdict, text, message, counterexample }: GoalResult): string[] {
  if (verdict === 'entailed') return [`${MARKS.safe} ${text}`];
  if (!counterexample) return [`${MARKS.unknown} ${text}: ${message}`];
  const after = counterexample.after ? ['after the migration', ...indent(graphLines(counterexample.after))] : [];
  return [`${MARKS.unsafe} ${text} need not hold`, ...indent([...databaseLines(counterexample), ...after])];
}

export function formatEntails({ verdict, goals, isVacuous }: EntailsResult): string {
  const proved = goals.filter((goal) => goal.verdict === 'entailed').length;
  return paragraphs(
    ...goals.map(goalLines),
    isVacuous ? ['! anything follows: no graph fits the rules and `given`, or Neo4j always refuses the migration'] : [],
    [`${verdict}: ${proved} of ${counted(goals.length, 'goal')} proved`],
  );
}

const FINDING_MARKS: Record<SchemaFinding['kind'], string> = {
  contradiction: MARKS.unsafe,
  'impossible-label': MARKS.unsafe,
  'impossible-type': '!',
  redundant: '!',
  unknown: MARKS.unknown,
};

function findingLines({ kind, message, rules }: SchemaFinding): string[] {
  const head = `${FINDING_MARKS[kind]} ${message}`;
  if (rules.length === 0) return [head];
  return [`${head}, because of`, ...indent(rules.map(({ name, location }) => `${name} (${fileAndLine(location)})`))];
}

export function formatSchemaCheck({ verdict, rules, findings, example }: SchemaCheckResult): string {
  const exampleLines = example ? ['every rule holds', ...indent(databaseLines(example))] : [];
  return paragraphs(...findings.map(findingLines), exampleLines, [`${verdict}: ${counted(rules, 'rule')}`]);
}
