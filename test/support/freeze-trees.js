// Equal texts share one syntax tree, so code that changes a tree changes the meaning of other statements.
// In the tests, such code throws.
const parser = require('../../dist/src/language/cypher/generated-parser');

function freeze(tree) {
  const pending = [tree];
  while (pending.length > 0) {
    const part = pending.pop();
    if (typeof part !== 'object' || part === null || Object.isFrozen(part)) continue;
    for (const child of Object.values(Object.freeze(part))) pending.push(child);
  }
  return tree;
}

const { parse } = parser;
parser.parse = (text, options) => freeze(parse(text, options));
