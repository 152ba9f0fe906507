// Translates Cypher text with no project around it.
const { fileSnippet } = require('../../../dist/src/base/source');
const { parseExpression, parseStatement } = require('../../../dist/src/language/cypher/parse');
const { translateMigration } = require('../../../dist/src/logic/translate/migration');

const expressionOf = (text) => parseExpression(fileSnippet('test', text));
const queryOf = (text) => parseStatement(fileSnippet('test', text));
const clausesOf = (text) => queryOf(text).branches[0];

/** The statements are one transaction. */
function translationOf(...texts) {
  const steps = texts.map((text) => ({ kind: 'cypher', source: fileSnippet('test', text), statement: queryOf(text) }));
  const writes = steps.map((step) => ({ kind: 'write', step, constraints: [] }));
  return translateMigration([...writes, { kind: 'commit', step: steps.at(-1), constraints: [] }], new Map());
}

module.exports = { clausesOf, expressionOf, queryOf, translationOf };
