// Unlike Cypher's functions, many of APOC's throw on null. A clause that calls one gets a check in front of it.
import type { Call, Clause, Expression, Query, SetItem } from '../cypher/ast';
import { keepingAll, single } from '../cypher/query-forms';
import { aggregatesIn, descendants, findAll, isRowWise, writeGroups } from '../cypher/walk';
import { subquery } from './generated';
import type { ProcedureCall } from './model';

/** Found by giving each function of APOC 5.26 a null in each place. */
const BY_POSITIONS: { positions: number[]; names: string }[] = [
  {
    positions: [0],
    names: `coll.sortMulti convert.toSortedJsonMap date.convert date.toYears map.flatten map.fromLists map.fromNodes map.fromPairs
    map.fromValues map.groupBy map.groupByMulti map.mergeList map.removeKey map.setLists map.sortedProperties map.unflatten
    map.updateTree node.degree node.degree.in node.degree.out node.relationship.exists nodes.isDense temporal.format
    text.base64Decode text.base64Encode text.base64UrlDecode text.base64UrlEncode text.byteCount text.bytes text.camelCase
    text.capitalize text.capitalizeAll text.decapitalizeAll text.random text.snakeCase text.toUpperCase text.upperCamelCase
    text.urldecode text.urlencode util.compress util.decompress util.md5 util.sha1 util.sha256 util.sha384 util.sha512`,
  },
  {
    positions: [1],
    names: `coll.combinations coll.fill coll.insert coll.insertAll coll.pairWithOffset coll.partition coll.randomItems coll.remove
    coll.set coll.sortMaps map.setPairs map.setValues meta.cypher.isType`,
  },
  {
    positions: [0, 1],
    names: 'convert.getJsonProperty convert.getJsonPropertyMap map.get map.removeKeys text.lpad text.repeat text.rpad',
  },
  { positions: [0, 2], names: 'date.add' },
  { positions: [0, 1, 2], names: 'map.clean' },
];

/** By name, in lower case. */
const THROWS_ON_NULL = new Map(
  BY_POSITIONS.flatMap(({ positions, names }) =>
    names.split(/\s+/).map((name) => [`apoc.${name}`.toLowerCase(), { name: `apoc.${name}`, positions }] as const),
  ),
);

const callsThatThrow = (tree: unknown): Call[] => findAll(tree, 'call').filter(({ name }) => THROWS_ON_NULL.has(name));

const FALSE: Expression = { kind: 'literal', value: false };
const isNull = (operand: Expression): Expression => ({ kind: 'isNull', operand });
const not = (operand: Expression): Expression => ({ kind: 'not', operand });

/** `then`, which is not computed unless `when` is true. */
const provided = (when: Expression, then: Expression): Expression => ({
  kind: 'case',
  branches: [{ when, then }],
  otherwise: FALSE,
});

const anyOf = (tests: Expression[]): Expression => ({
  kind: 'case',
  branches: tests.map((when) => ({ when, then: not(FALSE) })),
  otherwise: FALSE,
});

/** These may leave some of their parts alone. */
const choosesParts = ({ kind }: Expression): boolean =>
  kind === 'call' ||
  kind === 'case' ||
  kind === 'connective' ||
  kind === 'iteration' ||
  kind === 'subquery' ||
  kind === 'reduce';

/** Builds the condition under which one call is reached with a null. */
class NullTest {
  constructor(
    private readonly call: Call,
    private readonly place: Pick<Clause, 'at' | 'end'>,
  ) {}

  in(tree: unknown): Expression {
    const parts = descendants<Expression>(tree, (node) => !choosesParts(node)).filter(choosesParts);
    return anyOf(parts.filter((part) => this.isIn(part)).map((part) => this.inPart(part)));
  }

  private isIn(tree: unknown): boolean {
    return findAll(tree, 'call').includes(this.call);
  }

  private inPart(part: Expression): Expression {
    if (part.kind === 'call') return this.inCall(part);
    if (part.kind === 'case') {
      if (this.isIn(part.subject)) return this.in(part.subject);
      const branches = part.branches.map(({ when, then }) =>
        this.isIn(when) ? { when: not(FALSE), then: this.in(when) } : { when, then: this.in(then) },
      );
      return { ...part, branches, otherwise: this.in(part.otherwise) };
    }
    if (part.kind === 'connective') {
      // Neo4j forgets the failure if the other side settles the result.
      const [own, other] = this.isIn(part.left) ? [part.left, part.right] : [part.right, part.left];
      if (part.operator === 'XOR') return this.in(own);
      const when = part.operator === 'OR' ? other : not(other);
      return { kind: 'case', branches: [{ when, then: FALSE }], otherwise: this.in(own) };
    }
    if (part.kind !== 'iteration') return FALSE;
    if (this.isIn(part.list)) return this.in(part.list);
    const where = this.isIn(part.where) ? this.in(part.where) : provided(part.where ?? not(FALSE), this.in(part.map));
    const items: Clause = { kind: 'unwind', list: part.list, variable: part.variable, ...this.place };
    return { kind: 'subquery', mode: 'exists', query: single([items, { ...keepingAll(this.place), where }]) };
  }

  private inCall(call: Call): Expression {
    const { name, args } = call;
    if (call === this.call) {
      const positions = THROWS_ON_NULL.get(name)?.positions ?? [];
      return anyOf(args.filter((_, position) => positions.includes(position)).map(isNull));
    }
    const position = args.findIndex((arg) => this.isIn(arg));
    const tried = name === 'coalesce' ? args.slice(0, position) : [];
    return tried.reduceRight((then, arg) => provided(isNull(arg), then), this.in(args[position]));
  }
}

interface Evaluated {
  tree: unknown;
  /** Give the rows on which the tree is computed, from those that enter the clause. */
  leading?: Clause[];
}

function checksFor({ tree, leading = [] }: Evaluated, { at, end }: Clause): Clause[] {
  return callsThatThrow(tree).flatMap((call) => {
    const where = new NullTest(call, { at, end }).in(tree);
    // The rows of a group do not exist yet.
    if (aggregatesIn(where).length > 0) return [];
    const name = THROWS_ON_NULL.get(call.name)?.name ?? call.name;
    const blamed: ProcedureCall = { kind: 'callProcedure', optional: false, name, args: [], yields: [], at, end };
    return subquery([...leading, { ...keepingAll(blamed), where }], blamed, { imports: '*', throws: 'is given null' });
  });
}

/** Neo4j computes no value for a target that is null. */
function checkedGroup(items: SetItem[], clause: Clause & { kind: 'set' }): Clause[] {
  const leading = [{ ...keepingAll(clause), where: not(isNull(items[0].target)) }];
  return [...checksFor({ tree: items, leading }, clause), { ...clause, items }];
}

/** The clause, with checks of the calls in it. */
function checkedClause(clause: Clause): Clause[] {
  if (callsThatThrow(clause).length === 0) return [clause];
  const checked = (evaluated: Evaluated): Clause[] => [...checksFor(evaluated, clause), clause];
  if (clause.kind === 'set') {
    return writeGroups(clause).flatMap((items) => checkedGroup(items, { ...clause, kind: 'set' }));
  }
  if (clause.kind === 'with' || clause.kind === 'return') {
    const leading: Clause[] = [{ ...clause, kind: 'with', star: clause.star || isRowWise(clause), where: undefined }];
    return [...checksFor({ tree: clause.items }, clause), ...checked({ tree: clause.where, leading })];
  }
  if (clause.kind === 'match') {
    return checked({ tree: clause.where, leading: [{ ...clause, optional: false, where: undefined }] });
  }
  if (clause.kind === 'unwind') return checked({ tree: clause.list });
  if (clause.kind === 'create') return checked({ tree: clause.patterns });
  if (clause.kind === 'merge') return checked({ tree: clause.pattern });
  if (clause.kind === 'callProcedure') return checked({ tree: clause.args });
  if (clause.kind === 'callSubquery') return [{ ...clause, query: withNullChecks(clause.query) }];
  if (clause.kind !== 'foreach') return [clause];
  return [...checksFor({ tree: clause.list }, clause), { ...clause, body: clause.body.flatMap(checkedClause) }];
}

export function withNullChecks(query: Query): Query {
  return { ...query, branches: query.branches.map((branch) => branch.flatMap(checkedClause)) };
}
