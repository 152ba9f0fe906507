// The steps of a migration as plain Cypher statements that do what the proof assumed.
import { InputError, Unsupported } from '../../base/errors';
import { batchingsIn, findAll, writesData } from '../../language/cypher/walk';
import { leafSteps, type Migration, type Rule, type Step } from '../../language/model/migration';
import { printValue } from '../../language/values/print';
import { dlStatement } from './dl-steps';
import { type NodeLookup, ruleSearches } from './rules';

const LEADING_PARAMETER = /^\$(`(?:[^`]|``)*`|[\p{L}\p{N}_]+)/u;

export class StepCompiler {
  /** Keeps apart the variables that it makes up. */
  private serial = 0;

  constructor(
    private readonly parameters: Migration['parameters'],
    private readonly lookup: NodeLookup,
  ) {}

  /** One statement for steps that share a transaction; undefined if they do nothing. Throws InputError. */
  statement(steps: Step[]): string | undefined {
    const [first] = steps;
    try {
      if (steps.length === 1 && first.kind === 'dl') return dlStatement(first, this.parameters, this.lookup);
      if (steps.length === 1 && first.kind === 'cypher') return this.textOf(first);
      return `${this.sequence(steps)}\nRETURN count(*) AS done`;
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      throw new InputError(`this has no form in Cypher: ${error.message}`, first.source.locate(0));
    }
  }

  /** A Boolean expression. */
  holds(rules: Rule[]): string {
    const searches = rules.flatMap(({ body }) => ruleSearches(body, this.parameters, this.lookup));
    if (searches.length === 0) return 'true';
    return searches.map(({ clauses }) => `NOT EXISTS { ${clauses}\nRETURN 1 AS found }`).join(' AND ');
  }

  /** A read that fails, with the rule's name in the message, where the rule does not hold. */
  assertion(rule: Rule): string {
    const noDate = printValue(`graphmig: ${rule.name} does not hold`);
    return `RETURN date(CASE WHEN ${this.holds([rule])} THEN '2000-01-01' ELSE ${noDate} END) AS checked`;
  }

  /** Puts a lookup in the place of each NODE parameter in a stretch of a statement. */
  private textOf(step: Step & { kind: 'cypher' }, start = 0, end = step.source.text.length): string {
    const uses = findAll(step.statement, 'parameter').filter(
      ({ name, at }) => this.parameters.get(name) === 'NODE' && at >= start && at < end,
    );
    // A tree can hold one place of the text several times. Going backwards keeps the earlier offsets right.
    const places = [...new Map(uses.map((use) => [use.at, use])).values()].sort((a, b) => b.at - a.at);
    let text = step.source.text.slice(start, end);
    for (const { name, at } of places) {
      const node = `(COLLECT { MATCH (given) WHERE ${this.lookup(`$${name}`, 'given')} RETURN given }[0])`;
      const offset = at - start;
      text = text.slice(0, offset) + text.slice(offset).replace(LEADING_PARAMETER, () => node);
    }
    return text.trimEnd();
  }

  /** Clauses that run the steps one after another for a single row, and leave that row. */
  private sequence(steps: Step[]): string {
    return steps.flatMap((step) => this.callsFor(step)).join('\n');
  }

  private callsFor(step: Step): string[] {
    switch (step.kind) {
      case 'dl': {
        const statement = dlStatement(step, this.parameters, this.lookup);
        return statement === undefined ? [] : [this.once(statement)];
      }
      case 'cypher':
        return this.writesOf(step).map((text) => this.once(text));
      case 'if': {
        const test = `holds${this.serial++}`;
        return [
          `CALL { RETURN ${this.holds(step.conditions)} AS ${test} }`,
          ...this.onlyIf(test, test, step.then),
          ...this.onlyIf(test, `NOT ${test}`, step.otherwise),
        ];
      }
    }
  }

  /** Each part of the statement's UNION, up to its last write. */
  private writesOf(step: Step & { kind: 'cypher' }): string[] {
    const { statement } = step;
    if (statement.kind === 'readOnly') return [];
    if (statement.kind !== 'query' || batchingsIn(statement).length > 0) {
      throw new Unsupported('a schema command or batches inside `if`');
    }
    return statement.branches.flatMap((clauses) => {
      const last = clauses.findLast(writesData);
      return last ? [this.textOf(step, clauses[0].at, last.end)] : [];
    });
  }

  private onlyIf(variable: string, condition: string, steps: Step[]): string[] {
    if (leafSteps(steps).length === 0) return [];
    return [this.once(`WITH ${variable} WITH ${variable} WHERE ${condition}\n${this.sequence(steps)}`)];
  }

  /** A subquery that gives one row, however many its body has. */
  private once(body: string): string {
    return `CALL { ${body}\nRETURN count(*) AS done${this.serial++} }`;
  }
}
