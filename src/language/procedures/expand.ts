// Replaces calls of known procedures by the Cypher that they amount to. A call that is left makes its migration unknown.
import type { Snippet } from '../../base/source';
import type { Clause, Query } from '../cypher/ast';
import { keepingAll } from '../cypher/query-forms';
import { constantOf, descendants, findAll, writesData } from '../cypher/walk';
import { type ProcedureWrites, templateFor } from './declared';
import { expandInnerQueries, RUNS_TEXT } from './inner-queries';
import { instantiate, isRefused, type ProcedureCall, TEMPLATES } from './templates';

/** By name, in lower case. */
export type Declarations = ReadonlyMap<string, ProcedureWrites>;

/** Neo4j does not know what a procedure writes, so the clauses after it see only what the rows so far have written. */
function readsWhatItWrites(name: string, later: Clause[]): boolean {
  const untilLastWrite = later.slice(0, later.findLastIndex(writesData) + 1);
  const changesLabels = /labels$/.test(name);
  const changesProperties = /propert|^apoc\.merge/.test(name);
  const createsNodes = /node/.test(name);
  return descendants(untilLastWrite).some((node) => {
    if (node.kind === 'match' || node.kind === 'merge') {
      const paths = node.kind === 'match' ? node.patterns : [node.pattern];
      return (
        changesLabels ||
        changesProperties ||
        createsNodes ||
        paths.some(({ relationships }) => relationships.length > 0)
      );
    }
    return (node.kind === 'hasLabels' && changesLabels) || (node.kind === 'property' && changesProperties);
  });
}

class Expander {
  constructor(
    private readonly source: Snippet,
    private readonly declarations: Declarations,
  ) {}

  query(query: Query, isResultUsed: boolean): Query {
    return { ...query, branches: query.branches.map((branch) => this.clauses(branch, isResultUsed)) };
  }

  private clauses(clauses: Clause[], isResultUsed: boolean): Clause[] {
    const expanded: Clause[] = [];
    for (const [index, clause] of clauses.entries()) {
      const later = clauses.slice(index + 1);
      const isLast = !writesData(later) && !(isResultUsed && later.at(-1)?.kind === 'return');
      const last = clause.kind === 'callProcedure' && isLast ? expandInnerQueries(clause, this.source) : undefined;
      if (last) return [...expanded, ...this.clauses(last, false)];
      if (clause.kind === 'callSubquery') expanded.push({ ...clause, query: this.query(clause.query, true) });
      else expanded.push(...(clause.kind === 'callProcedure' ? this.call(clause, later) : [clause]));
    }
    return expanded;
  }

  private call(call: ProcedureCall, later: Clause[]): Clause[] {
    const name = call.name.toLowerCase();
    const declared = this.declarations.get(name);
    const template = declared
      ? templateFor(declared, call)
      : readsWhatItWrites(name, later) || isRefused(call)
        ? undefined
        : TEMPLATES.get(name);
    if (template === undefined) return [call];
    return [instantiate(template, call), ...(call.where ? [{ ...keepingAll(call), where: call.where }] : [])];
  }
}

export function expandProcedures(query: Query, source: Snippet, declarations: Declarations): Query {
  return findAll(query, 'callProcedure').length === 0 ? query : new Expander(source, declarations).query(query, false);
}

/** What has no model, when a call of this procedure is left. */
export function describeUnexpanded(name: string): string {
  return TEMPLATES.has(name.toLowerCase()) || RUNS_TEXT.test(name)
    ? `this call of ${name}: its arguments are computed or unusual, or the statement goes on to use what it writes`
    : `the procedure ${name}, which may write anything. If it does not, list it under \`procedures\` in graphmig.yaml`;
}

/** apoc.schema.assert with nothing to keep, as a whole statement. */
export function dropsSchema({ branches }: Query): boolean {
  const [call, ...rest] = branches.flat();
  if (call?.kind !== 'callProcedure' || call.name.toLowerCase() !== 'apoc.schema.assert' || writesData(rest)) {
    return false;
  }
  const [indexes, constraints, drops = call.args.length === 2] = call.args.map(constantOf);
  return (
    drops === true && [indexes, constraints].every((kept) => kept === null || (kept instanceof Map && kept.size === 0))
  );
}
