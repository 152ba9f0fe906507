// Tells from a query's syntax whether it can matter that its rows go through the clauses one by one.
// Neo4j keeps one clause's reads apart from another's writes, but it lets two clauses' writes overtake each other.
import type { Clause, Query } from '../../language/cypher/ast';
import {
  degreeReads,
  descendants,
  findAll,
  isWriteClause,
  requiredLabels,
  type SyntaxNode,
  writeGroups,
  writesData,
} from '../../language/cypher/walk';

/** Neo4j 5 does not notice that a write which counts a node's relationships reads what other clauses write. */
export function countsWhileWriting(query: Query): boolean {
  if (findAll(query, 'subquery').length === 0) return false;
  const writes = descendants(query).filter((node) => isWriteClause(node) || node.kind === 'foreach');
  return degreeReads(writes).length > 0;
}

/** All the clauses, if none fits. */
function fromFirst(clauses: Clause[], fits: (clause: Clause) => boolean): Clause[] {
  const first = clauses.findIndex(fits);
  return first < 0 ? clauses : clauses.slice(first);
}

/** How many phases the clause counts for. */
function phaseCount(clause: Clause): number {
  switch (clause.kind) {
    case 'set':
    case 'remove':
      return writeGroups(clause).length;
    case 'delete':
      return clause.targets.length;
    case 'callSubquery':
      // The clauses inside may stream.
      return 2;
    case 'match':
    case 'with':
    case 'return':
    case 'unwind':
    case 'create':
    case 'merge':
    case 'foreach':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return 1;
  }
}

/** Whether there are two phases in a row that could run row by row. If not, streaming changes nothing. */
export function hasPhasesToStream({ branches }: Query): boolean {
  return branches.some((clauses) => {
    // The first MATCH clauses find all their rows before anything goes on.
    const afterMatches = fromFirst(clauses, ({ kind }) => kind !== 'match');
    return afterMatches.reduce((phases, clause) => phases + phaseCount(clause), 0) > 1;
  });
}

/** The part that one syntax node, apart from its children, has in a race. A name is `.key`, `:Label` or ANYTHING. */
interface Access {
  writes?: string[];
  reads?: string;
  /** Whatever the others write, it could make Neo4j finish one clause before the next starts. */
  mayForceOrder?: boolean;
}

const ANYTHING = '';

function accessOf(node: SyntaxNode): Access {
  switch (node.kind) {
    case 'setProperty':
      return { writes: [`.${node.key}`] };
    case 'setLabels':
      return { writes: requiredLabels(node.labels).map((label) => `:${label}`) };
    case 'setDynamic':
      return { writes: [ANYTHING] };
    case 'setAll':
      return { writes: [ANYTHING], mayForceOrder: node.value.kind !== 'map' };
    case 'property':
      return { reads: `.${node.key}` };
    case 'callProcedure':
      return { mayForceOrder: isWriteClause(node) };
    case 'create':
    case 'merge':
    case 'delete':
    case 'path':
    case 'hasLabels':
    case 'index':
    case 'call':
    case 'mapProjection':
      return { mayForceOrder: true };
    // These touch the graph only through their children, if at all. First the clauses:
    case 'query':
    case 'match':
    case 'with':
    case 'return':
    case 'unwind':
    case 'set':
    case 'remove':
    case 'foreach':
    case 'callSubquery':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return {};
    // The expressions:
    case 'literal':
    case 'parameter':
    case 'variable':
    case 'slice':
    case 'list':
    case 'map':
    case 'not':
    case 'connective':
    case 'comparison':
    case 'operator':
    case 'isNull':
    case 'isType':
    case 'case':
    case 'caseSubject':
    case 'iteration':
    case 'reduce':
    case 'subquery':
      return {};
    // These stand inside a path, a test of labels or a write of labels, which answers for them.
    case 'node':
    case 'relationship':
    case 'label':
    case 'anyLabel':
    case 'dynamicLabel':
    case 'notLabel':
    case 'allLabels':
    case 'someLabel':
      return {};
  }
}

/**
 * 'certain' if two clauses write the same key or label and nothing could make Neo4j finish one before the other
 * starts; 'possible' if something could.
 */
export function writeRace({ branches }: Query): 'none' | 'possible' | 'certain' {
  const accesses = descendants(fromFirst(branches.flat(), writesData)).map(accessOf);
  const written = accesses.flatMap(({ writes }) => writes ?? []);
  const writesAnything = written.includes(ANYTHING);
  const writesTwice = writesAnything ? written.length > 1 : new Set(written).size < written.length;
  if (!writesTwice) return 'none';
  const readsWritten = ({ reads }: Access): boolean =>
    reads !== undefined && (writesAnything || written.includes(reads));
  return accesses.some((access) => access.mayForceOrder || readsWritten(access)) ? 'possible' : 'certain';
}
