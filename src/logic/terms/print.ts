// Prints terms for people: first-order logic in words, with values as Cypher.
import { printName, printValue } from '../../language/values/print';
import { valueOf } from './atoms';
import { not } from './boolean';
import { opened } from './rewrite';
import { type Choice, conjuncts, type Definition, type Term } from './term';

const LETTERS = { node: 'x', relationship: 'r', position: 'i', value: 'v', bool: 'b' };

/** With no node before it, a key could be read as a word of Cypher's. */
const bareKey = (key: string): string =>
  /^(null|true|false|nan|inf|infinity|not|case)$/i.test(key) ? `\`${key}\`` : printName(key);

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

  symbol(key: unknown, hint: string): string {
    if (!this.symbols.has(key)) this.symbols.set(key, printName(`${hint.replace('′', '')}_${this.symbols.size + 1}`));
    return this.symbols.get(key) as string;
  }

  private variable(term: Term): string {
    const number = [...this.variables.keys()].filter(({ sort }) => sort === term.sort).length + 1;
    if (!this.variables.has(term)) this.variables.set(term, `${LETTERS[term.sort]}${number}`);
    return this.variables.get(term) as string;
  }

  list(terms: readonly Term[]): string {
    return terms.map((term) => this.print(term)).join(', ');
  }

  private inner(term: Term): string {
    const { op } = term.op.kind === 'not' && term.args[0].op.kind === 'exists' ? term.args[0] : term;
    const isInfix = /^(and|or|exists|sum)$/.test(op.kind) || (op.kind === 'apply' && !/^[a-z[]/.test(op.fn.name));
    return isInfix ? `(${this.print(term)})` : this.print(term);
  }

  private infix(operator: string, terms: readonly Term[]): string {
    return terms.map((term) => this.inner(term)).join(` ${operator} `);
  }

  /** The variables and conjuncts of nested existential quantifiers. */
  private block(term: Term): [Term[], Term[]] {
    const [variables, body] = opened(term);
    const parts = conjuncts(body).map((part): [Term[], Term[]] =>
      part.op.kind === 'exists' ? this.block(part) : [[], [part]],
    );
    return [[...variables, ...parts.flatMap(([more]) => more)], parts.flatMap(([, atoms]) => atoms)];
  }

  private negation([term]: readonly Term[]): string {
    const { op, args } = term;
    if (op.kind === 'same') return this.infix('!=', args);
    if (op.kind === 'hasType' && op.type === 'NULL') return `${this.inner(args[0])} IS NOT NULL`;
    if (op.kind !== 'exists') {
      return /equal|compare|hasType/.test(op.kind) ? `not (${this.print(term)})` : `not ${this.inner(term)}`;
    }
    const [variables, parts] = this.block(term);
    const isDemand = (part: Term): boolean =>
      /^(not|or)$/.test(part.op.kind) && part === parts.at(-1) && parts.length > 1;
    const given = parts.filter((part) => !isDemand(part));
    const demanded = parts.filter(isDemand).map(not);
    return demanded.length === 0
      ? `no ${this.list(variables)}: ${this.infix('and', given)}`
      : `forall ${this.list(variables)}: ${this.infix('and', given)} implies ${this.inner(demanded[0])}`;
  }

  private application(name: string, args: readonly Term[]): string {
    if (name === 'list') return `[${this.list(args)}]`;
    if (name.startsWith('[')) {
      const bounds = args.slice(1).map((arg) => this.print(arg));
      return `${this.inner(args[0])}[${name === '[]' ? bounds[0] : `${bounds[0]}..${bounds[1] ?? ''}`}]`;
    }
    return /^[a-z]/.test(name) ? `${name}(${this.list(args)})` : this.infix(name, args);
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
        return this.negation(args);
      case 'and':
      case 'or':
        return this.infix(op.kind, args);
      case 'sum':
        return this.infix('+', args);
      case 'ite':
        return `CASE WHEN ${this.print(args[0])} THEN ${this.print(args[1])} ELSE ${this.print(args[2])} END`;
      case 'same':
        return this.infix(term.args[0].sort === 'value' ? 'is' : '=', args);
      case 'equal':
        return args.some((arg) => valueOf(arg) !== undefined) ? this.infix('=', args) : this.infix('==', args);
      case 'compare':
        return op.operator.startsWith('!')
          ? `NOT ${this.infix(op.operator.slice(1), args)}`
          : this.infix(op.operator, args);
      case 'hasType': {
        const type = op.items ? `LIST<${op.items} NOT NULL>` : op.type;
        return `${this.inner(args[0])} IS ${type === 'NULL' ? type : `:: ${type} NOT NULL`}`;
      }
      case 'exists': {
        const [variables, parts] = this.block(term);
        return `some ${this.list(variables)}: ${this.infix('and', parts)}`;
      }
      case 'count': {
        const [variables, body] = opened(term);
        return `count { ${this.list(variables)}: ${this.print(body)} }`;
      }
      case 'step': {
        const [variables, body] = opened(term);
        return `{ ${this.list(variables)}: ${this.print(body)} }`;
      }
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
        return `${args[0] === this.self ? bareKey(op.key) : `${this.inner(args[0])}.${printName(op.key)}`}${time}`;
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
