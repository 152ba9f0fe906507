// Reads rules. Each Cypher form becomes one MATCH that must, or must not, find a row.
import { LIMITS } from '../../base/limits';
import { generatedSnippet, joinSnippets, type Snippet } from '../../base/source';
import { compareVersions } from '../../base/version';
import type { ClauseOf, PathPattern, Query } from '../../language/cypher/ast';
import { parseExpression, parsePatterns, parseStatement } from '../../language/cypher/parse';
import { printLabels } from '../../language/cypher/print';
import { descendants, requiredLabels, type SyntaxNode } from '../../language/cypher/walk';
import { parseDlFormula } from '../../language/dl/parse';
import type { Invariant, Rule, RuleBody } from '../../language/model/migration';
import { withPlainReads } from '../../language/procedures/graph-functions';
import { SemanticChecker } from '../../language/semantics/checker';
import { printName } from '../../language/values/print';
import type { YamlValue } from '../text/yaml';

const FORMS = ['every', 'never', 'some', 'disjoint', 'endpoints', 'acyclic', 'dl'] as const;
type Form = (typeof FORMS)[number];

const FORMS_WITH_WHERE: Form[] = ['every', 'never', 'some'];

const oneLine = (value: YamlValue): string =>
  value.items.map(({ text }) => text.trim().replace(/\s*\n\s*/g, ' ')).join(', ');

/** Each part that the user wrote has been parsed alone, so it cannot reach outside its place. */
function patternRule(
  value: YamlValue,
  mustMatch: boolean,
  ...parts: (string | Snippet)[]
): RuleBody & { kind: 'pattern' } {
  const source = joinSnippets(
    parts.map((part) => (typeof part === 'string' ? generatedSnippet(part, value.location) : part)),
  );
  const match = (parseStatement(source) as Query).branches[0][0] as ClauseOf<'match'>;
  new SemanticChecker(source, { isRule: true }).match(match);
  return { kind: 'pattern', source, match: source.text.includes('apoc.') ? withPlainReads(match) : match, mustMatch };
}

/** The Cypher that selects the rows which pass `where` and for which `must` is false or null. */
function filterParts(where: Snippet | undefined, must: Snippet | undefined): (string | Snippet)[] {
  const parts: (string | Snippet)[] = [];
  if (where) parts.push('\nWHERE ', '(', where, '\n)');
  if (must) parts.push(where ? ' AND ' : '\nWHERE ', 'CASE WHEN ', must, '\nTHEN false ELSE true END');
  return parts;
}

function quantified(form: 'every' | 'never' | 'some', rule: YamlValue, value: YamlValue): RuleBody {
  const pattern = value.snippet;
  const where = rule.get('where')?.snippet;
  const must = rule.get('must')?.snippet;
  parsePatterns(pattern);
  if (where) parseExpression(where);
  if (must) parseExpression(must);
  return patternRule(value, form === 'some', 'MATCH ', pattern, ...filterParts(where, must));
}

const LABELLED_PATH_PARTS: SyntaxNode['kind'][] = [
  'path',
  'node',
  'relationship',
  'label',
  'notLabel',
  'allLabels',
  'someLabel',
];

function isOneArrowBetweenLabels(path: PathPattern): boolean {
  if (path.exotic || path.relationships.length !== 1) return false;
  const [relationship] = path.relationships;
  if (relationship.length || relationship.direction === 'either') return false;
  return descendants(path).every(({ kind }) => LABELLED_PATH_PARTS.includes(kind));
}

function endpoints(value: YamlValue): RuleBody {
  const [path, ...others] = parsePatterns(value.snippet);
  if (others.length > 0 || !isOneArrowBetweenLabels(path)) {
    value.fail(
      '`endpoints` takes one directed relationship between labels, such as (:Employee)-[:MEMBER_OF]->(:Department)',
    );
  }
  const [relationship] = path.relationships;
  const [from, to] = relationship.direction === 'left' ? path.nodes.toReversed() : path.nodes;
  const tests: string[] = [];
  if (from.labels) tests.push(`a:${printLabels(from.labels)}`);
  if (to.labels) tests.push(`b:${printLabels(to.labels)}`);
  if (tests.length === 0) value.fail('`endpoints` needs a label on at least one end');
  const type = relationship.labels ? `:${printLabels(relationship.labels)}` : '';
  const body = patternRule(value, false, `MATCH (a)-[r${type}]->(b) WHERE NOT (${tests.join(' AND ')})`);
  if (relationship.labels?.kind !== 'label') return body;
  const ends = { from: requiredLabels(from.labels), to: requiredLabels(to.labels) };
  const areEnough = descendants(path.nodes).every(({ kind }) => kind !== 'notLabel' && kind !== 'someLabel');
  return { ...body, endpoints: { type: relationship.labels.name, ...ends, areEnough } };
}

/** Tests of which one is true if `n` has two of the labels. A long list is halved, since its pairs would be too many. */
function testsForTwo(labels: string[]): string[] {
  if (labels.length <= LIMITS.translation.pairedLabels) {
    return labels.flatMap((a, index) => labels.slice(index + 1).map((b) => `n:${a}:${b}`));
  }
  const middle = Math.floor(labels.length / 2);
  const halves = [labels.slice(0, middle), labels.slice(middle)];
  const hasOneOfEach = halves.map((half) => `(${half.map((label) => `n:${label}`).join(' OR ')})`).join(' AND ');
  return [hasOneOfEach, ...halves.flatMap(testsForTwo)];
}

function disjoint(value: YamlValue): RuleBody {
  checkNames(value, 'label');
  const labels = value.items.map(({ text }) => text);
  const repeated = value.items.find(({ text }, index) => labels.indexOf(text) < index);
  const body = patternRule(value, false, `MATCH (n) WHERE ${testsForTwo(labels.map(printName)).join(' OR ')}`);
  // A label that is listed twice is disjoint from itself, which a set cannot say.
  return repeated ? body : { ...body, disjoint: new Set(labels) };
}

function acyclic(value: YamlValue): RuleBody {
  checkNames(value, 'relationship type');
  const types = value.items.map(({ text }) => printName(text));
  return patternRule(value, false, `MATCH (n)-[:${types.join('|')}*1..]->(n)`);
}

function bodyOf(form: Form, rule: YamlValue, value: YamlValue): RuleBody {
  switch (form) {
    case 'every':
    case 'never':
    case 'some':
      return quantified(form, rule, value);
    case 'disjoint':
      return disjoint(value);
    case 'endpoints':
      return endpoints(value);
    case 'acyclic':
      return acyclic(value);
    case 'dl':
      return { kind: 'dl', source: value.snippet, formula: parseDlFormula(value.snippet) };
  }
}

/** Whether `disjoint` and `acyclic` take it for a name, and not for a piece of a pattern. */
export const isBareName = (text: string): boolean => !/^[:`([]|[|,*]/.test(text);

/** Taken as a name, `:Employee` would give a rule that holds on every database. */
function checkNames(value: YamlValue, what: string): void {
  const odd = value.items.find(({ text }) => !isBareName(text));
  odd?.fail(`write each ${what} as its bare name, and several as a list`);
}

function complaintFor(form: Form, rule: YamlValue, value: YamlValue): string {
  const [text, where, must] = [value, rule.get('where'), rule.get('must')].map((each) => each && oneLine(each));
  const matches = where ? `${text} with ${where}` : text;
  const complaints: Record<Form, string> = {
    every: `some ${matches} is left without ${must}`,
    never: `it leaves a match for ${matches}`,
    some: `it leaves no match for ${matches}`,
    disjoint: `a node is left with more than one of the labels ${text}`,
    endpoints: `it leaves a relationship that does not fit ${text}`,
    acyclic: `it leaves a cycle of ${text}`,
    dl: `it leaves ${text} false`,
  };
  return complaints[form];
}

export function readRule(rule: YamlValue, fallbackName: string): Rule {
  const [form, other] = FORMS.filter((each) => rule.get(each));
  if (!form) rule.fail(`a rule needs one of ${FORMS.join(', ')}`);
  if (other) rule.get(other)?.fail(`a rule cannot have both \`${form}\` and \`${other}\``);
  if (!FORMS_WITH_WHERE.includes(form)) rule.get('where')?.fail(`\`where\` does not go with \`${form}\``);
  const value = rule.get(form) as YamlValue;
  const written = rule.entries.filter(([key]) => key === form || key === 'where' || key === 'must');
  return {
    name: rule.get('name')?.text ?? fallbackName,
    body: bodyOf(form, rule, value),
    text: written.map(([key, each]) => `${key} ${oneLine(each)}`).join(' '),
    written: Object.fromEntries(
      written.map(([key, each]) => [key, each.isScalar ? each.text : each.items.map(({ text }) => text)]),
    ),
    complaint: complaintFor(form, rule, value),
    location: rule.location,
  };
}

/** Rules without a name are called `ensures-1`, `ensures-2` and so on. */
export const readRules = (list: YamlValue | undefined, prefix: string): Rule[] =>
  list?.items.map((rule, index) => readRule(rule, `${prefix}-${index + 1}`)) ?? [];

export function readInvariants(root: YamlValue): Invariant[] {
  return (root.get('invariants')?.entries ?? []).map(([name, rule]) => {
    const since = rule.get('since')?.text;
    const until = rule.get('until')?.text;
    if (since && until && compareVersions(since, until) >= 0) {
      rule.get('until')?.fail('`until` must be a later version than `since`');
    }
    return { ...readRule(rule, name), since, until };
  });
}
