// The files of a generated project whose one migration is seed data.

/** `constraints` maps each name to what follows FOR. */
function seedProjectFiles({ constraints, invariants, statements }) {
  const schema = Object.entries(constraints).map(([name, text]) => `CREATE CONSTRAINT ${name} FOR ${text};\n`);
  return {
    'schema.cypher': schema.join(''),
    'invariants.yaml': JSON.stringify({ invariants }),
    'migrations/V1__m.cypher': statements.map((each) => `${each};\n`).join(''),
  };
}

/** Names each item by the prefix and its position. */
const numbered = (prefix, items) => Object.fromEntries(items.map((item, index) => [`${prefix}${index}`, item]));

module.exports = { numbered, seedProjectFiles };
