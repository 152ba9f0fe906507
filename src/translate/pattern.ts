// Translates the patterns of MATCH and MERGE into conditions on new row variables.
import type { NodePattern, PathPattern, RelationshipPattern } from '../cypher/ast';
import { elementsOf, possibleTypes, requiredLabels } from '../cypher/walk';
import { Unsupported } from '../errors';
import { alive, edge, label, same } from '../logic/atoms';
import { allOf, and, not, or } from '../logic/boolean';
import { freshVariable, type Term, TRUE } from '../logic/term';
import { asEntity } from './entities';
import { Evaluator } from './expression';
import { equality, labelFormula } from './predicates';
import type { Reader } from './reader';
import { type EntityValue, filtered, isNullEntity, type Rows, type Symbolic, withVariable } from './symbolic';

export type ElementPattern = NodePattern | RelationshipPattern;

export interface Match {
  rows: Rows;
  entities: Map<ElementPattern, EntityValue>;
}

class PatternTranslator {
  readonly entities = new Map<ElementPattern, EntityValue>();

  constructor(
    public rows: Rows,
    private readonly reader: Reader,
  ) {}

  private get evaluator(): Evaluator {
    return new Evaluator(this.reader, this.rows);
  }

  private require(condition: Term): void {
    this.rows = filtered(this.rows, condition);
  }

  private addVariable(term: Term): Term {
    this.rows = { ...this.rows, variables: [...this.rows.variables, term] };
    return term;
  }

  private entity(pattern: ElementPattern, details: Partial<EntityValue> = {}): EntityValue {
    const bound = this.rows.scope.get(pattern.variable ?? ' ');
    let entity: EntityValue;
    if (bound) {
      [entity, this.rows] = asEntity(bound, this.rows, pattern.kind, this.reader);
      this.require(not(isNullEntity(entity)));
    } else {
      const term = this.addVariable(freshVariable(pattern.kind, pattern.variable));
      entity = { kind: 'entity', term, nullable: false, seenAt: this.reader.time, ...details };
      this.rows = withVariable(this.rows, pattern.variable, entity);
    }
    this.entities.set(pattern, entity);
    return entity;
  }

  /** Any number of rows, in which the variables not yet bound hold anything. */
  private approximate(what: string, variables: (string | undefined)[]): void {
    this.addVariable(freshVariable('position'));
    this.require(this.evaluator.test(what));
    for (const name of variables) {
      if (name !== undefined && !this.rows.scope.has(name))
        this.rows = withVariable(this.rows, name, this.evaluator.unknown(what));
    }
  }

  bind(path: PathPattern): void {
    if (path.exotic)
      return this.approximate(
        path.exotic,
        [path, ...elementsOf(path)].map(({ variable }) => variable),
      );
    const { time } = this.reader;
    const nodes = path.nodes.map((pattern, index) => {
      const isNew = !this.rows.scope.has(pattern.variable ?? ' ');
      const { term } = this.entity(pattern);
      const hasEdge = path.relationships.slice(Math.max(index - 1, 0), index + 1).some(({ length }) => !length);
      if (isNew && !hasEdge && requiredLabels(pattern.labels).length === 0) this.require(alive(term, time));
      return term;
    });
    path.relationships.forEach((pattern, index) => {
      if (pattern.length) return this.approximate('a variable-length path', [pattern.variable]);
      const [left, right] = nodes.slice(index, index + 2);
      const ends: [Term, Term] = pattern.direction === 'left' ? [right, left] : [left, right];
      const isDirected = pattern.direction !== 'either';
      const types = possibleTypes(pattern.labels);
      const { term } = this.entity(pattern, { types, ends: isDirected ? ends : undefined });
      const joins = (type?: string): Term =>
        isDirected
          ? edge(type, ...ends, term, time)
          : or(edge(type, left, right, term, time), edge(type, right, left, term, time));
      this.require(
        and(types ? TRUE : joins(), pattern.labels ? labelFormula(pattern.labels, joins, this.evaluator) : TRUE),
      );
    });
    if (path.variable) this.rows = withVariable(this.rows, path.variable, this.evaluator.unknown('a path'));
  }

  /** Runs once all variables are bound, since a condition may name any of them. */
  constrain(pattern: ElementPattern, entity: EntityValue, given?: Symbolic): void {
    const { evaluator } = this;
    if (pattern.kind === 'node' && pattern.labels) {
      this.require(labelFormula(pattern.labels, (name) => label(name, entity.term, this.reader.time), evaluator));
    }
    const wanted = given ?? (pattern.properties && evaluator.value(pattern.properties));
    if (wanted && wanted.kind !== 'map') throw new Unsupported('a parameter in place of the properties of a pattern');
    for (const [key, value] of wanted?.entries ?? [])
      this.require(equality(evaluator.lookUp(entity, key), value, evaluator).yes);
    this.require(evaluator.holds(pattern.where));
  }

  /** One MATCH binds a relationship once. */
  separateRelationships(): void {
    const used = [...this.entities].filter(([pattern]) => pattern.kind === 'relationship').map(([, entity]) => entity);
    const mayCoincide = (a: EntityValue, b: EntityValue): boolean =>
      !a.types || !b.types || a.types.some((type) => b.types?.includes(type));
    const pairs = used.flatMap((a, index) =>
      used.slice(0, index).flatMap((b) => (mayCoincide(a, b) ? [not(same(b.term, a.term))] : [])),
    );
    this.require(allOf(pairs));
  }
}

/** `properties` replaces the property maps written in the pattern, for MERGE, which evaluates them once. */
export function matchPatterns(
  patterns: PathPattern[],
  rows: Rows,
  reader: Reader,
  properties?: Map<ElementPattern, Symbolic>,
): Match {
  const translator = new PatternTranslator(rows, reader);
  for (const path of patterns) translator.bind(path);
  for (const [pattern, entity] of translator.entities) translator.constrain(pattern, entity, properties?.get(pattern));
  translator.separateRelationships();
  return translator;
}
