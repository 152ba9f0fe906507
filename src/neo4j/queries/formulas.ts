// Regressed formulas as read-only Cypher. Every Boolean that it prints is true or false, never null.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { printName, printValue } from '../../language/values/print';
import { isNull, valueOf } from '../../logic/terms/atoms';
import { allOf, not } from '../../logic/terms/boolean';
import { opened, substitute } from '../../logic/terms/rewrite';
import { type Choice, conjuncts, FALSE, type Term } from '../../logic/terms/term';
import { isUserData } from './bookkeeping';
import { branchesOf } from './branches';
import type { Conjunction } from '../../logic/terms/flatten';
import { splitStep } from './paths';

export class CypherPrinter {
  private readonly names = new Map<Term, string>();
  /** The DL names and NODE parameters that it has printed, each with its variable. */
  readonly nodes = new Map<string, string>();
  private printed = 0;

  nameOf(variable: Term): string {
    if (!this.names.has(variable)) this.names.set(variable, `${variable.sort[0]}${this.names.size}`);
    return this.names.get(variable) as string;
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

  /** One MATCH for each relationship, since within one MATCH two could not be the same. */
  clauses({ variables, parts }: Conjunction): string {
    const unbound = new Set(variables);
    const rest = new Set(parts);
    const node = (term: Term): string => {
      const labels = unbound.delete(term)
        ? parts.filter(({ op, args }) => op.kind === 'label' && args[0] === term)
        : [];
      for (const each of labels) rest.delete(each);
      return `(${this.print(term)}${labels.map(({ op }) => `:${printName('label' in op ? op.label : '')}`).join('')})`;
    };
    const lines: string[] = [];
    const filters: string[] = [];
    for (const part of parts) {
      const { op, args } = part;
      if (op.kind !== 'edge' || !args.some((arg) => unbound.has(arg))) continue;
      rest.delete(part);
      unbound.delete(args[2]);
      lines.push(
        `MATCH ${node(args[0])}-[${this.print(args[2])}${op.type === undefined ? '' : `:${printName(op.type)}`}]->${node(args[1])}`,
      );
    }
    for (const each of [...unbound]) {
      const isKnown = (term: Term): boolean => term.free.every((other) => !unbound.has(other));
      const path = parts.find(
        ({ op, args }) => op.kind === 'reach' && args.includes(each) && args.filter(isKnown).length === 2,
      );
      if (path) {
        rest.delete(path);
        const isBackwards = path.args[1] === each;
        lines.push(
          this.search(path.args[0], `(${this.print(path.args[isBackwards ? 2 : 1])})`, node(each), isBackwards),
        );
        continue;
      }
      if (each.sort === 'node' && !parts.some(({ op, args }) => op.kind === 'label' && args[0] === each)) {
        filters.push(isUserData(this.print(each)));
      }
      lines.push(`MATCH ${each.sort === 'node' ? node(each) : `()-[${this.print(each)}]->()`}`);
    }
    const needed = [...rest].filter(({ op, args }) => op.kind !== 'alive' || !variables.includes(args[0]));
    filters.push(...needed.map((part) => this.filter(part, parts)));
    return [
      ...(lines.length > 0 ? lines : [`UNWIND [1] AS once${this.printed++} WITH *`]),
      ...(filters.length > 0 ? [`WHERE ${filters.join(' AND ')}`] : []),
    ].join(' ');
  }

  private quantified(term: Term, keyword: 'EXISTS' | 'COUNT'): string {
    const branches = branchesOf(...opened(term), keyword === 'COUNT');
    const parts = branches.map((branch) => {
      const holds = (): string => this.print(allOf(branch.parts));
      if (branch.variables.length > 0) return `${keyword} { ${this.clauses(branch)} }`;
      return keyword === 'COUNT' ? `CASE WHEN ${holds()} THEN 1 ELSE 0 END` : holds();
    });
    return `(${parts.join(keyword === 'COUNT' ? ' + ' : ' OR ') || (keyword === 'COUNT' ? '0' : 'false')})`;
  }

  /** With ANY, Neo4j searches breadth first and does not list every path. */
  private search(step: Term, start: string, end: string, isBackwards = false): string {
    const { from, to, relationship, along, hops, across } = splitStep(step);
    if (across !== FALSE) throw new Unsupported('a path whose steps are not single relationships');
    const types = hops.map(({ op }) => ('type' in op ? op.type : undefined));
    const [isForward, isReverse] = [from, to].map((first) => hops.every(({ args }) => args[0] === first));
    const [u, v] = (isBackwards ? [to, from] : [from, to]).map((each) => this.nameOf(each));
    const arrow = isForward || isReverse ? (isForward !== isBackwards ? ['', '>'] : ['<', '']) : ['', ''];
    const type = types.includes(undefined) ? '' : `:${[...new Set(types as string[])].map(printName).join('|')}`;
    const isPlain = along.op.kind === 'edge';
    return `MATCH ANY ${start}((${u})${arrow[0]}-[${this.nameOf(relationship)}${type}]-${arrow[1]}(${v})${isPlain ? '' : ` WHERE ${this.print(along)}`})*${end}`;
  }

  private path({ args: [step, from, to] }: Term): string {
    const [a, b] = [from, to].map((end) => this.print(end));
    return `(CASE WHEN ${a} IS NULL OR ${b} IS NULL THEN ${a} IS NULL AND ${b} IS NULL WHEN ${a} = ${b} THEN true ELSE EXISTS { ${this.search(step, `(${a})`, `(${b})`)} } END)`;
  }

  private applied(name: string, args: string[]): string {
    if (name === 'list') return `[${args.join(', ')}]`;
    if (name === 'store') return args[0];
    if (name === '[]') return `(${args[0]})[${args[1]}]`;
    if (name === '[..]') return `(${args[0]})[${args[1]}..${args[2] ?? ''}]`;
    return /^[a-z]/.test(name) ? `${name}(${args.join(', ')})` : `(${args.join(` ${name} `)})`;
  }

  print(term: Term): string {
    const text = this.spell(term);
    if (text.length > LIMITS.queries.text) throw new Unsupported('a precondition this large');
    return text;
  }

  private spell(term: Term): string {
    const { op } = term;
    if (op.kind === 'exists' || op.kind === 'count') {
      return this.quantified(term, op.kind === 'count' ? 'COUNT' : 'EXISTS');
    }
    if (op.kind === 'reach') return this.path(term);
    if (op.kind === 'defined') return this.print(substitute(op.definition.body, op.definition.parameters, term.args));
    const args = term.args.map((arg) => this.print(arg));
    const [a, b, c] = args;
    const orFalse = (test: string): string => `coalesce(${test}, false)`;
    const alike = (): string =>
      term.args.some((arg) => (valueOf(arg) ?? null) !== null)
        ? orFalse(`${a} = ${b}`)
        : `coalesce(${a} = ${b}, ${a} IS NULL AND ${b} IS NULL)`;
    switch (op.kind) {
      case 'true':
      case 'false':
        return op.kind;
      case 'not':
        return term.args[0].op.kind === 'hasType' && a.endsWith(' IS NULL)')
          ? a.replace(/NULL\)$/, 'NOT NULL)')
          : `(NOT ${a})`;
      case 'and':
      case 'or':
        return `(${args.join(` ${op.kind.toUpperCase()} `)})`;
      case 'ite':
        return `(CASE WHEN ${a} THEN ${b} ELSE ${c} END)`;
      case 'sum':
        return `(${args.join(' + ')})`;
      case 'variable':
        return this.nameOf(term);
      case 'constant':
        if (term.sort === 'value') return `$${printName(op.name.slice(1))}`;
        return this.nodes.get(op.name) ?? (this.nodes.set(op.name, `given${this.nodes.size}`).get(op.name) as string);
      case 'element':
        return term.sort === 'position' ? String(op.index) : 'null';
      case 'literal':
        return /^-/.test(printValue(op.value)) ? `(${printValue(op.value)})` : printValue(op.value);
      case 'same':
        return term.args[0].sort === 'value' ? `(${alike()} AND valueType(${a}) = valueType(${b}))` : alike();
      case 'equal':
        return alike();
      case 'compare':
        return orFalse(`${op.operator.startsWith('!') ? 'NOT ' : ''}${a} ${op.operator.replace('!', '')} ${b}`);
      case 'hasType':
        if (op.type === 'NULL') return `(${a} IS NULL)`;
        return op.type === 'VECTOR'
          ? `(valueType(${a}) STARTS WITH 'VECTOR')`
          : `(${a} IS :: ${op.type === 'LIST' ? `LIST<${op.items ? `${op.items} NOT NULL` : 'ANY'}>` : op.type} NOT NULL)`;
      case 'alive':
        return `(${a} IS NOT NULL)`;
      case 'label':
        return orFalse(`${a}:${printName(op.label)}`);
      case 'edge':
        return orFalse(
          `startNode(${c}) = ${a} AND endNode(${c}) = ${b}${op.type === undefined ? '' : ` AND ${c}:${printName(op.type)}`}`,
        );
      case 'property':
        return `${a}.${printName(op.key)}`;
      case 'apply':
        return this.applied(op.fn.name, args);
      case 'uuid': {
        // Any text will do that is new, and differs from row to row.
        const [before, origin, after] = JSON.parse(op.source) as string[];
        const row = term.args.map(
          (arg, index) => `coalesce(${arg.sort === 'position' ? 'toString' : 'elementId'}(${args[index]}), '') + ' '`,
        );
        return `(${[printValue(`${before}graphmig-uuid-${origin} `), ...row, printValue(after)].join(' + ')})`;
      }
      default:
        if (op.kind !== 'choice' || op.choice.call === undefined) {
          throw new Unsupported(op.kind === 'choice' ? describeChoice(op.choice) : `a ${op.kind}`);
        }
        return `${op.choice.call}(${args.join(', ')})`;
    }
  }
}

export const describeChoice = ({ approximates }: Choice): string =>
  approximates ?? 'the order in which Neo4j takes the rows';
