// Prints regressed formulas as SMT-LIB. Users' text reaches it only as letters and digits inside generated names.
import { isNumber } from '../../language/values/value';
import { valueOf } from '../../logic/terms/atoms';
import { conjuncts, type Definition, type Sort, subterms, type Term } from '../../logic/terms/term';
import { graphAxioms } from './graph-axioms';
import { integer, Literals } from './literals';
import {
  EMPTY_LIST,
  itemsCode,
  macrosFor,
  OPERATOR_MACROS,
  ORDERING_MACROS,
  roundingMacro,
  typeTest,
  VALUE_SORT,
} from './prelude';

const SORTS: Record<Sort, string> = {
  bool: 'Bool',
  value: 'Value',
  node: 'Node',
  relationship: 'Rel',
  position: 'Int',
};
const SMALLEST_SHARED = 8;

type Names = ReadonlyMap<Term, string>;

const call = (name: string, args: string[]): string => (args.length === 0 ? name : `(${name} ${args.join(' ')})`);

export function isCounting(term: Term): boolean {
  const { op, args } = term;
  if (op.kind === 'ite') return args.slice(1).every((arg) => typeof valueOf(arg) === 'bigint');
  return op.kind === 'sum' || op.kind === 'count' || typeof valueOf(term) === 'bigint';
}

/** In a `finite` problem, nodes and relationships are numbers, and there are no quantifiers. */
export class SmtPrinter {
  readonly literals: Literals;
  private readonly declarations: string[] = [];
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly uses = new Map<Term, number>();
  private readonly all: Term[];
  private variableCount = 0;

  constructor(
    roots: Term[],
    private readonly finite: boolean,
    /** Otherwise names are numbers, so that problems which differ only in users' names are one text. */
    private readonly isReadable = false,
  ) {
    this.all = subterms(roots);
    for (const term of [...roots, ...this.all.flatMap(({ args }) => args)]) {
      this.uses.set(term, (this.uses.get(term) ?? 0) + 1);
    }
    this.literals = new Literals(this.all.flatMap(({ op }) => (op.kind === 'literal' ? [op.value] : [])));
  }

  /** The name for `key`, declared on first use. */
  private named(key: string, hint: string, declare: (name: string) => string): string {
    let name = this.names.get(key);
    if (!name) {
      const stem = (this.isReadable ? hint : 's.').replace(/[^A-Za-z0-9_.]/g, '_').slice(0, 40);
      name = this.taken.has(stem) ? `${stem}.${this.taken.size}` : stem;
      while (this.taken.has(name)) name += '_';
      this.taken.add(name);
      this.names.set(key, name);
      const declaration = declare(name);
      this.declarations.push(declaration);
    }
    return name;
  }

  private uninterpreted(key: string, hint: string, args: readonly { sort: Sort }[], result: string): string {
    const sorts = args.map(({ sort }) => SORTS[sort]).join(' ');
    return this.named(`${key} ${sorts}`, hint, (name) => `(declare-fun ${name} (${sorts}) ${result})`);
  }

  private bindNames(variables: readonly Term[], outer: Names): [Names, string] {
    const names = variables.map(({ sort }) => `${sort[0]}${++this.variableCount}`);
    const declared = names.map((name, index) => `(${name} ${SORTS[variables[index].sort]})`).join(' ');
    return [new Map([...outer, ...variables.map((each, index): [Term, string] => [each, names[index]])]), declared];
  }

  print(term: Term, names: Names = new Map()): string {
    if (term.size < SMALLEST_SHARED || (this.uses.get(term) ?? 0) < 2) return this.spell(term, names);
    const name = this.named(`shared ${term.id}`, 'let.', (own) => {
      const [inner, declared] = this.bindNames(term.free, new Map());
      // A model spells out every definition in full, which can take far longer than finding it.
      if (this.finite && !declared && term.sort === 'bool') {
        return `(declare-const ${own} Bool) (assert (= ${own} ${this.spell(term, inner)}))`;
      }
      return `(define-fun ${own} (${declared}) ${SORTS[term.sort]} ${this.spell(term, inner)})`;
    });
    return call(
      name,
      term.free.map((each) => this.spell(each, names)),
    );
  }

  /** A definition with quantifiers gets an axiom, since expanding it at each use could grow exponentially. */
  private define({ id, name: hint, parameters, body }: Definition): string {
    return this.named(`defined ${id}`, `after.${hint}`, (name) => {
      const [names, declared] = this.bindNames(parameters, new Map());
      const sort = SORTS[body.sort];
      const meaning = this.print(body, names);
      if (body.height === 0) return `(define-fun ${name} (${declared}) ${sort} ${meaning})`;
      const use = call(name, [...names.values()]);
      const axiom = declared
        ? `(forall (${declared}) (! (= ${use} ${meaning}) :pattern (${use})))`
        : `(= ${use} ${meaning})`;
      return `(declare-fun ${name} (${parameters.map((each) => SORTS[each.sort]).join(' ')}) ${sort})\n(assert ${axiom})`;
    });
  }

  /** Z3 finds better triggers for one block of quantifiers than for nested ones. */
  private quantified(term: Term, outer: Names): string {
    const [declared, parts]: string[][] = [[], []];
    const open = ({ op, args }: Term, names: Names): void => {
      const [inner, own] = this.bindNames('variables' in op ? op.variables : [], names);
      declared.push(own);
      for (const part of conjuncts(args[0])) {
        if (part.op.kind === 'exists') open(part, inner);
        else parts.push(this.print(part, inner));
      }
    };
    open(term, outer);
    return `(exists (${declared.join(' ')}) ${parts.length === 1 ? parts[0] : call('and', parts)})`;
  }

  private amount(term: Term, names: Names): string {
    const value = valueOf(term);
    const { op, args } = term;
    if (typeof value === 'bigint') return integer(value);
    if (op.kind === 'sum') {
      return call(
        '+',
        args.map((arg) => this.amount(arg, names)),
      );
    }
    if (op.kind !== 'ite' || !isCounting(term)) return `(whole ${this.print(term, names)})`;
    return `(ite ${this.print(args[0], names)} ${this.amount(args[1], names)} ${this.amount(args[2], names)})`;
  }

  private spell(term: Term, names: Names): string {
    const { op } = term;
    if (op.kind === 'exists') return this.quantified(term, names);
    if (op.kind === 'sum') return `(int ${this.amount(term, names)})`;
    if ((op.kind === 'compare' || op.kind === 'equal') && term.args.every(isCounting)) {
      const relation = op.kind === 'compare' ? { '<': '<', '<=': '<=', '!<': '>=', '!<=': '>' }[op.operator] : '=';
      return call(
        relation,
        term.args.map((arg) => this.amount(arg, names)),
      );
    }
    const args = term.args.map((arg) => this.print(arg, names));
    const applied = (key: string, hint: string): string =>
      call(this.uninterpreted(key, hint, term.args, SORTS[term.sort]), args);
    switch (op.kind) {
      case 'true':
      case 'false':
      case 'not':
      case 'and':
      case 'or':
      case 'ite':
        return call(op.kind, args);
      case 'variable':
        return names.get(term) as string;
      case 'constant':
        return applied(`constant ${op.name} ${term.sort}`, `given.${op.name}`);
      case 'element':
        return this.finite || term.sort === 'position' ? integer(op.index) : `no.${term.sort}`;
      case 'literal': {
        const encoded = this.literals.encode(op.value);
        if (typeof op.value !== 'string') return encoded;
        return this.named(`text ${op.value}`, `text.${op.value}`, (name) => `(define-fun ${name} () Value ${encoded})`);
      }
      case 'same':
        return call('=', args);
      case 'equal': {
        const isPlain = term.args
          .map(valueOf)
          .some((value) => value !== undefined && !isNumber(value) && !Array.isArray(value));
        return call('=', isPlain ? args : args.map((arg) => `(key ${arg})`));
      }
      case 'compare':
        return call(ORDERING_MACROS[op.operator], args);
      case 'hasType':
        if (!op.items) return typeTest(op.type, args[0]);
        return `(let ((v ${args[0]})) (and (is-list v) (or (= (items v) ${EMPTY_LIST}) (= (items v) ${itemsCode(op.items)}))))`;
      case 'alive':
      case 'label':
      case 'edge':
      case 'property':
        return call(this.symbolFor(term), args);
      case 'choice':
        return applied(`choice ${op.choice.id}`, `some.${op.choice.name}`);
      case 'defined':
        return call(this.define(op.definition), args);
      case 'uuid':
        return this.uuid(term, op.source, args);
      case 'apply': {
        const macro = OPERATOR_MACROS.get(op.fn.name);
        return macro ? call(macro, args) : applied(`function ${op.fn.name}`, `function.${op.fn.name}`);
      }
      default:
        throw new Error(`a ${op.kind} term cannot be given to the solver`);
    }
  }

  /** In a finite problem each UUID has an origin of its own. Otherwise its row can be read back from it. */
  private uuid(term: Term, source: string, args: string[]): string {
    const sorts = term.args.map(({ sort }) => SORTS[sort]);
    const name = this.named(`uuid ${this.finite ? term.id : source}`, 'uuid.', (own) => {
      const variables = sorts.map((_, index) => `x${index}`);
      const use = call(`${own}.place`, variables);
      const declared = sorts.map((sort, index) => `(x${index} ${sort})`).join(' ');
      const inverses = sorts.map(
        (sort, index) => `(declare-fun ${own}.row${index} (Real) ${sort})
(assert (forall (${declared}) (! (= (${own}.row${index} ${use}) x${index}) :pattern (${use}))))`,
      );
      const value = `(define-fun ${own} (${declared}) Value (text ${use} ${this.names.size}))`;
      return [`(declare-fun ${own}.place (${sorts.join(' ')}) Real)`, value, ...(this.finite ? [] : inverses)].join(
        '\n',
      );
    });
    return call(name, args);
  }

  /** The function that a state atom is printed with. */
  symbolFor({ op, args, sort }: Pick<Term, 'op' | 'sort'> & { args: readonly { sort: Sort }[] }): string {
    const name =
      op.kind === 'label' ? op.label : op.kind === 'property' ? op.key : op.kind === 'edge' ? op.type : undefined;
    const subject = args[args.length - 1].sort;
    const prefix = op.kind === 'property' ? subject : op.kind;
    const hint = name === undefined ? `is.${subject}` : `${prefix}.${name}`;
    return this.uninterpreted(JSON.stringify([op.kind, name]), hint, args, SORTS[sort]);
  }

  /** `lines` hold what `print` returned. */
  script(lines: string[]): string {
    const axioms = graphAxioms(this.all, this, this.finite).map((axiom) => `(assert ${axiom})`);
    const body = [...this.declarations, ...axioms, ...lines].join('\n');
    const sorts = this.finite
      ? '(define-sort Node () Int) (define-sort Rel () Int)'
      : `(declare-sort Node 0) (declare-sort Rel 0) (declare-const no.node Node) (declare-const no.relationship Rel)
(declare-fun start.of (Rel) Node) (declare-fun end.of (Rel) Node) (declare-fun type.of (Rel) Int)`;
    const macros = macrosFor(body, roundingMacro(this.finite ? undefined : this.literals.roundingPoints));
    return [sorts, VALUE_SORT, ...macros, body].join('\n');
  }
}
