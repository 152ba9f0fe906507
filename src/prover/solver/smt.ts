// Prints regressed formulas as SMT-LIB. prelude.ts says how values are encoded.
import { isNumber, type Value } from '../../language/values/value';
import { valueOf } from '../../logic/terms/atoms';
import {
  conjuncts,
  type Definition,
  type Op,
  type Ordering,
  type Sort,
  subterms,
  type Term,
} from '../../logic/terms/term';
import { isCounting } from './counting';
import { Declarations } from './declarations';
import { type AtomShape, graphAxioms, type TermPrinter } from './graph-axioms';
import { integer, Literals } from './literals';
import { listTest, macrosFor, OPERATOR_MACROS, ORDERING_MACROS, roundingMacro, typeTest, VALUE_SORT } from './prelude';

const SORTS: Record<Sort, string> = {
  bool: 'Bool',
  value: 'Value',
  node: 'Node',
  relationship: 'Rel',
  position: 'Int',
};
const INTEGER_ORDERINGS: Record<Ordering, string> = { '<': '<', '<=': '<=', '!<': '>=', '!<=': '>' };

const FINITE_SORTS = '(define-sort Node () Int) (define-sort Rel () Int)';
const UNBOUNDED_SORTS = `(declare-sort Node 0) (declare-sort Rel 0) (declare-const no.node Node) (declare-const no.relationship Rel)
(declare-fun start.of (Rel) Node) (declare-fun end.of (Rel) Node) (declare-fun type.of (Rel) Int)`;

/** A smaller term is printed again at each use. */
const SMALLEST_SHARED = 8;

/** The name of each variable that is in scope. */
type Scope = ReadonlyMap<Term, string>;

const call = (name: string, args: string[]): string => (args.length === 0 ? name : `(${name} ${args.join(' ')})`);

const sortsOf = (terms: readonly { sort: Sort }[]): string => terms.map(({ sort }) => SORTS[sort]).join(' ');

/** The label, key or type that a state atom reads. */
function usersNameIn(op: Op): string | undefined {
  if (op.kind === 'label') return op.label;
  if (op.kind === 'property') return op.key;
  return op.kind === 'edge' ? op.type : undefined;
}

/** Whether the term is a literal that equals only itself, unlike 1, which equals 1.0. */
function hasOneForm(term: Term): boolean {
  const value = valueOf(term);
  return value !== undefined && !isNumber(value) && !Array.isArray(value);
}

interface PrinterOptions {
  /** Nodes and relationships are numbers, and there are no quantifiers. */
  isFinite?: boolean;
  /** Names are made from the user's, and not numbered. */
  isReadable?: boolean;
}

export class SmtPrinter implements TermPrinter {
  readonly literals: Literals;
  private readonly declarations: Declarations;
  private readonly uses = new Map<Term, number>();
  private readonly terms: Term[];
  private readonly isFinite: boolean;
  private variableCount = 0;

  constructor(roots: Term[], { isFinite = false, isReadable = false }: PrinterOptions) {
    this.isFinite = isFinite;
    this.declarations = new Declarations(isReadable);
    this.terms = subterms(roots);
    for (const term of [...roots, ...this.terms.flatMap(({ args }) => args)]) {
      this.uses.set(term, (this.uses.get(term) ?? 0) + 1);
    }
    this.literals = new Literals(this.terms.map(valueOf).filter((value) => value !== undefined));
  }

  /** The whole text, for `lines` that hold what `print` returned. */
  script(lines: string[]): string {
    const axioms = graphAxioms(this.terms, this, this.isFinite).map((axiom) => `(assert ${axiom})`);
    const body = [...this.declarations.lines, ...axioms, ...lines].join('\n');
    const rounding = roundingMacro(this.isFinite ? undefined : this.literals.roundingPoints);
    return [this.isFinite ? FINITE_SORTS : UNBOUNDED_SORTS, VALUE_SORT, ...macrosFor(body, rounding), body].join('\n');
  }

  print(term: Term, scope: Scope = new Map()): string {
    const isShared = term.size >= SMALLEST_SHARED && (this.uses.get(term) ?? 0) > 1;
    if (!isShared) return this.spell(term, scope);
    const name = this.declarations.nameFor(`shared ${term.id}`, 'let.', (own) => this.declareShared(own, term));
    const args = term.free.map((variable) => this.spell(variable, scope));
    return call(name, args);
  }

  symbolFor({ op, args, sort }: AtomShape): string {
    const name = usersNameIn(op);
    const subject = args[args.length - 1].sort;
    const prefix = op.kind === 'property' ? subject : op.kind;
    const hint = name === undefined ? `is.${subject}` : `${prefix}.${name}`;
    return this.uninterpreted(JSON.stringify([op.kind, name]), hint, { args, sort });
  }

  private spell(term: Term, scope: Scope): string {
    const { op, args } = term;
    if (op.kind === 'exists') return this.quantified(term, scope);
    if (op.kind === 'sum') return `(int ${this.asInteger(term, scope)})`;
    if ((op.kind === 'compare' || op.kind === 'equal') && args.every(isCounting)) {
      const relation = op.kind === 'compare' ? INTEGER_ORDERINGS[op.operator] : '=';
      const sides = args.map((arg) => this.asInteger(arg, scope));
      return call(relation, sides);
    }
    const printed = args.map((arg) => this.print(arg, scope));
    switch (op.kind) {
      case 'true':
      case 'false':
      case 'not':
      case 'and':
      case 'or':
      case 'ite':
        return call(op.kind, printed);
      case 'variable':
        return scope.get(term) as string;
      case 'constant':
        return this.uninterpreted(`constant ${op.name} ${term.sort}`, `given.${op.name}`, term);
      case 'element':
        return this.isFinite || term.sort === 'position' ? integer(op.index) : `no.${term.sort}`;
      case 'literal':
        return this.literal(op.value);
      case 'same':
        return call('=', printed);
      case 'equal':
        return call('=', args.some(hasOneForm) ? printed : printed.map((arg) => `(key ${arg})`));
      case 'compare':
        return call(ORDERING_MACROS[op.operator], printed);
      case 'hasType':
        return op.items ? listTest(op.items, printed[0]) : typeTest(op.type, printed[0]);
      case 'alive':
      case 'label':
      case 'edge':
      case 'property':
        return call(this.symbolFor(term), printed);
      case 'choice':
        return call(this.uninterpreted(`choice ${op.choice.id}`, `some.${op.choice.name}`, term), printed);
      case 'defined':
        return call(this.defined(op.definition), printed);
      case 'uuid':
        return call(this.uuid(term, op.source), printed);
      case 'apply': {
        const { name } = op.fn;
        return call(
          OPERATOR_MACROS.get(name) ?? this.uninterpreted(`function ${name}`, `function.${name}`, term),
          printed,
        );
      }
      // Regression, counting.ts and paths.ts have removed these.
      case 'created':
      case 'argument':
      case 'count':
      case 'step':
      case 'reach':
        throw new Error(`a ${op.kind} term cannot be given to the solver`);
    }
  }

  /** Z3 finds better triggers for one block of quantifiers than for nested ones. */
  private quantified(term: Term, outer: Scope): string {
    const block: string[] = [];
    const parts: string[] = [];
    const open = ({ op, args }: Term, around: Scope): void => {
      const { scope, declared } = this.bind('variables' in op ? op.variables : [], around);
      block.push(declared);
      for (const part of conjuncts(args[0])) {
        if (part.op.kind === 'exists') open(part, scope);
        else parts.push(this.print(part, scope));
      }
    };
    open(term, outer);
    const body = parts.length === 1 ? parts[0] : call('and', parts);
    return `(exists (${block.join(' ')}) ${body})`;
  }

  /** A term that counts, as an Int and not as a Value. */
  private asInteger(term: Term, scope: Scope): string {
    const value = valueOf(term);
    if (typeof value === 'bigint') return integer(value);
    if (term.op.kind === 'sum') {
      const parts = term.args.map((arg) => this.asInteger(arg, scope));
      return call('+', parts);
    }
    if (term.op.kind === 'ite' && isCounting(term)) {
      const [condition, then, otherwise] = term.args;
      return call('ite', [this.print(condition, scope), this.asInteger(then, scope), this.asInteger(otherwise, scope)]);
    }
    return `(whole ${this.print(term, scope)})`;
  }

  /** Gives the variables new names. `declared` lists those with their sorts. */
  private bind(variables: readonly Term[], outer: Scope = new Map()): { scope: Scope; declared: string } {
    const scope = new Map(outer);
    const declared: string[] = [];
    for (const variable of variables) {
      this.variableCount++;
      const name = `${variable.sort[0]}${this.variableCount}`;
      scope.set(variable, name);
      declared.push(`(${name} ${SORTS[variable.sort]})`);
    }
    return { scope, declared: declared.join(' ') };
  }

  private literal(value: Value): string {
    const encoded = this.literals.encode(value);
    if (typeof value !== 'string') return encoded;
    return this.declarations.nameFor(
      `text ${value}`,
      `text.${value}`,
      (name) => `(define-fun ${name} () Value ${encoded})`,
    );
  }

  private uninterpreted(key: string, hint: string, { args, sort }: Omit<AtomShape, 'op'>): string {
    const sorts = sortsOf(args);
    return this.declarations.nameFor(
      `${key} ${sorts}`,
      hint,
      (name) => `(declare-fun ${name} (${sorts}) ${SORTS[sort]})`,
    );
  }

  private declareShared(name: string, term: Term): string {
    const { scope, declared } = this.bind(term.free);
    const meaning = this.spell(term, scope);
    // A model spells out every definition in full, which can take far longer than finding it.
    if (this.isFinite && term.free.length === 0 && term.sort === 'bool') {
      return `(declare-const ${name} Bool) (assert (= ${name} ${meaning}))`;
    }
    return `(define-fun ${name} (${declared}) ${SORTS[term.sort]} ${meaning})`;
  }

  /** A definition with quantifiers gets an axiom, since expanding it at each use could grow exponentially. */
  private defined({ id, name: hint, parameters, body }: Definition): string {
    return this.declarations.nameFor(`defined ${id}`, `after.${hint}`, (name) => {
      const { scope, declared } = this.bind(parameters);
      const sort = SORTS[body.sort];
      const meaning = this.print(body, scope);
      if (body.height === 0) return `(define-fun ${name} (${declared}) ${sort} ${meaning})`;
      const use = call(name, [...scope.values()]);
      const equation = `(= ${use} ${meaning})`;
      const axiom = parameters.length === 0 ? equation : `(forall (${declared}) (! ${equation} :pattern (${use})))`;
      return `(declare-fun ${name} (${sortsOf(parameters)}) ${sort})\n(assert ${axiom})`;
    });
  }

  /** In a finite problem each UUID has an origin of its own. Otherwise its row can be read back from it. */
  private uuid(term: Term, source: string): string {
    return this.declarations.nameFor(`uuid ${this.isFinite ? term.id : source}`, 'uuid.', (name) => {
      const sorts = term.args.map(({ sort }) => SORTS[sort]);
      const variables = sorts.map((_, index) => `x${index}`);
      const declared = sorts.map((sort, index) => `(x${index} ${sort})`).join(' ');
      const place = call(`${name}.place`, variables);
      const origin = this.declarations.size;
      const inverses = sorts.flatMap((sort, index) => [
        `(declare-fun ${name}.row${index} (Real) ${sort})`,
        `(assert (forall (${declared}) (! (= (${name}.row${index} ${place}) x${index}) :pattern (${place}))))`,
      ]);
      return [
        `(declare-fun ${name}.place (${sorts.join(' ')}) Real)`,
        `(define-fun ${name} (${declared}) Value (text ${place} ${origin}))`,
        ...(this.isFinite ? [] : inverses),
      ].join('\n');
    });
  }
}
