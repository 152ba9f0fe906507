// The datacenter example, with more services and hosts than its plans need.
const fs = require('node:fs');
const { join } = require('node:path');

const FOLDER = join(__dirname, '../../../../migrations-examples/datacenter');

const read = (path) => fs.readFileSync(join(FOLDER, path), 'utf8');

/** Adds the nodes with these numbers: of every five, two services, their two hosts, and a host that is off. */
const growth = (from, to) =>
  `UNWIND range(${from / 5}, ${to / 5 - 1}) AS i
  CREATE (:Service {name: 'web' + i})-[:RUNS_ON]->(:Host:Up {name: 'w' + i}),
    (:Service {name: 'job' + i})-[:RUNS_ON]->(:Host:Up {name: 'j' + i}), (:Host {name: 'off' + i})`;

module.exports = { FOLDER, growth, read };
