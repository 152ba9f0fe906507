// The steps of a migration as plain Cypher statements that do what the proof assumed.
import { InputError, Unsupported } from '../../base/errors';
import type { ClauseOf, Query } from '../../language/cypher/ast';
import { batchingsIn, findAll, writesData } from '../../language/cypher/walk';
import type { DlAction } from '../../language/dl/ast';
import { leafSteps, type Migration, type Rule, type Step } from '../../language/model/migration';
import { printName, printValue } from '../../language/values/print';
import { Regression } from '../../logic/regression/regress';
import { substitute } from '../../logic/terms/rewrite';
import { freshVariable, type Term } from '../../logic/terms/term';
import { translateMigration } from '../../logic/translate/migration';
import { branchesOf } from './branches';
import { CypherPrinter } from './formulas';
import { bindNodes, type NodeLookup, ruleSearches } from './rules';

export class StepCompiler {
  private count = 0;

  constructor(
    private readonly parameters: Migration['parameters'],
    private readonly lookup: NodeLookup,
  ) {}

  /** Puts a lookup in the place of each NODE parameter in a stretch of a statement. */
  private textOf(step: Step & { kind: 'cypher' }, start = 0, end = step.source.text.length): string {
    const uses = findAll(step.statement, 'parameter').filter(
      ({ name, at }) => this.parameters.get(name) === 'NODE' && at >= start && at < end,
    );
    return [...new Map(uses.map((each) => [each.at, each])).values()]
      .sort((a, b) => b.at - a.at)
      .reduce(
        (text, { name, at }) => {
          const node = `(COLLECT { MATCH (given) WHERE ${this.lookup(`$${name}`, 'given')} RETURN given }[0])`;
          return (
            text.slice(0, at - start) +
            text.slice(at - start).replace(/^\$(`(?:[^`]|``)*`|[\p{L}\p{N}_]+)/u, () => node)
          );
        },
        step.source.text.slice(start, end),
      )
      .trimEnd();
  }

  /** All rows are found before the first is written, since a DL step reads only the graph before it. */
  private action(step: Step & { action: DlAction }): string | undefined {
    const { action } = step;
    const [update] = translateMigration([{ kind: 'write', step, constraints: [] }], this.parameters).updates;
    if (!update) return undefined;
    const printer = new CypherPrinter();
    const rowsOf = (columns: readonly Term[], when: Term, names: string[]): string[] => {
      const own = columns.map(({ sort }) => freshVariable(sort));
      return branchesOf(own, new Regression([]).regress(substitute(when, columns, own), 0))
        .filter(({ variables }) => own.every((each) => variables.includes(each)))
        .map(
          (branch) =>
            `${printer.clauses(branch)} RETURN DISTINCT ${names.map((name, index) => `${printer.nameOf(own[index])} AS ${name}`).join(', ')}`,
        );
    };
    const name = printName(action.kind === 'updateLabel' ? action.label : action.type);
    const [rows, kept, write] =
      update.kind === 'create'
        ? [
            rowsOf(update.site.parameters, update.site.when, ['a', 'b']),
            '[a, b]',
            `WITH x[0] AS a, x[1] AS b CREATE (a)-[:${name}]->(b)`,
          ]
        : update.kind === 'deleteRelationships'
          ? [rowsOf([update.subject, ...update.ends], update.when, ['x']), 'x', 'DELETE x']
          : [rowsOf([update.subject], update.when, ['x']), 'x', `${action.add ? 'SET' : 'REMOVE'} x:${name}`];
    const found = rows.map((each) => bindNodes(printer, this.lookup) + each).join('\n  UNION ');
    return rows.length > 0 ? `CALL { ${found} }\nWITH collect(${kept}) AS found UNWIND found AS x ${write}` : undefined;
  }

  /** A Boolean expression. */
  holds(rules: Rule[]): string {
    const searches = rules.flatMap(({ body }) => ruleSearches(body, this.parameters, this.lookup));
    return searches.map(({ clauses }) => `NOT EXISTS { ${clauses}\nRETURN 1 AS found }`).join(' AND ') || 'true';
  }

  /** Clauses that run the steps one after another for a single row, and leave that row. */
  private sequence(steps: Step[]): string {
    const once = (body: string): string => `CALL { ${body}\nRETURN count(*) AS done${this.count++} }`;
    const untilLastWrite = (step: Step & { kind: 'cypher' }, clauses: Query['branches'][number]): string[] => {
      const last = clauses.findLast(writesData) as ClauseOf<'set'> | undefined;
      return last ? [this.textOf(step, clauses[0].at, last.end)] : [];
    };
    return steps
      .flatMap((step): string[] => {
        if (step.kind === 'dl') return [this.action(step) ?? []].flat().map(once);
        if (step.kind === 'cypher') {
          if (step.statement.kind === 'readOnly') return [];
          if (step.statement.kind !== 'query' || batchingsIn(step.statement).length > 0) {
            throw new Unsupported('a schema command or batches inside `if`');
          }
          return step.statement.branches.flatMap((branch) => untilLastWrite(step, branch)).map(once);
        }
        const test = `holds${this.count++}`;
        const branch = (own: Step[], sign: string): string[] =>
          leafSteps(own).length > 0
            ? [once(`WITH ${test} WITH ${test} WHERE ${sign}${test}\n${this.sequence(own)}`)]
            : [];
        return [
          `CALL { RETURN ${this.holds(step.conditions)} AS ${test} }`,
          ...branch(step.then, ''),
          ...branch(step.otherwise, 'NOT '),
        ];
      })
      .join('\n');
  }

  /** One statement for steps that share a transaction; undefined if they do nothing. Throws InputError. */
  statement(steps: Step[]): string | undefined {
    const [first] = steps;
    try {
      if (steps.length === 1 && first.kind !== 'if') {
        return first.kind === 'dl' ? this.action(first) : this.textOf(first);
      }
      return `${this.sequence(steps)}\nRETURN count(*) AS done`;
    } catch (error) {
      if (error instanceof Unsupported) {
        throw new InputError(`this has no form in Cypher: ${error.message}`, first.source.locate(0));
      }
      throw error;
    }
  }

  /** A read that fails, with the rule's name in the message, where the rule does not hold. */
  assertion(rule: Rule): string {
    return `RETURN date(CASE WHEN ${this.holds([rule])} THEN '2000-01-01' ELSE ${printValue(`graphmig: ${rule.name} does not hold`)} END) AS checked`;
  }
}
