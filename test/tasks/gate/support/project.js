// A small history with one bug, which the tests edit and verify again.
const { verify } = require('../../../../dist/src');
const { inFolder, writeFiles } = require('../../../support/project');
const { sharedSolver } = require('../../../support/servers');

const solver = sharedSolver();

const rules = (more = '') => `invariants:\n  named: { every: "(p:Person)", must: p.name IS NOT NULL }\n${more}`;
const PROJECT = {
  'invariants.yaml': rules(),
  'migrations/V1__a.cypher': 'MATCH (p:Person) SET p.name = p.fullName;',
  'migrations/V2__b.cypher': 'MATCH (p:Person) SET p.name = toLower(p.name);',
  'migrations/V3__c.cypher': 'MATCH (t:Tag) SET t.uses = 0;',
};

/** Gives `use` a function that writes some files and verifies again. */
const inProject = (files, use) =>
  inFolder(files, (cwd) =>
    use(
      (changes = {}, options = {}) => (
        writeFiles(cwd, changes),
        verify('.', { cwd, solver, fixes: false, timeoutSeconds: 120, ...options })
      ),
      cwd,
    ),
  );

const versionsIn = ({ migrations }) => migrations.map(({ version }) => version).join();

module.exports = { solver, rules, PROJECT, inProject, versionsIn };
