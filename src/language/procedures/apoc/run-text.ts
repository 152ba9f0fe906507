// The procedures that run a text in the caller's transaction. Each has a form that may write, and one that may only read.
import type { Expression } from '../../cypher/ast';
import { type Branch, type Choice, runBranches, unlessEmpty } from '../branches';
import { expandDeclared } from '../declared';
import { ALWAYS, subquery } from '../generated';
import { entriesOf } from '../inner-queries';
import { type ProcedureModel, yieldsOf } from '../model';

/** Undefined for arguments that are not written out. */
type ReadArguments = (args: Expression[]) => Choice | undefined;

const oneText: ReadArguments = ([text, parameters]) => text && { branches: [{ condition: ALWAYS, text }], parameters };

const twoTexts: ReadArguments = ([condition, ifText, elseText, parameters]) => {
  const branches = [
    { condition, text: unlessEmpty(ifText) },
    { condition: ALWAYS, text: unlessEmpty(elseText) },
  ];
  return ifText && { branches, parameters };
};

/** The list holds a condition and its text in turn. */
const listedTexts: ReadArguments = ([list, elseText, parameters]) => {
  if (list?.kind !== 'list' || list.items.length % 2 !== 0) return undefined;
  const { items } = list;
  const listed = items.flatMap((condition, index): Branch[] =>
    index % 2 === 0 ? [{ condition, text: items[index + 1] }] : [],
  );
  return { branches: [...listed, { condition: ALWAYS, text: unlessEmpty(elseText) }], parameters };
};

/** The config comes last, after the name of a file if there is one. */
const exportedText: ReadArguments = ([text, ...rest]) => {
  const config = rest.length > 1 || rest[0]?.kind === 'map' ? entriesOf(rest.at(-1)) : [];
  const parameters = config?.find(({ key }) => key === 'params')?.value;
  return text && config && { branches: [{ condition: ALWAYS, text }], parameters, hasNoVariables: true };
};

function writing(names: string[], read: ReadArguments, args: string): ProcedureModel {
  return {
    names,
    example: `MATCH (n:Person) CALL ${names[0]}(${args}) YIELD value RETURN value`,
    endsStatement: true,
    expand(call, { source }) {
      const choice = read(call.args);
      return choice && runBranches(choice, call, source);
    },
  };
}

/** Neo4j compiles a write in the text, and fails when a row comes to make it. The results may be any. */
function reading(names: string[], read: ReadArguments, args: string, column = 'value'): ProcedureModel {
  return {
    names,
    example: `MATCH (n:Person) CALL ${names[0]}(${args}) YIELD ${column} RETURN ${column}`,
    expand(call, { source }) {
      const choice = read(call.args);
      const run = choice && runBranches(choice, call, source);
      const results = yieldsOf(call).length > 0 ? expandDeclared(call, {}) : [];
      return run && [subquery(run, call, { imports: '*', mayOnlyRead: true }), ...results];
    },
  };
}

const ONE = `'SET n.age = 1', {n: n}`;
const TWO = `n.age IS NULL, 'SET n.age = 1', '', {n: n}`;
const LISTED = `[n.age IS NULL, 'SET n.age = 1'], '', {n: n}`;
const FORMATS = ['csv', 'json', 'cypher', 'graphml', 'arrow', 'arrow.stream'];

export const doIt = writing(['apoc.cypher.doIt', 'apoc.cypher.runWrite'], oneText, ONE);
export const doWhen = writing(['apoc.do.when'], twoTexts, TWO);
export const doCase = writing(['apoc.do.case'], listedTexts, LISTED);
export const run = reading(['apoc.cypher.run'], oneText, ONE);
export const readWhen = reading(['apoc.when'], twoTexts, TWO);
export const readCase = reading(['apoc.case'], listedTexts, LISTED);
export const exportQuery = reading(
  FORMATS.map((format) => `apoc.export.${format}.query`),
  exportedText,
  `'CREATE (:Person)', null, {stream: true}`,
  'data',
);
