// The project and the command lines that a release is recorded on.
// Recorded releases are run on these files too, so add new ones and leave these as they are.

const ACTIONS = `
params: { name: STRING }
actions:
  open:
    params: { door: STRING }
    steps: [{ match: '(d:Door {name: $door})', set: 'd:Open' }]
given: [{ some: '(:Door {name: $name})' }]
goal: [{ some: '(:Door:Open {name: $name})' }]
`;

const FILES = {
  'schema.cypher': 'CREATE CONSTRAINT door_name FOR (d:Door) REQUIRE d.name IS UNIQUE;',
  'invariants.yaml': `
invariants:
  in-a-room:
    every: (d:Door)
    must: EXISTS { (d)-[:IN]->(:Room) }
`,
  'migrations/V1__safe.cypher': 'MATCH (d:Door) SET d:Checked;',
  'migrations/V2__conditional.cypher': 'CREATE CONSTRAINT room_code FOR (r:Room) REQUIRE r.code IS UNIQUE;',
  'migrations/V3__abort.cypher': 'MATCH (l:Lamp) DELETE l;',
  'migrations/V4__violation.cypher': 'MATCH (:Door)-[link:IN]->() DELETE link;',
  'migrations/V5__unknown.cypher': 'CALL custom.procedure();',
  'good.cypher': "CREATE (:Door {name: 'front'})-[:IN]->(:Room {code: 1});",
  'gaps.cypher': "CREATE (:Door {name: 'front'});",
  'doors.cypher': 'MATCH (d:Door)-[:IN]->(:Room) RETURN d.name',
  'true.yaml': "goal: [{ dl: 'Door sub exists IN.Top' }]",
  'false.yaml': "goal: [{ never: '(:Door)' }]",
  'facts.yaml': "given: [{ dl: 'front in Open' }]",
  'plan.yaml': `${ACTIONS}plan: [{ action: open, args: { door: $name } }]`,
  'wrong-plan.yaml': `${ACTIONS}plan: [{ action: open, args: { door: back } }]`,
  'contradiction.yaml': "invariants: { a-door: { some: '(:Door)' }, no-door: { never: '(:Door)' } }",
  'closing/migrations/V1__close.yaml': "steps: [{ dl: 'Open -= {front}' }]",
  'bare/migrations/V1__lamps.cypher': 'MATCH (l:Lamp) DELETE l;',
  'broken/V1__typo.cypher': 'MATCH (d:Door SET d:Open;',
};

const COMMAND_LINES = [
  'verify --json',
  'verify migrations/V1__safe.cypher --json',
  'verify migrations/V2__conditional.cypher --json',
  'verify migrations/V2__conditional.cypher --strict',
  'verify migrations/V5__unknown.cypher --format json',
  'verify broken --json',
  'verify missing --json',
  'verify --no-such-flag',
  'init bare --json',
  'baseline bare --json',
  'explain migrations/V4__violation.cypher --smt --json',
  'compile closing --json',
  'check --graph good.cypher --json',
  'check --graph gaps.cypher --json',
  'preflight --graph good.cypher --to 1 --json',
  'preflight --graph good.cypher --to 4 --json',
  'preflight --print --to 4 --json',
  'schema check --example --json',
  'schema check --invariants contradiction.yaml --json',
  'entails true.yaml --json',
  'entails false.yaml --json',
  'query doors.cypher --graph gaps.cypher --json',
  'progress facts.yaml --after closing/migrations/V1__close.yaml --output after.yaml --json',
  'plan search plan.yaml --graph good.cypher --param name=front --json',
  'plan reach plan.yaml --max-steps 1 --json',
  'plan certify wrong-plan.yaml --json',
  'plan synthesize plan.yaml --max-steps 1 --json',
];

module.exports = { COMMAND_LINES, FILES };
