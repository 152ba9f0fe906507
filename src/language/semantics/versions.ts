// What only some versions and editions of Neo4j accept, and whether one server does.
import { compareVersions } from '../../base/version';
import type { Form, Statement } from '../cypher/ast';
import { BUILT_INS } from '../cypher/built-ins';
import { descendants, type SyntaxNode } from '../cypher/walk';

/** What the user has said of the server. */
export interface Server {
  version?: string;
  edition?: 'community' | 'enterprise';
}

interface Availability {
  what: string;
  /** The first version that has it, and the first that has it no more. If `since` is the later, it came back. */
  since?: string;
  until?: string;
  instead?: string;
}

const CYPHER_25 = '2025.06';

const FORMS: Record<Form, Availability> = {
  'braced-parameter': { what: 'a parameter in braces', until: '4', instead: '$name' },
  'filter-function': { what: 'filter() and extract()', until: '4', instead: 'a list comprehension' },
  'length-of-list': { what: 'length() of a list or a string', until: '4', instead: 'size()' },
  'assert-constraint': { what: 'CONSTRAINT ON ... ASSERT', until: '5', instead: 'FOR ... REQUIRE, and DROP by name' },
  'index-on-label': { what: 'INDEX ON :Label(key)', until: '5', instead: 'FOR (n:Label) ON n.key, and DROP by name' },
  'btree-index': { what: 'BTREE indexes', until: '5', instead: 'RANGE' },
  'periodic-commit': { what: 'USING PERIODIC COMMIT', until: '5', instead: 'CALL { ... } IN TRANSACTIONS' },
  'exists-of-property': { what: 'exists() of a property', until: '5', instead: 'IS NOT NULL' },
  'size-of-pattern': { what: 'size() of a pattern', until: '5', instead: 'COUNT { ... }' },
  'pattern-as-value': {
    what: 'a pattern as a value',
    until: '5',
    instead: 'EXISTS { ... } or a pattern comprehension',
  },
  'octal-without-o': { what: 'an integer that starts with 0', until: '5', instead: 'no leading 0, or 0o for octal' },
  'colon-alternatives': { what: '`|:` between the types of a named relationship', until: '4', instead: '`|`' },
  'implicit-grouping': {
    what: 'a value beside an aggregate that is not a column itself',
    until: '5',
    instead: 'a WITH that gives it a column first',
  },
  'list-as-condition': { what: 'a list as a condition', until: '5', instead: 'NOT isEmpty(...)' },
  'chained-tests': { what: 'one test right after another', until: '5', instead: 'brackets around the first' },
  'reads-own-pattern': {
    what: 'properties that read the pattern which creates them',
    until: '5',
    instead: 'a SET after it',
  },
  'require-constraint': { what: 'CONSTRAINT FOR ... REQUIRE', since: '4.4', instead: 'ON ... ASSERT' },
  'in-transactions': { what: 'IN TRANSACTIONS', since: '4.4', instead: 'apoc.periodic.iterate' },
  'count-subquery': { what: 'COUNT {}', since: '5', instead: 'size() of a pattern comprehension' },
  'on-error': { what: 'ON ERROR', since: '5.7' },
  'relationship-key': { what: 'uniqueness and key constraints on relationships', since: '5.7' },
  'type-predicate': { what: 'IS ::', since: '5.9' },
  finish: { what: 'FINISH', since: '5.19' },
  concatenation: { what: '||', since: '5.19', instead: '+' },
  'concurrent-transactions': { what: 'IN CONCURRENT TRANSACTIONS', since: '5.21' },
  'scope-clause': { what: 'CALL (variables) { ... }', since: '5.23', instead: 'CALL { WITH variables ... }' },
  'optional-call': { what: 'OPTIONAL CALL', since: '5.24' },
  'dynamic-name': { what: 'a dynamic label, type or key', since: '5.24', instead: 'the procedures of apoc.create' },
  'more-arguments': { what: 'a call with this many arguments', until: '5', since: '2025.01' },
  'retry-on-error': { what: 'ON ERROR RETRY', since: '2025.03' },
  'read-after-write': { what: 'reading right after a write', since: CYPHER_25, instead: 'a WITH between them' },
  'cypher-25': { what: 'this syntax of Cypher 25', since: CYPHER_25 },
};

function formsOfSubquery({ imports, optional, batching }: SyntaxNode & { kind: 'callSubquery' }): Form[] {
  const forms: Form[] = [];
  if (imports) forms.push('scope-clause');
  if (optional) forms.push('optional-call');
  if (batching) forms.push('in-transactions');
  if (batching?.concurrent) forms.push('concurrent-transactions');
  if (batching && batching.onError !== 'FAIL') forms.push('on-error');
  return forms;
}

function formsShownBy(node: SyntaxNode | Statement): Form[] {
  switch (node.kind) {
    case 'callSubquery':
      return formsOfSubquery(node);
    case 'callProcedure':
      return node.optional ? ['optional-call'] : [];
    case 'subquery':
      return node.mode === 'count' && !node.bare ? ['count-subquery'] : [];
    case 'operator':
      return node.operator === '||' ? ['concatenation'] : [];
    case 'isType':
      return ['type-predicate'];
    case 'finish':
      return ['finish'];
    case 'dynamicLabel':
    case 'setDynamic':
      return ['dynamic-name'];
    case 'alterGraphType':
      return ['cypher-25'];
    case 'createConstraint': {
      const { requirement, entity } = node.definition;
      if (requirement === 'type') return ['type-predicate'];
      return entity === 'relationship' && requirement !== 'exists' ? ['relationship-key'] : [];
    }
    default:
      return [];
  }
}

/** Those that the grammar has marked, because the tree does not show how they were written. */
export const markedForms = (statement: Statement): Form[] =>
  descendants<{ kind: string; form?: Form }>(statement).flatMap(({ form }) => form ?? []);

export const isGoneInNeo4j5 = (form: Form): boolean => FORMS[form].until !== undefined;

/** A bare 4 or 5 means the last release of that line. */
const LAST_RELEASES = new Map([
  ['4', '4.4'],
  ['5', '5.26'],
]);

function lackOf(form: Form, stated: string): string | undefined {
  const { what, since, until, instead } = FORMS[form];
  const version = LAST_RELEASES.get(stated) ?? stated;
  const advice = instead === undefined ? '' : `. Use ${instead}`;
  const isTooEarly = since !== undefined && compareVersions(version, since) < 0;
  const isTooLate = until !== undefined && compareVersions(version, until) >= 0;
  const refusal = `Neo4j ${stated} refuses ${what}`;
  if (since && until) return isTooEarly && isTooLate ? refusal + advice : undefined;
  if (isTooEarly) return `${refusal}, which came in ${since}${advice}`;
  return isTooLate ? `${refusal}, which went in ${until}${advice}` : undefined;
}

function lackOfCommunity(statement: Statement): string | undefined {
  if (statement.kind === 'readOnly' && statement.needsEnterprise) {
    return 'Neo4j Community has no roles, privileges, aliases or composite databases';
  }
  const isBeyondUniqueness = statement.kind === 'createConstraint' && statement.definition.requirement !== 'unique';
  if (!isBeyondUniqueness && statement.kind !== 'alterGraphType') return undefined;
  return 'Neo4j Community has uniqueness constraints only. Write this rule in invariants.yaml instead';
}

/** Why the server will not compile the statement. `known` are its forms that the tree alone does not show. */
export function refusalBy({ version, edition }: Server, statement: Statement, known: Form[]): string | undefined {
  const lack = edition === 'community' ? lackOfCommunity(statement) : undefined;
  if (lack !== undefined || version === undefined) return lack;
  const forms = [...known, ...descendants<SyntaxNode | Statement>(statement).flatMap(formsShownBy)];
  return forms.map((form) => lackOf(form, version)).find((each) => each !== undefined);
}

export interface Missing {
  refusal?: string;
  /** Named so as to follow "graphmig has no model of". */
  doubt?: string;
}

/** The grammar makes calls of these out of other syntax, so the server does not list them. */
const SYNTAX = ['isnormalized', 'shortestpath'];

/** What follows from calls that signatures.txt does not list. That says something only of a server of the same line. */
export function missingOn({ version }: Server, unlisted: string[]): Missing {
  if (version === undefined || !/^5\b/.test(version)) return {};
  const builtIn = unlisted.find((name) => BUILT_INS.has(name) && !SYNTAX.includes(name));
  if (builtIn) return { refusal: `Neo4j ${version} has no function ${builtIn}()` };
  const [first] = unlisted.filter((name) => /^(apoc|db|dbms)\./i.test(name));
  return {
    doubt:
      first &&
      `${first}, which neither Neo4j ${version} Community nor APOC Core has. If a plugin gives it, list it under \`procedures\` in graphmig.yaml`,
  };
}
