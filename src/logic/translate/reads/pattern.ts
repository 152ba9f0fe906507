// Translates the patterns of MATCH and MERGE into conditions on new row variables.
import { Unsupported } from '../../../base/errors';
import type { NodePattern, PathPattern, RelationshipPattern } from '../../../language/cypher/ast';
import { elementsOf, possibleTypes, requiredLabels } from '../../../language/cypher/walk';
import { alive, edge, label, same } from '../../terms/atoms';
import { allOf, and, not, or } from '../../terms/boolean';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { bindEntity } from '../symbolic/entities';
import { labelFormula } from '../symbolic/labels';
import { type Hop, inArrowOrder, joinedBy } from '../symbolic/paths';
import { equality } from '../symbolic/predicates';
import { bindingOf, extended, filtered, type Rows, withBinding } from '../symbolic/rows';
import { type EntityValue, entityValue, isAtIndex, isNullEntity, type Symbolic } from '../symbolic/symbolic';
import type { Evaluator } from './evaluator';
import { lookUp } from './subscripts';

export type ElementPattern = NodePattern | RelationshipPattern;

/** The rows after a pattern, and what each of its parts stands for in them. */
export interface PatternRows {
  rows: Rows;
  entities: Map<ElementPattern, EntityValue>;
}

/** A variable-length pattern, and the nodes on either side of it. */
interface Stretch {
  pattern: RelationshipPattern;
  left: Term;
  right: Term;
}

/** Whether two relationships of these types can be the same. Undefined stands for any type. */
const mayCoincide = (a?: string[], b?: string[]): boolean => !a || !b || a.some((type) => b.includes(type));

/** Whether more must be said for a new node to exist. A label or a relationship implies that it does. */
function standsAlone({ nodes, relationships }: PathPattern, index: number): boolean {
  const adjacent = relationships.slice(Math.max(index - 1, 0), index + 1);
  return adjacent.every(({ length }) => length) && requiredLabels(nodes[index].labels).length === 0;
}

class PatternTranslator {
  rows: Rows;
  readonly entities = new Map<ElementPattern, EntityValue>();
  private readonly stretches: Stretch[] = [];
  private readonly time: number;

  constructor(private readonly input: Evaluator) {
    this.rows = input.rows;
    this.time = input.reader.time;
  }

  private get evaluator(): Evaluator {
    return this.input.over(this.rows);
  }

  private get relationships(): EntityValue[] {
    return [...this.entities].filter(([pattern]) => pattern.kind === 'relationship').map(([, entity]) => entity);
  }

  private require(condition: Term): void {
    this.rows = filtered(this.rows, condition);
  }

  private addVariable(term: Term): Term {
    this.rows = extended(this.rows, [term]);
    return term;
  }

  private name(variable: string | undefined, value: Symbolic): void {
    this.rows = withBinding(this.rows, variable, value);
  }

  /** Gives each part of the path a variable, and joins them. */
  bind(path: PathPattern): void {
    if (path.exotic) {
      this.approximate(path, path.exotic);
      return;
    }
    const nodes = path.nodes.map((_, index) => this.bindNode(path, index));
    for (const [index, pattern] of path.relationships.entries()) {
      const [left, right] = nodes.slice(index, index + 2);
      if (pattern.length) this.bindStretch({ pattern, left, right });
      else this.bindRelationship(pattern, left, right);
    }
    if (path.variable) this.name(path.variable, this.evaluator.unknownCompound('a path'));
  }

  /** Any number of rows, in which the variables not yet bound hold anything. */
  private approximate(path: PathPattern, what: string): void {
    this.addVariable(freshVariable('position'));
    this.require(this.evaluator.test(what));
    for (const { variable } of [path, ...elementsOf(path)]) {
      if (variable !== undefined && !this.rows.scope.has(variable)) this.name(variable, this.evaluator.unknown(what));
    }
  }

  private bindNode(path: PathPattern, index: number): Term {
    const pattern = path.nodes[index];
    const isNew = !bindingOf(this.rows, pattern.variable);
    const { term } = this.bindElement(pattern);
    if (isNew && standsAlone(path, index)) this.require(alive(term, this.time));
    return term;
  }

  private bindRelationship(pattern: RelationshipPattern, left: Term, right: Term): void {
    const ends = inArrowOrder(pattern, left, right);
    const isDirected = pattern.direction !== 'either';
    const { term } = this.bindElement(pattern, {
      types: possibleTypes(pattern.labels),
      ends: isDirected ? ends : undefined,
    });
    this.require(this.joins(pattern, ...ends, term));
  }

  /** `details` hold only of a variable that the pattern introduces. */
  private bindElement(pattern: ElementPattern, details: Partial<EntityValue> = {}): EntityValue {
    const known = bindingOf(this.rows, pattern.variable);
    const entity = known ? this.reuse(known, pattern) : this.introduce(pattern, details);
    this.entities.set(pattern, entity);
    return entity;
  }

  private reuse(value: Symbolic, { kind }: ElementPattern): EntityValue {
    const { entity, rows } = bindEntity(value, this.rows, kind, this.input.reader);
    this.rows = filtered(rows, not(isNullEntity(entity)));
    return entity;
  }

  private introduce({ kind, variable }: ElementPattern, details: Partial<EntityValue>): EntityValue {
    const term = this.addVariable(freshVariable(kind, variable));
    const entity: EntityValue = { kind: 'entity', term, nullable: false, seenAt: this.time, ...details };
    this.name(variable, entity);
    return entity;
  }

  private joins({ direction, labels }: RelationshipPattern, from: Term, to: Term, relationship: Term): Term {
    const hasType = (type?: string): Term => {
      const forwards = edge(type, from, to, relationship, this.time);
      const backwards = direction === 'either' ? edge(type, to, from, relationship, this.time) : FALSE;
      return or(forwards, backwards);
    };
    // A list of types implies that it is there, but a negation does not.
    const isThere = possibleTypes(labels) ? TRUE : hasType();
    return and(isThere, labels ? labelFormula(labels, hasType, this.evaluator) : TRUE);
  }

  /** There is a row for each path. The first has position 0, and nothing is known of the others. */
  private bindStretch(stretch: Stretch): void {
    const position = this.addVariable(freshVariable('position'));
    this.require(or(isAtIndex(position, 0), this.evaluator.test('the number of paths between two nodes')));
    for (const { variable } of [stretch.pattern, ...(stretch.pattern.ends ?? [])]) {
      if (variable === undefined) continue;
      if (this.rows.scope.has(variable)) throw new Unsupported('a path along a given list of relationships');
      this.name(variable, this.evaluator.unknown('the relationships of a path'));
    }
    this.stretches.push(stretch);
  }

  /** Runs once all variables are bound, since a condition may name any of them. */
  constrain(pattern: ElementPattern, entity: EntityValue, given?: Symbolic): void {
    const { evaluator } = this;
    if (pattern.kind === 'node' && pattern.labels) {
      this.require(labelFormula(pattern.labels, (name) => label(name, entity.term, this.time), evaluator));
    }
    const wanted = given ?? (pattern.properties && evaluator.value(pattern.properties));
    if (wanted && wanted.kind !== 'map') throw new Unsupported('a parameter in place of the properties of a pattern');
    for (const [key, value] of wanted?.entries ?? []) {
      this.require(equality(lookUp(entity, key, evaluator), value, evaluator).yes);
    }
    this.require(evaluator.holds(pattern.where));
  }

  /** One MATCH binds a relationship once. */
  separateRelationships(): void {
    const { relationships } = this;
    const pairsDiffer = relationships.flatMap((later, index) => {
      const rivals = relationships.slice(0, index).filter(({ types }) => mayCoincide(later.types, types));
      return rivals.map((earlier) => not(same(earlier.term, later.term)));
    });
    this.require(allOf(pairsDiffer));
  }

  /** Runs once all variables are bound. */
  joinStretches(): void {
    for (const [index, { pattern, left, right }] of this.stretches.entries()) {
      const hop: Hop = (from, to, relationship) => this.isHopOf(pattern, from, to, relationship);
      const { formula, isExact } = joinedBy(pattern, hop, left, right);
      this.require(formula);
      if (!isExact) this.require(this.evaluator.test('a path with a bound this large'));
      const types = possibleTypes(pattern.labels);
      const earlier = this.stretches.slice(0, index);
      if (earlier.some((other) => mayCoincide(possibleTypes(other.pattern.labels), types))) {
        this.require(this.evaluator.test('two paths that may not share a relationship'));
      }
    }
  }

  /** No path may use a relationship that the MATCH has elsewhere. */
  private isHopOf(pattern: RelationshipPattern, from: Term, to: Term, relationship: Term): Term {
    const hopRows = extended({ ...this.rows, guard: TRUE }, [from, to, relationship]);
    const hop = new PatternTranslator(this.input.over(hopRows));
    const parts = this.partsOfHop(pattern, from, to, relationship);
    for (const [{ variable }, entity] of parts) hop.name(variable, entity);
    for (const [part, entity] of parts) hop.constrain(part, entity);
    const types = possibleTypes(pattern.labels);
    const rivals = this.relationships.filter((each) => mayCoincide(each.types, types));
    const isNoRival = rivals.map(({ term }) => not(same(relationship, term)));
    return and(hop.joins(pattern, from, to, relationship), hop.rows.guard, ...isNoRival);
  }

  private partsOfHop(pattern: RelationshipPattern, from: Term, to: Term, relationship: Term): PatternRows['entities'] {
    const seen = (term: Term): EntityValue => ({ ...entityValue(term), seenAt: this.time });
    const parts = new Map<ElementPattern, EntityValue>([[pattern, seen(relationship)]]);
    if (pattern.ends) {
      const [left, right] = pattern.ends;
      const pointsLeft = pattern.direction === 'left';
      parts.set(left, seen(pointsLeft ? to : from));
      parts.set(right, seen(pointsLeft ? from : to));
    }
    return parts;
  }
}

/** `properties` replaces the property maps written in the pattern, for MERGE, which evaluates them once. */
export function matchPatterns(
  patterns: PathPattern[],
  input: Evaluator,
  properties?: Map<ElementPattern, Symbolic>,
): PatternRows {
  const translator = new PatternTranslator(input);
  for (const path of patterns) translator.bind(path);
  for (const [pattern, entity] of translator.entities) translator.constrain(pattern, entity, properties?.get(pattern));
  translator.separateRelationships();
  translator.joinStretches();
  return { rows: translator.rows, entities: translator.entities };
}
