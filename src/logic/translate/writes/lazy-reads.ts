// Neo4j knows neither what a procedure writes nor what it reads, so it takes each row through the procedure before the
// clauses in front of that have seen the next. These are the reads, other than searches, that can notice.
import type { Clause, PathPattern } from '../../../language/cypher/ast';
import { patternsOf } from '../../../language/cypher/clause-kinds';
import {
  aggregatesIn,
  descendants,
  findAll,
  isAggregate,
  isClause,
  rewriteTree,
  type SyntaxNode,
} from '../../../language/cypher/walk';
import { anyMeet } from '../../terms/action';
import { symbolsRead } from '../symbolic/footprint';
import { identifyingEntities, type Rows, type Scope } from '../symbolic/rows';
import type { Symbolic } from '../symbolic/symbolic';
import { isCreated, type WriteEvent } from './events';
import type { Writer } from './writer';

/** A clause that has been translated, with the variables before and after it. */
export interface PassedClause {
  clause: Clause;
  scopes: Scope[];
}

const NOTHING = { kind: 'literal', value: null } as const;

/** What a WITH that aggregates still computes row by row, as it passes its groups on. */
export function afterWaiting({ clause, scopes }: PassedClause): PassedClause {
  if (clause.kind !== 'with') return { clause, scopes };
  const aggregating = clause.items.filter(({ expression }) => aggregatesIn(expression).length > 0);
  const items = rewriteTree(aggregating, (node) => (isAggregate(node) ? NOTHING : undefined));
  return { clause: { ...clause, items }, scopes };
}

/** The variable whose own labels or properties this part of a tree reads, if that is all that it does. */
function subjectOf(node: SyntaxNode): string | undefined {
  let subject: SyntaxNode | undefined;
  if (node.kind === 'call' && ['labels', 'keys', 'properties'].includes(node.name)) subject = node.args[0];
  if (node.kind === 'property' || node.kind === 'hasLabels') subject = node.subject;
  return subject?.kind === 'variable' ? subject.name : undefined;
}

const isOwnTarget = ({ target }: WriteEvent, rows: Rows): boolean => identifyingEntities(rows).includes(target);

/** What the expressions of a clause read, but for the reads of variables that `isUnaffected`. */
function expressionReads({ clause, scopes }: PassedClause, isUnaffected: (value: Symbolic) => boolean): Set<string> {
  const local = [...findAll(clause, 'iteration'), ...findAll(clause, 'reduce')].map(({ variable }) => variable);
  const isLeftOut = (name: string | undefined): boolean => {
    if (name === undefined || local.includes(name)) return false;
    const values = scopes.flatMap((scope) => scope.get(name) ?? []);
    return values.length > 0 && values.every(isUnaffected);
  };
  const rest = rewriteTree(clause, (node) => {
    // A procedure that only reads gives any rows, and searches are judged apart.
    if (node.kind === 'callProcedure') return [node.where];
    if (node.kind === 'node' || node.kind === 'relationship') return [node.properties, node.where];
    if (node.kind === 'path') return [node.nodes, node.relationships];
    return isLeftOut(subjectOf(node)) ? NOTHING : undefined;
  });
  // What is left of CREATE and MERGE has no patterns, which `symbolsRead` would look for.
  return symbolsRead(
    rewriteTree(rest, (node) => (node.kind === 'create' || node.kind === 'merge' ? Object.values(node) : undefined)),
  );
}

const mergedPatterns = (tree: unknown): PathPattern[] => findAll(tree, 'merge').map(({ pattern }) => pattern);

const isMerge = (event: WriteEvent): boolean => event.kind === 'create' && event.mergedKeys !== undefined;

/** Whether the clauses in front of a procedure may read, for one row, what it has written for another. */
export function laterRowsRead(event: WriteEvent, passed: PassedClause[], rows: Rows, writer: Writer): boolean {
  const written = writer.written(event.before, event.after);
  const merged = mergedPatterns(passed.map(({ clause }) => clause));
  if (!isMerge(event) && anyMeet(symbolsRead(merged), written)) return true;
  if ((event.kind !== 'label' && event.kind !== 'properties') || isCreated(event.target)) return false;
  const isOwn = isOwnTarget(event, rows);
  const isUnaffected = (value: Symbolic): boolean =>
    value.kind === 'entity'
      ? value.term.sort !== event.target.sort || (isOwn && value.term === event.target)
      : value.kind === 'map' || value.kind === 'snapshot' || (value.kind === 'value' && value.content !== 'any');
  return passed.some((each) => anyMeet(expressionReads(each, isUnaffected), written));
}

/**
 * Whether the procedure may read what a clause in front of it has yet to write for a later row. Of two MERGEs, either
 * may come first anyway.
 */
export function procedureReads(event: WriteEvent, clause: Clause, rows: Rows, writer: Writer): boolean {
  const written = writer.written(event.before, event.after);
  const clauses = descendants(clause).filter(isClause);
  const searching = isMerge(event) ? clauses.filter(({ kind }) => kind !== 'merge') : clauses;
  if (anyMeet(symbolsRead(searching.flatMap((each) => patternsOf(each).sought)), written)) return true;
  const changesOld = (event.kind === 'label' || event.kind === 'properties') && !isCreated(event.target);
  return changesOld && !isOwnTarget(event, rows) && anyMeet(symbolsRead(clause), written);
}
