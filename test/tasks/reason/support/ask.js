// Asks a query of a small project, and the example that several tests share.
const { query } = require('../../../../dist/src');
const { inFolder } = require('../../../support/project');
const { sharedSolver } = require('../../../support/servers');

const solver = sharedSolver();

function ask(rules, graph, text, { schema = '', ...options } = {}) {
  const files = {
    'schema.cypher': schema,
    'invariants.yaml': JSON.stringify({ invariants: rules }),
    'graph.cypher': graph,
    'q.cypher': text,
  };
  return inFolder(files, (cwd) =>
    query('q.cypher', { cwd, solver, graph: 'graph.cypher', timeoutSeconds: 600, ...options }),
  );
}
const orcs = (least) => ({
  orcs: { dl: 'Orc sub Warrior' },
  warriors: { every: '(w:Warrior)', must: `${least} <= w.points <= 100` },
});
const ARMY = "CREATE ({id: 'a', points: 40})-[:PROFESSION]->(:Wizard), (:Orc {id: 'b'})";
const STRONGER = 'MATCH (x:Orc), (y)-[:PROFESSION]->(:Wizard) WHERE y.points <= x.points RETURN x.id';

module.exports = { solver, ask, orcs, ARMY, STRONGER };
