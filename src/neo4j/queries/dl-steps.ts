// A step in description logic as one Cypher statement. All rows are found before the first is written, since such a
// step reads only the graph before it.
import type { DlAction } from '../../language/dl/ast';
import type { Migration, Step } from '../../language/model/migration';
import { printName } from '../../language/values/print';
import { Regression } from '../../logic/regression/regress';
import type { Update } from '../../logic/terms/action';
import { substitute } from '../../logic/terms/rewrite';
import { freshVariable, type Term } from '../../logic/terms/term';
import { translateMigration } from '../../logic/translate/migration';
import { branchesOf } from './branches';
import { CypherPrinter } from './formulas';
import { bindNodes, type NodeLookup } from './rules';

interface Write {
  /** The rows to write are those of `variables` that satisfy `when`. */
  variables: readonly Term[];
  when: Term;
  /** The names under which the first variables are returned. */
  columns: string[];
  /** What is kept of each row, as `x`, and the clauses that write it. */
  kept: string;
  clauses: string;
}

function writeOf(update: Update, action: DlAction): Write {
  const name = printName(action.kind === 'updateLabel' ? action.label : action.type);
  if (update.kind === 'create') {
    const { parameters, when } = update.site;
    const clauses = `WITH x[0] AS a, x[1] AS b CREATE (a)-[:${name}]->(b)`;
    return { variables: parameters, when, columns: ['a', 'b'], kept: '[a, b]', clauses };
  }
  const { subject, when } = update;
  if (update.kind === 'deleteRelationships') {
    return { variables: [subject, ...update.ends], when, columns: ['x'], kept: 'x', clauses: 'DELETE x' };
  }
  const clauses = `${action.add ? 'SET' : 'REMOVE'} x:${name}`;
  return { variables: [subject], when, columns: ['x'], kept: 'x', clauses };
}

/** Queries whose union is the rows to write. */
function rowQueries({ variables, when, columns }: Write, lookup: NodeLookup): string[] {
  const printer = new CypherPrinter();
  const own = variables.map(({ sort }) => freshVariable(sort));
  const formula = new Regression([]).regress(substitute(when, variables, own), 0);
  const withoutNulls = branchesOf(own, formula).filter((branch) =>
    own.every((each) => branch.variables.includes(each)),
  );
  const queries = withoutNulls.map((branch) => {
    const clauses = printer.clauses(branch);
    const returned = columns.map((name, index) => `${printer.nameOf(own[index])} AS ${name}`);
    return `${clauses} RETURN DISTINCT ${returned.join(', ')}`;
  });
  return queries.map((query) => bindNodes(printer, lookup) + query);
}

/** Undefined if the step does nothing. Throws Unsupported. */
export function dlStatement(
  step: Step & { action: DlAction },
  parameters: Migration['parameters'],
  lookup: NodeLookup,
): string | undefined {
  const [update] = translateMigration([{ kind: 'write', step, constraints: [] }], parameters).updates;
  if (!update) return undefined;
  const write = writeOf(update, step.action);
  const queries = rowQueries(write, lookup);
  if (queries.length === 0) return undefined;
  const found = `CALL { ${queries.join('\n  UNION ')} }`;
  return `${found}\nWITH collect(${write.kept}) AS found UNWIND found AS x ${write.clauses}`;
}
