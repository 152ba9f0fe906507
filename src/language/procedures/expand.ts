// Replaces calls of known procedures by the Cypher that they amount to. A call that is left makes its migration unknown.
import type { Snippet } from '../../base/source';
import type { Clause, Query } from '../cypher/ast';
import { findAll, writesData } from '../cypher/walk';
import { expandDeclared, type ProcedureWrites } from './declared';
import { ANY_CHANGE, readsChanges } from './later-reads';
import { type ProcedureCall, type ProcedureModel, yieldsOf } from './model';
import * as models from './models';
import { withNullChecks } from './null-arguments';

/** By name, in lower case. */
export type Declarations = ReadonlyMap<string, ProcedureWrites>;

const MODELS_BY_NAME = new Map<string, ProcedureModel>(
  Object.values(models).flatMap((model) => model.names.map((name) => [name.toLowerCase(), model] as const)),
);

export function modelOf(name: string): ProcedureModel | undefined {
  const lowerCase = name.toLowerCase();
  return MODELS_BY_NAME.get(lowerCase) ?? MODELS_BY_NAME.get(lowerCase.replace(/\w+$/, '*'));
}

/** Whether the clauses read a property of something that the call does not yield. */
function readsEarlierVariable(later: Clause[], call: ProcedureCall): boolean {
  const yielded = yieldsOf(call).map(({ variable }) => variable);
  return findAll(later, 'property').some(
    ({ subject }) => subject.kind === 'variable' && !yielded.includes(subject.name),
  );
}

class Expander {
  constructor(
    private readonly source: Snippet,
    private readonly declarations: Declarations,
  ) {}

  /** `outer` holds the clauses that follow the subqueries around this one. */
  query(query: Query, isResultUsed: boolean, outer: Clause[] = []): Query {
    return { ...query, branches: query.branches.map((branch) => this.clauses(branch, isResultUsed, outer)) };
  }

  private clauses(clauses: Clause[], isResultUsed: boolean, outer: Clause[] = []): Clause[] {
    const expanded: Clause[] = [];
    for (const [index, clause] of clauses.entries()) {
      const later = clauses.slice(index + 1);
      const ending = clause.kind === 'callProcedure' ? this.ending(clause, later, isResultUsed) : undefined;
      // The text that a procedure runs may call others.
      if (ending && !readsChanges(outer, ANY_CHANGE)) return [...expanded, ...this.clauses(ending, false)];
      expanded.push(...this.clause(clause, [...later, ...outer]));
    }
    return expanded;
  }

  /** The clauses that stand for the call and for all that follows it. */
  private ending(call: ProcedureCall, later: Clause[], isResultUsed: boolean): Clause[] | undefined {
    const model = modelOf(call.name);
    if (!model?.endsStatement) return undefined;
    const isRestNeeded = writesData(later) || (isResultUsed && later.at(-1)?.kind === 'return');
    const clauses = isRestNeeded ? undefined : model.expand(call, { source: this.source, later });
    const mayReadDeleted = findAll(clauses, 'delete').length > 0 && readsEarlierVariable(later, call);
    return mayReadDeleted ? undefined : clauses;
  }

  private clause(clause: Clause, later: Clause[]): Clause[] {
    switch (clause.kind) {
      case 'callProcedure':
        return this.call(clause, later)?.flatMap((each) => this.clause(each, [])) ?? [clause];
      case 'callSubquery':
        return [{ ...clause, query: this.query(clause.query, true, clause.procedure ? [] : later) }];
      // Neo4j allows no call in a FOREACH, and no write in an expression.
      case 'foreach':
      case 'match':
      case 'unwind':
      case 'with':
      case 'return':
      case 'create':
      case 'merge':
      case 'set':
      case 'remove':
      case 'delete':
      case 'loadCsv':
      case 'use':
      case 'finish':
        return [clause];
    }
  }

  private call(call: ProcedureCall, later: Clause[]): Clause[] | undefined {
    const declared = this.declarations.get(call.name.toLowerCase());
    if (declared) return expandDeclared(call, declared);
    const model = modelOf(call.name);
    if (!model || model.endsStatement) return undefined;
    return model.expand(call, { source: this.source, later });
  }
}

export function expandProcedures(query: Query, source: Snippet, declarations: Declarations): Query {
  const hasCalls = findAll(query, 'callProcedure').length > 0;
  const expanded = hasCalls ? new Expander(source, declarations).query(query, false) : query;
  return /apoc/i.test(source.text) ? withNullChecks(expanded) : expanded;
}

/** What has no model, when a call of this procedure is left. */
export function describeUnexpanded(name: string): string {
  return modelOf(name)
    ? `this call of ${name}: its arguments are computed or unusual, or the statement goes on to use what it writes`
    : `the procedure ${name}, which may write anything. If it does not, list it under \`procedures\` in graphmig.yaml`;
}
