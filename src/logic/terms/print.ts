// Prints terms for people: first-order logic in words, with values as Cypher.
import { printName, printValue } from '../../language/values/print';
import { not } from './boolean';
import { opened } from './rewrite';
import { type Choice, conjuncts, type Definition, ORDERINGS, type Term } from './term';

const LETTERS = { node: 'x', relationship: 'r', position: 'i', value: 'v', bool: 'b' };

/** With no node before it, a key could be read as a word of Cypher's. */
const bareKey = (key: string): string =>
  /^(null|true|false|nan|inf|infinity|not|case)$/i.test(key) ? `\`${key}\`` : printName(key);

/** Whether the term needs brackets as an operand. A negated `exists` is printed as a quantifier too. */
function needsBrackets({ op, args }: Term): boolean {
  if (op.kind === 'not') return args[0].op.kind === 'exists';
  if (op.kind === 'apply') return !isFunctionName(op.fn.name) && !isSubscript(op.fn.name);
  return op.kind === 'and' || op.kind === 'or' || op.kind === 'exists' || op.kind === 'sum';
}

const isFunctionName = (name: string): boolean => /^[a-z]/.test(name);
const isSubscript = (name: string): boolean => name.startsWith('[');

/** Nested existential quantifiers as one. */
function flattened(quantifier: Term): { variables: Term[]; parts: Term[] } {
  const [own, body] = opened(quantifier);
  const variables = [...own];
  const parts: Term[] = [];
  for (const conjunct of conjuncts(body)) {
    if (conjunct.op.kind === 'exists') {
      const inner = flattened(conjunct);
      variables.push(...inner.variables);
      parts.push(...inner.parts);
    } else {
      parts.push(conjunct);
    }
  }
  return { variables, parts };
}

/** Variables and symbols are numbered in the order in which they are first printed. */
export class TermPrinter {
  /** What has been printed by name alone. Each set grows as printing goes on. */
  readonly definitions = new Set<Definition>();
  readonly choices = new Set<Choice>();
  private readonly symbols = new Map<unknown, string>();
  private readonly variables = new Map<Term, string>();

  constructor(
    /** The node whose properties go by their bare keys. */
    private readonly self?: Term,
    /** Says whether a state atom reads an earlier state than the one that is being described. */
    private readonly isStale: (atom: Term) => boolean = () => false,
  ) {}

  /** Lets the next formula use the same variable names again. */
  forgetVariables(): void {
    this.variables.clear();
  }

  /** The name of a site, a choice, a definition or a source of UUIDs. */
  symbol(key: unknown, hint: string): string {
    const known = this.symbols.get(key);
    if (known !== undefined) return known;
    const name = printName(`${hint.replace('′', '')}_${this.symbols.size + 1}`);
    this.symbols.set(key, name);
    return name;
  }

  private variable(term: Term): string {
    const known = this.variables.get(term);
    if (known !== undefined) return known;
    const earlier = [...this.variables.keys()].filter(({ sort }) => sort === term.sort);
    const name = `${LETTERS[term.sort]}${earlier.length + 1}`;
    this.variables.set(term, name);
    return name;
  }

  list(terms: readonly Term[]): string {
    return terms.map((term) => this.print(term)).join(', ');
  }

  private operand(term: Term): string {
    return needsBrackets(term) ? `(${this.print(term)})` : this.print(term);
  }

  private infix(operator: string, terms: readonly Term[]): string {
    return terms.map((term) => this.operand(term)).join(` ${operator} `);
  }

  private negation(term: Term): string {
    const { op, args } = term;
    if (op.kind === 'same') return this.infix('!=', args);
    if (op.kind === 'exists') return this.negatedExists(term);
    if (op.kind === 'hasType' && op.type === 'NULL') return `${this.operand(args[0])} IS NOT NULL`;
    const isTest = op.kind === 'equal' || op.kind === 'compare' || op.kind === 'hasType';
    return isTest ? `not (${this.print(term)})` : `not ${this.operand(term)}`;
  }

  /** `no x: A and not B` reads better as `forall x: A implies B`. */
  private negatedExists(quantifier: Term): string {
    const { variables, parts } = flattened(quantifier);
    const last = parts[parts.length - 1];
    const endsInDemand = parts.length > 1 && (last.op.kind === 'not' || last.op.kind === 'or');
    if (!endsInDemand) return `no ${this.list(variables)}: ${this.infix('and', parts)}`;
    const given = parts.filter((part) => part !== last);
    const demanded = not(last);
    return `forall ${this.list(variables)}: ${this.infix('and', given)} implies ${this.operand(demanded)}`;
  }

  private application(name: string, args: readonly Term[]): string {
    if (name === 'list') return `[${this.list(args)}]`;
    if (isFunctionName(name)) return `${name}(${this.list(args)})`;
    if (!isSubscript(name)) return this.infix(name, args);
    const [from, to = ''] = args.slice(1).map((arg) => this.print(arg));
    const subscript = name === '[]' ? from : `${from}..${to}`;
    return `${this.operand(args[0])}[${subscript}]`;
  }

  private relation(binder: Term): string {
    const [variables, body] = opened(binder);
    return `{ ${this.list(variables)}: ${this.print(body)} }`;
  }

  print(term: Term): string {
    const { op, args } = term;
    const time = 'time' in op && this.isStale(term) ? `@${op.time}` : '';
    const call = (name: string): string => (args.length > 0 ? `${name}${time}(${this.list(args)})` : name);
    switch (op.kind) {
      case 'true':
      case 'false':
        return op.kind;
      case 'not':
        return this.negation(args[0]);
      case 'and':
      case 'or':
        return this.infix(op.kind, args);
      case 'sum':
        return this.infix('+', args);
      case 'ite':
        return `CASE WHEN ${this.print(args[0])} THEN ${this.print(args[1])} ELSE ${this.print(args[2])} END`;
      case 'same':
        return this.infix(args[0].sort === 'value' ? 'is' : '=', args);
      case 'equal': {
        // Between two unknown values it is not Cypher's =, since null equals null.
        const hasLiteral = args.some((arg) => arg.op.kind === 'literal');
        return this.infix(hasLiteral ? '=' : '==', args);
      }
      case 'compare': {
        const { comparison, result } = ORDERINGS[op.operator];
        const compared = this.infix(comparison, args);
        return result ? compared : `NOT ${compared}`;
      }
      case 'hasType': {
        const type = op.items ? `LIST<${op.items} NOT NULL>` : op.type;
        const test = type === 'NULL' ? 'IS NULL' : `IS :: ${type} NOT NULL`;
        return `${this.operand(args[0])} ${test}`;
      }
      case 'exists': {
        const { variables, parts } = flattened(term);
        return `some ${this.list(variables)}: ${this.infix('and', parts)}`;
      }
      case 'count':
        return `count ${this.relation(term)}`;
      case 'step':
        return this.relation(term);
      case 'reach':
        return `${this.print(args[0])}*(${this.list(args.slice(1))})`;
      case 'variable':
        return this.variable(term);
      case 'constant':
        return op.name.startsWith('$') ? `$${printName(op.name.slice(1))}` : printName(op.name);
      case 'element':
        return op.index < 0 ? 'null' : `#${op.index}`;
      case 'literal':
        return printValue(op.value);
      case 'alive':
        return call('node');
      case 'label':
        return call(printName(op.label));
      case 'edge':
        return call(op.type === undefined ? 'relationship' : printName(op.type));
      case 'property':
        if (args[0] === this.self) return `${bareKey(op.key)}${time}`;
        return `${this.operand(args[0])}.${printName(op.key)}${time}`;
      case 'apply':
        return this.application(op.fn.name, args);
      case 'created':
        return call(this.symbol(op.site, 'new'));
      case 'argument':
        return call(`${this.symbol(op.site, 'new')}.row${op.index + 1}`);
      case 'uuid':
        return call(this.symbol(op.source, 'uuid'));
      case 'choice':
        this.choices.add(op.choice);
        return call(this.symbol(op.choice, op.choice.name));
      case 'defined':
        this.definitions.add(op.definition);
        return call(this.symbol(op.definition, op.definition.name));
    }
  }
}
