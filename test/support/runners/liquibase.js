// The real Liquibase, in one JVM that applies one changelog after another.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const { fetchJars, javaTool } = require('./maven');

const JARS = ['org.liquibase:liquibase-core:4.27.0', 'org.liquibase.ext:liquibase-neo4j:4.27.0.1'];

function startLiquibase(uri) {
  const classPath = join(fetchJars('liquibase', JARS), '*');
  const flags = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-cp', classPath];
  const java = spawn(javaTool('java'), [...flags, join(__dirname, 'ApplyChangelogs.java'), uri], {
    env: { ...process.env, LIQUIBASE_ANALYTICS_ENABLED: 'false' },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(java, 'exit');
  const answers = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  return {
    /** Resolves to the cause if it fails. */
    async apply(folder, changelog) {
      java.stdin.write(`${folder}\t${changelog}\n`);
      const { value, done } = await answers.next();
      if (done) throw new Error('Liquibase has stopped');
      return value === '=ok' ? undefined : value.slice('=failed '.length);
    },
    async stop() {
      java.stdin.end();
      await exited;
    },
  };
}

module.exports = { startLiquibase };
