// The real neo4j-migrations, in one JVM that applies one folder after another.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const { fetchJars, javaTool } = require('./maven');

const VERSION = '2.17.3';

function startNeo4jMigrations(uri) {
  const classPath = join(fetchJars('neo4j-migrations', [`eu.michael-simons.neo4j:neo4j-migrations:${VERSION}`]), '*');
  const flags = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Dsun.jnu.encoding=UTF-8', '-cp', classPath];
  const java = spawn(javaTool('java'), [...flags, join(__dirname, 'ApplyMigrations.java'), uri], {
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(java, 'exit');
  const answers = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  return {
    /** Resolves to the cause if it fails. */
    async apply(folder, { mode = 'default', order = 'default' }) {
      java.stdin.write(`${folder}\t${mode}\t${order}\n`);
      const { value, done } = await answers.next();
      if (done) throw new Error('neo4j-migrations has stopped');
      return value === 'ok' ? undefined : value.slice('failed '.length);
    },
    async stop() {
      java.stdin.end();
      await exited;
    },
  };
}

module.exports = { startNeo4jMigrations, VERSION };
