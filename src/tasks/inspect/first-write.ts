// A statement that starts from the stored graph can be run as it is up to its first write. Neo4j then meets the errors
// that the real run would, in its conditions and in the values that it is about to store.
import type { Clause, Expression, PathPattern, SetItem } from '../../language/cypher/ast';
import { printExpression } from '../../language/cypher/print';
import { elementsOf, findAll, writeGroups, writesData } from '../../language/cypher/walk';
import type { Step } from '../../language/model/migration';
import { ifConclusive } from '../../language/values/conclusive';
import { mayTouchHistory } from '../../neo4j/history/records';

export interface FirstWrite {
  /** Returns `unstorable`, a count. */
  query: string;
  /** Whether the statement computes no other value to store. */
  isAll: boolean;
}

function valuesInPatterns(paths: PathPattern[]): Expression[] {
  const maps = paths.flatMap(elementsOf).flatMap(({ properties }) => (properties?.kind === 'map' ? properties : []));
  return maps.flatMap(({ entries }) => entries.map(({ value }) => value));
}

/** Those that it computes for each row before it writes anything, and whether they are all. */
function valuesOf(clause: Clause): { values: Expression[]; isAll: boolean } {
  if (clause.kind === 'create') return { values: valuesInPatterns(clause.patterns), isAll: false };
  if (clause.kind === 'merge') return { values: valuesInPatterns([clause.pattern]), isAll: false };
  if (clause.kind !== 'set') return { values: [], isAll: false };
  const [first, ...later] = writeGroups(clause);
  const values = first.flatMap((item) => (item.kind === 'setProperty' ? item.value : []));
  const setsFixedLabels = (item: SetItem): boolean =>
    item.kind === 'setLabels' && findAll(item, 'dynamicLabel').length === 0;
  const isAll = values.length === first.length && later.flat().every(setsFixedLabels);
  return { values, isAll };
}

/** Nothing is computed for a target that is null, so OPTIONAL MATCH is left out. */
const isPlainRead = (clause: Clause): boolean =>
  clause.kind === 'with' || clause.kind === 'unwind' || (clause.kind === 'match' && !clause.optional);

/** Neo4j stores a list of integers and floats as floats. */
const IS_UNSTORABLE = 'NOT (`a value` IS :: PROPERTY VALUE OR `a value` IS :: LIST<INTEGER NOT NULL | FLOAT NOT NULL>)';

/** Undefined if the step is not one plain statement that reads before it writes. */
export function firstWriteOf(step: Step): FirstWrite | undefined {
  if (step.kind !== 'cypher' || step.settings?.size) return undefined;
  const { statement, source } = step;
  if (statement.kind !== 'query' || statement.branches.length > 1) return undefined;
  // The tree of a procedure's call is not its text, and the history's nodes would pass for data.
  if (/\bapoc\./i.test(source.text) || mayTouchHistory([step])) return undefined;
  const [clauses] = statement.branches;
  const index = clauses.findIndex(writesData);
  if (index <= 0 || !clauses.slice(0, index).every(isPlainRead)) return undefined;

  const { values, isAll } = valuesOf(clauses[index]);
  const printed = values.flatMap((value) => ifConclusive(() => printExpression(value)) ?? []);
  const test = `any(\`a value\` IN [${printed.join(', ')}] WHERE ${IS_UNSTORABLE})`;
  return {
    query: `${source.text.slice(0, clauses[index].at)}\nRETURN count(CASE WHEN ${test} THEN 1 END) AS unstorable`,
    isAll: isAll && printed.length === values.length && index === clauses.length - 1,
  };
}
