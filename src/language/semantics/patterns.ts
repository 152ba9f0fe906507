// Checks the patterns that a clause looks for or creates, and binds their variables.
import { withEntry } from '../../base/extending';
import type { ClauseOf, NodePattern, PathPattern, RelationshipPattern } from '../cypher/ast';
import { elementsOf, findAll, plainLabels } from '../cypher/walk';
import type { ExpressionChecker } from './expressions';
import type { Faults, Scope } from './faults';
import { ANY, describeType, fits, listOf, NODE, PATH, RELATIONSHIP, type StaticType } from './static-types';

type Element = NodePattern | RelationshipPattern;
type WritingKeyword = 'CREATE' | 'MERGE';

/** Elements that stand for one hop inside their pattern, and for a list after it. */
function repeatedElementsOf({ relationships }: PathPattern): Element[] {
  return relationships.flatMap((hop) => {
    if (hop.ends) return [hop, ...hop.ends];
    return hop.length && hop.where ? [hop] : [];
  });
}

function typeOfElement(element: Element): StaticType {
  if (element.kind === 'node') return NODE;
  return element.length ? listOf(RELATIONSHIP) : RELATIONSHIP;
}

/** Why Neo4j cannot create this element, if it cannot. */
function faultOfWritten(element: Element, keyword: WritingKeyword): string | undefined {
  const { labels, properties, where } = element;
  if (keyword === 'MERGE' && properties?.kind === 'parameter') {
    return 'MERGE cannot take a parameter for its properties';
  }
  if (where) return `${keyword} cannot take a WHERE`;
  const isDynamic = findAll(labels, 'dynamicLabel').length > 0;
  if (element.kind === 'node') {
    return isDynamic || plainLabels(labels) ? undefined : `${keyword} takes plain labels, as in :A:B`;
  }
  const hasOneType = isDynamic || labels?.kind === 'label';
  if (element.length || !hasOneType) return `${keyword} needs exactly one relationship of exactly one type`;
  if (keyword === 'CREATE' && element.direction === 'either') return 'CREATE needs a direction on each relationship';
  return undefined;
}

export class PatternChecker {
  constructor(
    private readonly faults: Faults,
    private readonly expressions: ExpressionChecker,
  ) {}

  /** Returns the scope after the patterns. */
  sought(patterns: PathPattern[], scope: Scope): Scope {
    const given = patterns.flatMap(elementsOf).find(({ properties }) => properties?.kind === 'parameter');
    if (given) this.faults.fail('MATCH cannot take a parameter for its properties', given.at);
    for (const path of patterns) this.checkShape(path);
    return this.bind(patterns, scope);
  }

  written(path: PathPattern, scope: Scope, keyword: WritingKeyword): Scope {
    if (path.exotic) this.faults.fail(`${keyword} cannot take ${path.exotic}`, path.nodes[0].at);
    const seen = new Set<string>();
    for (const element of elementsOf(path)) {
      const { variable, labels, properties, at } = element;
      if (variable) {
        const mayBeOld = element.kind === 'node' && !labels && !properties && path.nodes.length > 1;
        const isOld = scope.has(variable) || seen.has(variable);
        if (isOld && !mayBeOld) this.faults.fail(`\`${variable}\` is already defined`, at);
        seen.add(variable);
      }
      const fault = faultOfWritten(element, keyword);
      if (fault) this.faults.fail(fault, at);
    }
    const isNew = ({ name }: { name: string }): boolean => seen.has(name) && !scope.has(name);
    if (keyword === 'CREATE' && findAll(path, 'variable').some(isNew)) this.faults.forms.add('reads-own-pattern');
    return this.bind([path], scope);
  }

  checkHints(match: ClauseOf<'match'>, scope: Scope): void {
    for (const { variable, label, keys } of match.hints ?? []) {
      this.expressions.variable(variable, scope, match.at);
      const labels = findAll(match, 'label').map(({ name }) => name);
      const entries = findAll(match, 'map').flatMap((map) => map.entries);
      const tested = [...entries, ...findAll(match, 'property')].map(({ key }) => key);
      if (label !== undefined && !labels.includes(label)) this.faults.reject(`the hint needs ${label} in its MATCH`);
      const untested = keys.find((key) => !tested.includes(key));
      if (untested !== undefined) this.faults.reject(`the hint needs a condition on ${variable}.${untested}`);
    }
  }

  private checkShape({ exotic, relationships }: PathPattern): void {
    if (exotic !== 'shortestPath') return;
    const [hop] = relationships;
    if (relationships.length !== 1) this.faults.reject('shortestPath() needs a pattern of one relationship');
    else if ((hop.length?.min ?? 1) > 1) this.faults.reject('shortestPath() cannot take a least length above 1', hop);
    else if (hop.properties) this.faults.reject('shortestPath() cannot take properties on its relationship', hop);
  }

  private checkSpelling(element: Element): void {
    const { hasColonAsAnd, hasColonAfterBar, hasOperators } = element.labels ?? {};
    if (element.kind === 'relationship') {
      if (hasColonAsAnd) this.faults.reject('a relationship has one type. Write `|` between alternatives', element);
    } else if (hasColonAfterBar || (hasColonAsAnd && hasOperators)) {
      this.faults.reject('colons cannot be mixed with `|`, `&` or `!` between labels', element);
    }
  }

  private bind(patterns: PathPattern[], scope: Scope): Scope {
    const bound = patterns.reduce((current, path) => this.bindPath(path, current), scope);
    for (const path of patterns) {
      for (const element of new Set([...elementsOf(path), ...repeatedElementsOf(path)])) {
        const { labels, properties, where } = element;
        this.checkSpelling(element);
        this.expressions.labels(labels, bound);
        if (properties) this.expressions.plain(properties, bound);
        this.expressions.condition(where, bound);
      }
      for (const condition of path.conditions ?? []) this.expressions.condition(condition, bound);
    }
    return bound;
  }

  private bindPath(path: PathPattern, scope: Scope): Scope {
    let bound = scope;
    if (path.variable) {
      if (bound.has(path.variable)) this.faults.fail(`\`${path.variable}\` is already defined`, path.nodes[0].at);
      bound = withEntry(bound, path.variable, PATH);
    }
    const repeated = repeatedElementsOf(path);
    const isInGroup = path.conditions !== undefined;
    for (const element of new Set([...elementsOf(path), ...repeated])) {
      const { variable } = element;
      if (!variable) continue;
      const type = isInGroup || repeated.includes(element) ? ANY : typeOfElement(element);
      const before = bound.get(variable) ?? type;
      if (!fits(before, type)) {
        this.faults.reject(
          `\`${variable}\` is ${describeType(before)}, and cannot stand for ${describeType(type)}`,
          element,
        );
      }
      bound = withEntry(bound, variable, type);
    }
    return bound;
  }
}
