// Regressed formulas as read-only Cypher. Every Boolean that it prints is true or false, never null.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { printName } from '../../language/values/print';
import { isNull } from '../../logic/terms/atoms';
import { allOf, not } from '../../logic/terms/boolean';
import type { Conjunction } from '../../logic/terms/flatten';
import { opened, substitute } from '../../logic/terms/rewrite';
import { conjuncts, FALSE, type Term } from '../../logic/terms/term';
import { isUserData } from './bookkeeping';
import { branchesOf } from './branches';
import { spellOperator } from './operators';
import { splitStep, type SplitStep } from './paths';

/** The clauses of one branch, while they are being written. */
interface Draft {
  parts: readonly Term[];
  /** The variables that no MATCH binds yet. */
  unbound: Set<Term>;
  /** The parts that no MATCH states yet. */
  unstated: Set<Term>;
  matches: string[];
  filters: string[];
}

const labelAtomsOn = (node: Term, parts: readonly Term[]): Term[] =>
  parts.filter(({ op, args }) => op.kind === 'label' && args[0] === node);

/** `:A|B`, or nothing if one of the edges may have any type. */
function typesOf(edges: Term[]): string {
  const types = edges.map(({ op }) => (op.kind === 'edge' ? op.type : undefined));
  if (!types.every((type) => type !== undefined)) return '';
  return `:${[...new Set(types)].map(printName).join('|')}`;
}

/** The relationship, with an arrow if all hops point one way. */
function withArrow(relationship: string, { from, to, hops }: SplitStep, isBackwards: boolean): string {
  const isForward = hops.every(({ args }) => args[0] === from);
  const isReverse = hops.every(({ args }) => args[0] === to);
  if (!isForward && !isReverse) return `-${relationship}-`;
  return isForward === isBackwards ? `<-${relationship}-` : `-${relationship}->`;
}

export class CypherPrinter {
  /** The DL names and NODE parameters that it has printed, each with its variable. */
  readonly nodes = new Map<string, string>();
  private readonly names = new Map<Term, string>();
  private singleRows = 0;

  nameOf(variable: Term): string {
    if (!this.names.has(variable)) this.names.set(variable, `${variable.sort[0]}${this.names.size}`);
    return this.names.get(variable) as string;
  }

  /** An expression. Throws Unsupported. */
  print(term: Term): string {
    const text = this.spell(term);
    if (text.length > LIMITS.queries.text) throw new Unsupported('a precondition this large');
    return text;
  }

  /** Clauses that find the rows of a branch. Throws Unsupported. */
  clauses({ variables, parts }: Conjunction): string {
    const draft: Draft = { parts, unbound: new Set(variables), unstated: new Set(parts), matches: [], filters: [] };
    for (const part of parts) {
      if (part.op.kind === 'edge' && part.args.some((arg) => draft.unbound.has(arg))) this.matchEdge(part, draft);
    }
    for (const variable of [...draft.unbound]) this.matchVariable(variable, draft);
    const { matches, filters, unstated } = draft;
    for (const part of unstated) {
      const followsFromMatch = part.op.kind === 'alive' && variables.includes(part.args[0]);
      if (!followsFromMatch) filters.push(this.filter(part, parts));
    }
    const rows = matches.length > 0 ? matches.join(' ') : `UNWIND [1] AS once${this.singleRows++} WITH *`;
    return filters.length > 0 ? `${rows} WHERE ${filters.join(' AND ')}` : rows;
  }

  /** Where it binds the node, it also states its labels. */
  private nodePattern(node: Term, { parts, unbound, unstated }: Draft): string {
    const atoms = unbound.has(node) ? labelAtomsOn(node, parts) : [];
    unbound.delete(node);
    for (const atom of atoms) unstated.delete(atom);
    const labels = atoms.flatMap(({ op }) => (op.kind === 'label' ? `:${printName(op.label)}` : []));
    return `(${this.print(node)}${labels.join('')})`;
  }

  /** One MATCH for each relationship, since within one MATCH two could not be the same. */
  private matchEdge(edge: Term, draft: Draft): void {
    const [from, to, relationship] = edge.args;
    draft.unstated.delete(edge);
    draft.unbound.delete(relationship);
    const start = this.nodePattern(from, draft);
    const hop = `[${this.print(relationship)}${typesOf([edge])}]`;
    draft.matches.push(`MATCH ${start}-${hop}->${this.nodePattern(to, draft)}`);
  }

  /** Along a path from a node that is bound, or else by a scan. */
  private matchVariable(variable: Term, draft: Draft): void {
    const { parts, unbound, unstated, matches, filters } = draft;
    const isKnown = (term: Term): boolean => term.free.every((each) => !unbound.has(each));
    const path = parts.find(
      ({ op, args }) => op.kind === 'reach' && args.includes(variable) && args.filter(isKnown).length === 2,
    );
    if (path) {
      const [step, from, to] = path.args;
      const isBackwards = from === variable;
      unstated.delete(path);
      const start = `(${this.print(isBackwards ? to : from)})`;
      matches.push(this.pathSearch(step, start, this.nodePattern(variable, draft), isBackwards));
    } else if (variable.sort === 'node') {
      if (labelAtomsOn(variable, parts).length === 0) filters.push(isUserData(this.print(variable)));
      matches.push(`MATCH ${this.nodePattern(variable, draft)}`);
    } else {
      matches.push(`MATCH ()-[${this.print(variable)}]->()`);
    }
  }

  /** A hash join or an index lookup needs a bare equality. Inside WHERE, null may stand for false. */
  private filter(part: Term, siblings: readonly Term[]): string {
    const { op, args } = part;
    if (op.kind === 'compare' && !op.operator.startsWith('!')) {
      return `${this.print(args[0])} ${op.operator} ${this.print(args[1])}`;
    }
    if (op.kind !== 'equal') return this.print(part);
    const isPresent = args.some((arg) => conjuncts(not(isNull(arg))).every((each) => siblings.includes(each)));
    return args.map((arg) => (isPresent ? this.print(arg) : `coalesce(${this.print(arg)}, {})`)).join(' = ');
  }

  private spell(term: Term): string {
    const { op } = term;
    switch (op.kind) {
      case 'exists':
        return this.existence(term);
      case 'count':
        return this.count(term);
      case 'reach':
        return this.reachability(term);
      case 'defined':
        return this.print(substitute(op.definition.body, op.definition.parameters, term.args));
      case 'variable':
        return this.nameOf(term);
      case 'constant':
        return term.sort === 'value' ? `$${printName(op.name.slice(1))}` : this.variableForNode(op.name);
      default: {
        const args = term.args.map((arg) => this.print(arg));
        return spellOperator(term, args);
      }
    }
  }

  private variableForNode(name: string): string {
    if (!this.nodes.has(name)) this.nodes.set(name, `given${this.nodes.size}`);
    return this.nodes.get(name) as string;
  }

  private existence(quantifier: Term): string {
    const [variables, body] = opened(quantifier);
    const tests = branchesOf(variables, body).map((branch) =>
      branch.variables.length > 0 ? `EXISTS { ${this.clauses(branch)} }` : this.print(allOf(branch.parts)),
    );
    return tests.length > 0 ? `(${tests.join(' OR ')})` : '(false)';
  }

  private count(quantifier: Term): string {
    const [variables, body] = opened(quantifier);
    const counts = branchesOf(variables, body, true).map((branch) =>
      branch.variables.length > 0
        ? `COUNT { ${this.clauses(branch)} }`
        : `CASE WHEN ${this.print(allOf(branch.parts))} THEN 1 ELSE 0 END`,
    );
    return counts.length > 0 ? `(${counts.join(' + ')})` : '(0)';
  }

  /** Null reaches only null. */
  private reachability({ args: [step, from, to] }: Term): string {
    const a = this.print(from);
    const b = this.print(to);
    const ifNull = `WHEN ${a} IS NULL OR ${b} IS NULL THEN ${a} IS NULL AND ${b} IS NULL`;
    const search = this.pathSearch(step, `(${a})`, `(${b})`, false);
    return `(CASE ${ifNull} WHEN ${a} = ${b} THEN true ELSE EXISTS { ${search} } END)`;
  }

  /** With ANY, Neo4j searches breadth first and does not list every path. */
  private pathSearch(step: Term, start: string, end: string, isBackwards: boolean): string {
    const split = splitStep(step);
    const { from, to, relationship, along, hops, across } = split;
    if (across !== FALSE) throw new Unsupported('a path whose steps are not single relationships');
    const near = this.nameOf(isBackwards ? to : from);
    const far = this.nameOf(isBackwards ? from : to);
    const hop = withArrow(`[${this.nameOf(relationship)}${typesOf(hops)}]`, split, isBackwards);
    const where = along.op.kind === 'edge' ? '' : ` WHERE ${this.print(along)}`;
    return `MATCH ANY ${start}((${near})${hop}(${far})${where})*${end}`;
  }
}
