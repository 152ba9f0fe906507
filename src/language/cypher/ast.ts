// The syntax tree of Cypher. `at` and `end` are offsets into the text that was parsed.
import type { ValueOperator } from '../values/operators';
import type { CypherType } from '../values/types';
import type { Value } from '../values/value';

/**
 * Syntax that only some versions of Neo4j accept. Where the tree does not show that one was written, the grammar sets it
 * as the `form` of a node. ../semantics/versions.ts says which versions have it.
 */
export type Form =
  | 'braced-parameter'
  | 'filter-function'
  | 'length-of-list'
  | 'assert-constraint'
  | 'index-on-label'
  | 'btree-index'
  | 'periodic-commit'
  | 'exists-of-property'
  | 'size-of-pattern'
  | 'pattern-as-value'
  | 'octal-without-o'
  | 'colon-alternatives'
  | 'implicit-grouping'
  | 'list-as-condition'
  | 'chained-tests'
  | 'reads-own-pattern'
  | 'require-constraint'
  | 'in-transactions'
  | 'count-subquery'
  | 'on-error'
  | 'relationship-key'
  | 'type-predicate'
  | 'finish'
  | 'concatenation'
  | 'concurrent-transactions'
  | 'scope-clause'
  | 'optional-call'
  | 'dynamic-name'
  | 'more-arguments'
  | 'retry-on-error'
  | 'read-after-write'
  | 'cypher-25';

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Entry = { key: string; value: Expression };

export type Expression =
  | { kind: 'literal'; value: Value }
  | { kind: 'parameter'; name: string; at: number }
  | { kind: 'variable'; name: string; at: number }
  | { kind: 'property'; subject: Expression; key: string }
  | { kind: 'index'; subject: Expression; index: Expression }
  | { kind: 'slice'; subject: Expression; from?: Expression; to?: Expression }
  | { kind: 'list'; items: Expression[] }
  | { kind: 'map'; entries: Entry[] }
  | { kind: 'mapProjection'; subject: Expression; all: boolean; entries: Entry[] }
  | { kind: 'not'; operand: Expression }
  | { kind: 'connective'; operator: 'AND' | 'OR' | 'XOR'; left: Expression; right: Expression }
  | { kind: 'comparison'; operator: Comparison; left: Expression; right: Expression; isBangEquals?: boolean }
  | { kind: 'operator'; operator: ValueOperator; left: Expression; right: Expression }
  | { kind: 'isNull'; operand: Expression }
  | { kind: 'isType'; operand: Expression; type: CypherType }
  | { kind: 'hasLabels'; subject: Expression; labels: LabelExpression }
  /** With a subject, the conditions refer to it as `caseSubject`. */
  | { kind: 'case'; subject?: Expression; branches: { when: Expression; then: Expression }[]; otherwise?: Expression }
  | { kind: 'caseSubject' }
  | Call
  | Iteration
  | { kind: 'reduce'; accumulator: string; initial: Expression; variable: string; list: Expression; step: Expression }
  | Subquery;

/** `name` is in lower case. `count(*)` has no arguments. APOC minds the case, so its calls keep what was `written`. */
export type Call = { kind: 'call'; name: string; args: Expression[]; distinct: boolean; at: number; written?: string };

export type Iteration = {
  kind: 'iteration';
  mode: 'list' | 'all' | 'any' | 'none' | 'single';
  variable: string;
  list: Expression;
  where?: Expression;
  map?: Expression;
};

/** Pattern predicates and comprehensions are subqueries too. A `bare` pattern may not introduce variables. */
export type Subquery = {
  kind: 'subquery';
  mode: 'exists' | 'count' | 'collect';
  query: Query;
  bare?: boolean;
  /** It is the argument of exists(), and so may stand where any Boolean may. */
  isInExists?: boolean;
  isComprehension?: boolean;
};

export type LabelExpression =
  | { kind: 'label'; name: string }
  | { kind: 'anyLabel' }
  | { kind: 'dynamicLabel'; mode: 'all' | 'any'; expression: Expression }
  | { kind: 'notLabel'; operand: LabelExpression }
  | { kind: 'allLabels' | 'someLabel'; operands: LabelExpression[] };

/** How the labels of a pattern are written, if there are several. */
export interface LabelSpelling {
  hasColonAfterBar?: boolean;
  hasColonAsAnd?: boolean;
  hasOperators?: boolean;
}

interface ElementPattern {
  variable?: string;
  labels?: LabelExpression & LabelSpelling;
  properties?: Expression;
  where?: Expression;
  at: number;
}

export interface NodePattern extends ElementPattern {
  kind: 'node';
}

export interface RelationshipPattern extends ElementPattern {
  kind: 'relationship';
  direction: 'right' | 'left' | 'either';
  /** Set for a variable-length pattern; `max` may be Infinity. */
  length?: { min: number; max: number };
  /** In a quantified path pattern, what each hop must start and end at. `where` may speak of them. */
  ends?: [NodePattern, NodePattern];
}

/** `relationships[i]` joins `nodes[i]` and `nodes[i + 1]`, unless the path is `exotic`. */
export interface PathPattern {
  kind: 'path';
  variable?: string;
  nodes: NodePattern[];
  relationships: RelationshipPattern[];
  /** Names a construct that is parsed but has no model; its elements and conditions are only listed. */
  exotic?: string;
  conditions?: Expression[];
}

export type SetItem =
  | { kind: 'setProperty'; target: Expression; key: string; value: Expression }
  | { kind: 'setDynamic'; target: Expression; key: Expression; value: Expression }
  | { kind: 'setAll'; target: Expression; replace: boolean; value: Expression }
  | { kind: 'setLabels'; target: Expression; labels: LabelExpression; present: boolean };

export interface Projection {
  distinct: boolean;
  star: boolean;
  items: { name: string; expression: Expression; aliased: boolean; at: number }[];
  orderBy: { expression: Expression; descending: boolean }[];
  skip?: Expression;
  limit?: Expression;
  where?: Expression;
}

export interface Batching {
  size?: Expression;
  concurrent: boolean;
  /** 'HIDE' is APOC's way: a batch is one statement over its rows, and if it fails the call goes on and succeeds. */
  onError: 'FAIL' | 'CONTINUE' | 'BREAK' | 'HIDE';
  status?: string;
}

/** Set on a subquery that stands for a call of a procedure. */
export interface Expansion {
  procedure?: string;
  /** A failure ends the row's work where it stands, and the statement goes on. */
  hidesErrors?: boolean;
  /** The procedure throws, for this reason, if a row gets through the subquery. */
  throws?: string;
  /** The procedure throws if the subquery writes. */
  mayOnlyRead?: boolean;
}

/** A new kind needs a rule in grammar.peggy. The compiler then points at each pass that must handle it. */
export type Clause = { at: number; end: number } & (
  | {
      kind: 'match';
      optional: boolean;
      patterns: PathPattern[];
      where?: Expression;
      repeatable?: boolean;
      hints?: Hint[];
    }
  | { kind: 'unwind'; list: Expression; variable: string }
  | ({ kind: 'with' | 'return' } & Projection)
  | { kind: 'create'; patterns: PathPattern[] }
  /** `onCreate` and `onMatch` hold one list of items for each ON ... SET. */
  | { kind: 'merge'; pattern: PathPattern; onCreate: SetItem[][]; onMatch: SetItem[][] }
  /** REMOVE is a SET to null, or of labels to absent, whose items are never fused. */
  | { kind: 'set' | 'remove'; items: SetItem[] }
  | { kind: 'delete'; detach: boolean; targets: Expression[] }
  | { kind: 'foreach'; variable: string; list: Expression; body: Clause[] }
  /** `imports` is the list in `CALL (a, b) { ... }`; without one, a leading WITH imports. */
  | ({
      kind: 'callSubquery';
      optional: boolean;
      imports?: string[] | '*';
      query: Query;
      batching?: Batching;
    } & Expansion)
  | {
      kind: 'callProcedure';
      optional: boolean;
      name: string;
      args: Expression[];
      hasNoBrackets?: boolean;
      yields: Yield[] | '*';
      where?: Expression;
    }
  | { kind: 'loadCsv'; headers: boolean; source: Expression; variable: string }
  | { kind: 'use'; graph: string }
  | { kind: 'finish' }
);

/** USING INDEX, SCAN or JOIN. It changes no result, but Neo4j refuses one that it cannot follow. */
export type Hint = { variable: string; label?: string; keys: string[] };
export type Yield = { column: string; variable: string };
export type ClauseOf<Kind extends Clause['kind']> = Clause & { kind: Kind };

/** Several branches are a UNION. */
export interface Query {
  kind: 'query';
  branches: Clause[][];
  distinct: boolean;
}

export type EntityKind = 'node' | 'relationship';

/** What a constraint or index covers. `label` is the relationship type for relationships. */
export interface Coverage {
  entity: EntityKind;
  label: string;
  keys: string[];
}

export interface ConstraintDefinition extends Coverage {
  /** The last three come from graph types, and have no keys: the node, or that end, must have the `enforced` label. */
  requirement: 'unique' | 'key' | 'exists' | 'type' | 'label' | 'source' | 'target';
  type?: CypherType;
  enforced?: string;
  /** It belongs to the element type of its label, and goes when that does. */
  isDependent?: boolean;
}

export type SchemaCommand =
  | { kind: 'createConstraint'; name?: string; ifNotExists: boolean; definition: ConstraintDefinition }
  | { kind: 'dropConstraint'; name?: string; ifExists: boolean; definition?: ConstraintDefinition }
  | { kind: 'createIndex'; name?: string; ifNotExists: boolean; indexType: string; coverage?: Coverage }
  | { kind: 'dropIndex'; name?: string; ifExists: boolean; coverage?: Coverage }
  | {
      kind: 'alterGraphType';
      operation: 'SET' | 'ADD' | 'ALTER' | 'DROP';
      elements: Omit<Coverage, 'keys'>[];
      constraints: { name?: string; definition?: ConstraintDefinition }[];
    }
  /** Drops every constraint and index, as some runners do. */
  | { kind: 'dropSchema' };

/** `database` is the one that USE names. */
export type Statement = { database?: string } & (
  | Query
  | SchemaCommand
  /** SHOW, EXPLAIN, and the administration commands that leave the graph alone. */
  | { kind: 'readOnly'; needsEnterprise?: boolean }
  /** Recognised by its first words, and not modelled. With a `fault`, it stands for input that is wrong. */
  | { kind: 'unmodelled'; what: string; fault?: string }
);
