// What a quantifier has to range over after some updates: the elements that existed before, and those of the sites
// that can fit. It may offer too many, but never too few.
import type { Update } from '../terms/action';
import { created, valueOf } from '../terms/atoms';
import { allOf } from '../terms/boolean';
import { type Mark, marksOf } from '../terms/marks';
import { bind, type Bindings, necessaryAtoms, openVariables, relationshipsFirst, substitute } from '../terms/rewrite';
import { conjuncts, FALSE, type Site, type Term } from '../terms/term';
import { type Clue, UpdateIndex } from './update-index';

/** It is cheaper to try this many sites than to follow the relationships that lead to them. */
const MOST_TRIED = 8;

/** Whether it may be assumed that no node has all of these marks at the start. */
export type IsAbsent = (marks: Mark[]) => boolean;

/** The regression that the candidates are for. */
export interface Regressing {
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

export const isAmong = (type: string | undefined, types: string[] | undefined): boolean =>
  !type || !types || types.includes(type);

const siteOf = ({ op }: Term): Site | undefined => (op.kind === 'created' ? op.site : undefined);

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
    const tests = conjuncts(body).filter(
      ({ free }) => free.includes(variable) && !unbound.some((each) => free.includes(each)),
    );
    return this.candidates({ variable, unbound, body, bindings, time }, avoided).flatMap((candidate) => {
      this.regression.spend();
      const inner = bind([variable], [candidate], bindings);
      if (unbound.length > 0 && tests.some((test) => this.regression.rewrite(test, inner) === FALSE)) return [];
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
    let shapes = this.shapes.get(site);
    if (!shapes) {
      // Whether a MERGE finds its relationship rests on all that were made before, so that is left until it is needed.
      const isPutOff = ({ op, height }: Term): boolean =>
        site.sort === 'relationship' && op.kind === 'not' && height > 0;
      const test = allOf(conjuncts(site.when).filter((part) => !isPutOff(part)));
      const rows = this.split(relationshipsFirst(site.parameters), site.when, new Map(), [], site.time);
      shapes = rows
        .filter((row) => this.regression.rewrite(test, row) !== FALSE)
        .map((row) =>
          created(
            site,
            site.parameters.map((parameter) => row.get(parameter) as Term),
          ),
        );
      this.shapes.set(site, shapes);
    }
    return shapes;
  }

  /** One end of a created relationship. */
  private endOf({ ends, parameters }: Site, row: readonly Term[], side: number): Term {
    return this.regression.rewrite((ends as Term[])[side], bind(parameters, row));
  }

  /** The sites of the nodes at one side of an edge atom, if `other` made the other. Only a created edge has such ends. */
  private sitesAcross({ op }: Term, side: number, other: Site | undefined, time: number): Site[] {
    const ends = side === 0 ? [undefined, other] : [other, undefined];
    const reached = this.index
      .sitesFor({ sort: 'relationship', ends }, this.regression.start, time)
      .filter(({ labels }) => op.kind === 'edge' && isAmong(op.type, labels))
      .flatMap((site) => this.shapesOf(site).flatMap(({ args }) => siteOf(this.endOf(site, args, side)) ?? []));
    return [...new Set(reached)].sort((a, b) => a.time - b.time);
  }

  /** What a part of the body has become, unless it rests on a variable that is not yet bound. */
  private settled(term: Term, { variable, unbound, body, bindings }: Search): Term | undefined {
    const isSettled = term.free.every(
      (each) => each !== variable && body.free.includes(each) && !unbound.includes(each),
    );
    return isSettled ? this.regression.rewrite(term, bindings) : undefined;
  }

  private settledSite(term: Term, search: Search): Site | undefined {
    const settled = this.settled(term, search);
    return settled && siteOf(settled);
  }

  private clueTo(search: Search, edges: Term[]): Clue {
    const { variable, body } = search;
    const sort = variable.sort as Site['sort'];
    for (const { op, args } of conjuncts(body)) {
      const side =
        op.kind === 'equal' ? args.findIndex((arg) => arg.op.kind === 'property' && arg.args[0] === variable) : -1;
      const read = args[side]?.op;
      if (read?.kind !== 'property') continue;
      const wanted = this.settled(args[1 - side], search);
      const value = (wanted && valueOf(wanted)) ?? null;
      if (value !== null) return { sort, property: { key: read.key, value } };
    }
    const own = edges.find(({ args }) => args[2] === variable);
    return { sort, ends: own?.args.slice(0, 2).map((end) => this.settledSite(end, search)) };
  }

  private sitesFor(search: Search, edges: Term[]): Site[] {
    const { variable, time } = search;
    if (variable.sort === 'position') return [];
    const clue = this.clueTo(search, edges);
    const isVague = variable.sort === 'node' && this.index.countOf(clue, this.regression.start, time) > MOST_TRIED;
    for (const edge of isVague ? edges : []) {
      const side = edge.args.indexOf(variable);
      const other = this.settledSite(edge.args[1 - side], search);
      if (other) return this.sitesAcross(edge, side, other, time);
    }
    return this.index.sitesFor(clue, this.regression.start, time);
  }

  private mayFit(site: Site, { op }: Term): boolean {
    if (op.kind === 'edge') return site.sort === 'node' || isAmong(op.type, site.labels);
    if (op.kind !== 'label' || site.labels.includes(op.label)) return true;
    return this.index
      .writersOf(`label:${op.label}`, site.time + 1, Infinity)
      .some((at) => this.regression.updates[at].kind === 'label');
  }

  /** Whether the body asks for marks that no old node has at the start, and that no update gives. */
  private isNeverOld({ variable, body }: Search): boolean {
    const { isAbsent } = this.regression;
    if (!isAbsent || variable.sort !== 'node') return false;
    const isInborn = (mark: Mark): boolean =>
      this.index.isNeverWritten('label' in mark ? `label:${mark.label}` : `node:${mark.key}`);
    return isAbsent(marksOf(variable, body).filter(isInborn));
  }

  private candidates(search: Search, avoided: Term[]): Term[] {
    const { variable, unbound, body, bindings } = search;
    const inUse = [...new Set(avoided.flatMap(({ free }) => free))];
    const old = openVariables(inUse)(variable.sort);
    const atoms = necessaryAtoms(body).filter(({ args }) => args.includes(variable));
    const edges = atoms.filter(({ op }) => op.kind === 'edge');
    for (const { args } of edges) {
      // A relationship that is already bound fixes its ends.
      const isBound = args[2] !== variable && body.free.includes(args[2]) && !unbound.includes(args[2]);
      const relationship = isBound ? bindings.get(args[2]) : undefined;
      if (!relationship) continue;
      const site = siteOf(relationship);
      return [site ? this.endOf(site, relationship.args, args.indexOf(variable)) : old];
    }
    const instantiate = (shape: Term): Term => {
      const open = openVariables(inUse);
      return substitute(
        shape,
        shape.free,
        shape.free.map(({ sort }) => open(sort)),
      );
    };
    const fresh = this.sitesFor(search, edges)
      .filter((site) => atoms.every((atom) => this.mayFit(site, atom)))
      .flatMap((site) => this.shapesOf(site).map(instantiate));
    return this.isNeverOld(search) ? fresh : [old, ...fresh];
  }
}
