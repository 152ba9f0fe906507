// Translates the patterns of MATCH and MERGE into conditions on new row variables.
import { Unsupported } from '../../../base/errors';
import type { NodePattern, PathPattern, RelationshipPattern } from '../../../language/cypher/ast';
import { elementsOf, possibleTypes, requiredLabels } from '../../../language/cypher/walk';
import { alive, edge, element, label, same } from '../../terms/atoms';
import { allOf, and, not, or } from '../../terms/boolean';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { asEntity } from '../symbolic/entities';
import { type Hop, joinedBy } from '../symbolic/paths';
import { equality, labelFormula } from '../symbolic/predicates';
import type { Reader } from '../symbolic/reader';
import { type EntityValue, filtered, isNullEntity, type Rows, type Symbolic, withVariable } from '../symbolic/symbolic';
import { Evaluator } from './expression';

export type ElementPattern = NodePattern | RelationshipPattern;

export interface Match {
  rows: Rows;
  entities: Map<ElementPattern, EntityValue>;
}

const mayCoincide = (a?: string[], b?: string[]): boolean => !a || !b || a.some((type) => b.includes(type));

class PatternTranslator {
  readonly entities = new Map<ElementPattern, EntityValue>();
  private readonly stretches: { pattern: RelationshipPattern; left: Term; right: Term }[] = [];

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
      if (name !== undefined && !this.rows.scope.has(name)) {
        this.rows = withVariable(this.rows, name, this.evaluator.unknown(what));
      }
    }
  }

  private joins({ direction, labels }: RelationshipPattern, from: Term, to: Term, relationship: Term): Term {
    const { time } = this.reader;
    const ofType = (type?: string): Term =>
      or(
        edge(type, from, to, relationship, time),
        direction === 'either' ? edge(type, to, from, relationship, time) : FALSE,
      );
    return and(possibleTypes(labels) ? TRUE : ofType(), labels ? labelFormula(labels, ofType, this.evaluator) : TRUE);
  }

  /** There is a row for each path. The first has position 0, and nothing is known of the others. */
  private stretch(pattern: RelationshipPattern, left: Term, right: Term): void {
    const position = this.addVariable(freshVariable('position'));
    this.require(
      or(same(position, element(0, 'position')), this.evaluator.test('the number of paths between two nodes')),
    );
    for (const name of [pattern, ...(pattern.ends ?? [])].flatMap(({ variable }) => variable ?? [])) {
      if (this.rows.scope.has(name)) throw new Unsupported('a path along a given list of relationships');
      this.rows = withVariable(this.rows, name, this.evaluator.unknown('the relationships of a path'));
    }
    this.stretches.push({ pattern, left, right });
  }

  /** Runs once all variables are bound. No path may use a relationship that the MATCH has elsewhere. */
  joinStretches(): void {
    const fixed = [...this.entities].flatMap(([{ kind }, entity]) => (kind === 'relationship' ? [entity] : []));
    this.stretches.forEach(({ pattern, left, right }, index) => {
      const types = possibleTypes(pattern.labels);
      const hop: Hop = (from, to, relationship) => {
        const own = new PatternTranslator(
          { ...this.rows, guard: TRUE, variables: [...this.rows.variables, from, to, relationship] },
          this.reader,
        );
        const ends = pattern.direction === 'left' ? [to, from] : [from, to];
        const parts = [pattern, ...(pattern.ends ?? [])].map((part, at): [ElementPattern, EntityValue] => [
          part,
          { kind: 'entity', term: [relationship, ...ends][at], nullable: false, seenAt: this.reader.time },
        ]);
        for (const [{ variable }, entity] of parts) own.rows = withVariable(own.rows, variable, entity);
        for (const [part, entity] of parts) own.constrain(part, entity);
        const others = fixed
          .filter((each) => mayCoincide(each.types, types))
          .map(({ term }) => not(same(relationship, term)));
        return and(own.joins(pattern, from, to, relationship), own.rows.guard, ...others);
      };
      const { formula, isExact } = joinedBy(pattern, hop, left, right);
      const meetsAnother = this.stretches
        .slice(0, index)
        .some((other) => mayCoincide(possibleTypes(other.pattern.labels), types));
      this.require(formula);
      if (!isExact) this.require(this.evaluator.test('a path with a bound this large'));
      if (meetsAnother) this.require(this.evaluator.test('two paths that may not share a relationship'));
    });
  }

  bind(path: PathPattern): void {
    if (path.exotic) {
      return this.approximate(
        path.exotic,
        [path, ...elementsOf(path)].map(({ variable }) => variable),
      );
    }
    const { time } = this.reader;
    const nodes = path.nodes.map((pattern, index) => {
      const isNew = !this.rows.scope.has(pattern.variable ?? ' ');
      const { term } = this.entity(pattern);
      const hasEdge = path.relationships.slice(Math.max(index - 1, 0), index + 1).some(({ length }) => !length);
      if (isNew && !hasEdge && requiredLabels(pattern.labels).length === 0) this.require(alive(term, time));
      return term;
    });
    path.relationships.forEach((pattern, index) => {
      const [left, right] = nodes.slice(index, index + 2);
      if (pattern.length) return this.stretch(pattern, left, right);
      const ends: [Term, Term] = pattern.direction === 'left' ? [right, left] : [left, right];
      const isDirected = pattern.direction !== 'either';
      const types = possibleTypes(pattern.labels);
      const { term } = this.entity(pattern, { types, ends: isDirected ? ends : undefined });
      this.require(this.joins(pattern, ...ends, term));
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
    for (const [key, value] of wanted?.entries ?? []) {
      this.require(equality(evaluator.lookUp(entity, key), value, evaluator).yes);
    }
    this.require(evaluator.holds(pattern.where));
  }

  /** One MATCH binds a relationship once. */
  separateRelationships(): void {
    const used = [...this.entities].filter(([pattern]) => pattern.kind === 'relationship').map(([, entity]) => entity);
    const pairs = used.flatMap((a, index) =>
      used.slice(0, index).flatMap((b) => (mayCoincide(a.types, b.types) ? [not(same(b.term, a.term))] : [])),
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
  translator.joinStretches();
  return translator;
}
