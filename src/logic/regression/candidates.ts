// What a quantifier has to range over after some updates: the elements that existed before, and those of the sites
// that can fit. It may offer too many, but never too few.
import type { Value } from '../../language/values/value';
import type { Update } from '../terms/action';
import { created, valueOf } from '../terms/atoms';
import { allOf } from '../terms/boolean';
import { type Mark, marksOf } from '../terms/marks';
import { bind, type Bindings, necessaryAtoms, openVariables, relationshipsFirst, substitute } from '../terms/rewrite';
import { conjuncts, FALSE, type Site, type Term } from '../terms/term';
import { makesType, siteOf } from './shapes';
import { type Clue, UpdateIndex } from './update-index';

/** It is cheaper to try this many sites than to follow the relationships that lead to them. */
const MOST_TRIED = 8;

/** Whether it may be assumed that no node has all of these marks at the start. */
export type IsAbsent = (marks: Mark[]) => boolean;

/** The regression that the candidates are for. */
interface Regressing {
  updates: readonly Update[];
  start: number;
  rewrite(term: Term, bindings: Bindings): Term;
  spend(): void;
  isAbsent?: IsAbsent;
}

/** The search for one variable. Those in `unbound` come after it, and `bindings` has the others. */
interface Search {
  variable: Term;
  unbound: readonly Term[];
  body: Term;
  bindings: Bindings;
  time: number;
}

// The arguments of an edge atom are its start, its end and its relationship. A `side` is the place of one of the ends.
const relationshipOf = (edge: Term): Term => edge.args[2];
const opposite = (side: number): number => 1 - side;

/** Whether a variable of the body has its value by the time of this search. */
const isBound = (each: Term, { variable, unbound, body }: Search): boolean =>
  each !== variable && body.free.includes(each) && !unbound.includes(each);

/** The same shape, over variables that are not in use. */
function renamedApart(shape: Term, inUse: Term[]): Term {
  const open = openVariables(inUse);
  const variables = shape.free.map(({ sort }) => open(sort));
  return substitute(shape, shape.free, variables);
}

export class Candidates {
  private readonly index: UpdateIndex;
  private readonly shapes = new Map<Site, Term[]>();

  constructor(private readonly regression: Regressing) {
    this.index = UpdateIndex.of(regression.updates);
  }

  /** The ways to bind `variables` to old or created elements that do not plainly falsify `body`. */
  split(variables: readonly Term[], body: Term, bindings: Bindings, avoided: Term[], time: number): Bindings[] {
    if (variables.length === 0) return [bindings];
    const [variable, ...unbound] = variables;
    const isTestable = ({ free }: Term): boolean =>
      free.includes(variable) && !unbound.some((each) => free.includes(each));
    // After the last variable, the caller rewrites the whole body anyway.
    const tests = unbound.length > 0 ? conjuncts(body).filter(isTestable) : [];
    return this.candidatesFor({ variable, unbound, body, bindings, time }, avoided).flatMap((candidate) => {
      this.regression.spend();
      const inner = bind([variable], [candidate], bindings);
      if (tests.some((test) => this.regression.rewrite(test, inner) === FALSE)) return [];
      return this.split(unbound, body, inner, [...avoided, candidate], time);
    });
  }

  /** The created nodes that one step may lead to from `node`, as terms over variables. */
  createdAfter(node: Term, [from, to]: readonly Term[], step: Term, time: number): Term[] {
    const hop = necessaryAtoms(step).find(
      ({ op, args }) => op.kind === 'edge' && args.includes(from) && args.includes(to),
    );
    const sites = hop
      ? this.sitesAcross(hop, hop.args.indexOf(to), siteOf(node), time)
      : this.index.sitesFor({ sort: 'node' }, this.regression.start, time);
    return sites.flatMap((site) => this.shapesOf(site));
  }

  /** What a site can create, as terms over variables for old elements. */
  shapesOf(site: Site): Term[] {
    const known = this.shapes.get(site);
    if (known) return known;
    // Whether a MERGE finds its relationship rests on all that were made before, so that is left until it is needed.
    const isPutOff = ({ op, height }: Term): boolean => site.sort === 'relationship' && op.kind === 'not' && height > 0;
    const test = allOf(conjuncts(site.when).filter((part) => !isPutOff(part)));
    const rowOf = (bindings: Bindings): Term[] => site.parameters.map((parameter) => bindings.get(parameter) as Term);
    const shapes = this.split(relationshipsFirst(site.parameters), site.when, new Map(), [], site.time)
      .filter((bindings) => this.regression.rewrite(test, bindings) !== FALSE)
      .map((bindings) => created(site, rowOf(bindings)));
    this.shapes.set(site, shapes);
    return shapes;
  }

  /** An old element, and the created ones that can fit. They use no variable that is free in `avoided`. */
  private candidatesFor(search: Search, avoided: Term[]): Term[] {
    const { variable, body, bindings } = search;
    const inUse = [...new Set(avoided.flatMap(({ free }) => free))];
    const old = openVariables(inUse)(variable.sort);
    const atoms = necessaryAtoms(body).filter(({ args }) => args.includes(variable));
    const edges = atoms.filter(({ op }) => op.kind === 'edge');
    for (const edge of edges) {
      // A relationship that is already bound fixes its ends.
      const relationship = isBound(relationshipOf(edge), search) ? bindings.get(relationshipOf(edge)) : undefined;
      if (!relationship) continue;
      const site = siteOf(relationship);
      return site ? [this.endOf(site, relationship.args, edge.args.indexOf(variable))] : [old];
    }
    const fresh = this.sitesFor(search, edges)
      .filter((site) => atoms.every((atom) => this.mayFit(site, atom)))
      .flatMap((site) => this.shapesOf(site).map((shape) => renamedApart(shape, inUse)));
    return this.isNeverOld(search) ? fresh : [old, ...fresh];
  }

  /** One end of a created relationship. */
  private endOf({ ends, parameters }: Site, row: readonly Term[], side: number): Term {
    return this.regression.rewrite((ends as Term[])[side], bind(parameters, row));
  }

  /** The sites of the nodes at one side of an edge atom, if `other` made the other. Such an edge is created too. */
  private sitesAcross({ op }: Term, side: number, other: Site | undefined, time: number): Site[] {
    const ends = side === 0 ? [undefined, other] : [other, undefined];
    const sitesAtSide = (site: Site): Site[] =>
      this.shapesOf(site).flatMap(({ args }) => siteOf(this.endOf(site, args, side)) ?? []);
    const reached = this.index
      .sitesFor({ sort: 'relationship', ends }, this.regression.start, time)
      .filter((site) => op.kind === 'edge' && makesType(site, op.type))
      .flatMap(sitesAtSide);
    return [...new Set(reached)].sort((a, b) => a.time - b.time);
  }

  /** What a part of the body has become, unless it rests on a variable that is not yet bound. */
  private settled(term: Term, search: Search): Term | undefined {
    const isSettled = term.free.every((each) => isBound(each, search));
    return isSettled ? this.regression.rewrite(term, search.bindings) : undefined;
  }

  private settledSite(term: Term, search: Search): Site | undefined {
    const settled = this.settled(term, search);
    return settled && siteOf(settled);
  }

  /** A literal that the body equates with a property of the variable. */
  private wantedProperty(search: Search): { key: string; value: Value } | undefined {
    const isOwnProperty = ({ op, args }: Term): boolean => op.kind === 'property' && args[0] === search.variable;
    for (const { op, args } of conjuncts(search.body)) {
      if (op.kind !== 'equal') continue;
      const [read, other] = isOwnProperty(args[0]) ? args : args.toReversed();
      if (read.op.kind !== 'property' || !isOwnProperty(read)) continue;
      const wanted = this.settled(other, search);
      const value = wanted && valueOf(wanted);
      if (value !== undefined && value !== null) return { key: read.op.key, value };
    }
    return undefined;
  }

  private clueTo(search: Search, sort: Site['sort'], edges: Term[]): Clue {
    const property = this.wantedProperty(search);
    if (property) return { sort, property };
    const own = edges.find((edge) => relationshipOf(edge) === search.variable);
    return { sort, ends: own?.args.slice(0, 2).map((end) => this.settledSite(end, search)) };
  }

  /** `edges` are the edge atoms on the variable that the body needs. */
  private sitesFor(search: Search, edges: Term[]): Site[] {
    const { variable, time } = search;
    const { sort } = variable;
    if (sort !== 'node' && sort !== 'relationship') return [];
    const { start } = this.regression;
    const clue = this.clueTo(search, sort, edges);
    const isVague = sort === 'node' && this.index.countOf(clue, start, time) > MOST_TRIED;
    const neighbours = isVague ? this.sitesByNeighbour(search, edges) : undefined;
    return neighbours ?? this.index.sitesFor(clue, start, time);
  }

  /** Undefined unless one of the edges joins the variable to a node that is known to be created. */
  private sitesByNeighbour(search: Search, edges: Term[]): Site[] | undefined {
    for (const edge of edges) {
      const side = edge.args.indexOf(search.variable);
      const other = this.settledSite(edge.args[opposite(side)], search);
      if (other) return this.sitesAcross(edge, side, other, search.time);
    }
    return undefined;
  }

  /** Whether an edge or label atom can ever hold of what the site creates. */
  private mayFit(site: Site, { op }: Term): boolean {
    if (op.kind === 'edge') return site.sort === 'node' || makesType(site, op.type);
    if (op.kind !== 'label' || site.labels.includes(op.label)) return true;
    const laterWrites = this.index.writersOf(`label:${op.label}`, site.time + 1, Infinity);
    return laterWrites.some((time) => this.regression.updates[time].kind === 'label');
  }

  /** Whether the body asks for marks that no old node has at the start, and that no update gives. */
  private isNeverOld({ variable, body }: Search): boolean {
    const { isAbsent } = this.regression;
    if (!isAbsent || variable.sort !== 'node') return false;
    const isInborn = (mark: Mark): boolean =>
      this.index.isNeverWritten('label' in mark ? `label:${mark.label}` : `node:${mark.key}`);
    return isAbsent(marksOf(variable, body).filter(isInborn));
  }
}
