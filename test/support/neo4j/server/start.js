// Fetches Neo4j Community and APOC with Maven and starts it, empty, on a free loopback port.
const { execFileSync, spawn } = require('node:child_process');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const { delimiter, join } = require('node:path');

const POM = join(__dirname, 'pom.xml');
const LAUNCHER = join(__dirname, 'TestServer.java');
/** Set to test another release. Those since 2025 need Java 21. */
const VERSION = process.env.GRAPHMIG_NEO4J_VERSION ?? '';
const START_LIMIT_MS = 180_000;

const javaTool = (name) => (process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', name) : name);

const classPathOf = (folder) => [folder, join(folder, '*')].join(delimiter);

/** Returns the folder of the jars, fetching and compiling on first use. */
function install() {
  const digest = createHash('sha256').update(fs.readFileSync(POM)).update(fs.readFileSync(LAUNCHER)).digest('hex');
  const folder = join(__dirname, '../../../../.cache', `neo4j-${VERSION}${digest.slice(0, 12)}`);
  if (!fs.existsSync(join(folder, 'TestServer.class'))) {
    console.error('Fetching Neo4j with Maven (about 120 MB, once)...');
    const quiet = { stdio: ['ignore', process.stderr, process.stderr] };
    execFileSync(
      'mvn',
      [
        '-q',
        '-B',
        '-f',
        POM,
        ...(VERSION ? [`-Dneo4j.version=${VERSION}`] : []),
        'dependency:copy-dependencies',
        `-DoutputDirectory=${folder}`,
      ],
      quiet,
    );
    execFileSync(
      javaTool('javac'),
      ['-proc:none', '-nowarn', '-cp', classPathOf(folder), '-d', folder, LAUNCHER],
      quiet,
    );
  }
  return folder;
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** A memory disk makes commits much faster, but containers often give it only 64 MB. */
function scratchRoot() {
  if (!fs.existsSync('/dev/shm')) return tmpdir();
  const { bavail, bsize } = fs.statfsSync('/dev/shm');
  return bavail * bsize > 2 ** 31 ? '/dev/shm' : tmpdir();
}

const settings = (port, hasAuthentication) => `
server.bolt.enabled=true
server.bolt.listen_address=127.0.0.1:${port}
server.bolt.advertised_address=127.0.0.1:${port}
server.bolt.telemetry.enabled=false
dbms.security.auth_enabled=${hasAuthentication}
dbms.security.procedures.unrestricted=apoc.*
dbms.usage_report.enabled=false
db.tx_log.preallocate=false
db.tx_log.rotation.retention_policy=false
server.memory.pagecache.size=${process.env.GRAPHMIG_NEO4J_PAGE_CACHE ?? '128m'}
server.config.strict_validation.enabled=false
dbms.fleet_manager.enabled=false
server.fleet_discovery.enabled=false
`;

const TLS_SETTINGS = `
server.bolt.tls_level=OPTIONAL
dbms.ssl.policy.bolt.enabled=true
dbms.ssl.policy.bolt.base_directory=certificates
dbms.ssl.policy.bolt.client_auth=NONE
`;

/** Returns the path of a new self-signed certificate for the name `localhost`. */
function makeCertificate(home) {
  const cwd = join(home, 'certificates');
  fs.mkdirSync(cwd);
  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout private.key -out public.crt -days 2 -subj /CN=localhost';
  execFileSync('openssl', request.split(' '), { cwd, stdio: 'ignore' });
  return join(cwd, 'public.crt');
}

function ready(child) {
  return new Promise((resolve, reject) => {
    let output = '';
    const fail = (cause) => reject(new Error(`Neo4j did not start: ${cause}\n${output}`));
    setTimeout(() => fail('timed out'), START_LIMIT_MS).unref();
    child.on('error', (error) => fail(error.message)).on('exit', (code) => fail(`exit ${code}`));
    child.stderr.on('data', (chunk) => (output += chunk));
    child.stdout.on('data', (chunk) => (output += chunk).includes('READY') && resolve());
  });
}

/**
 * Resolves to `{ uri, certificate, stop, crash, start }`. `start` brings a crashed server back, with its data and
 * address. A server with authentication also offers TLS.
 */
async function startNeo4j({ hasAuthentication = false, heap = '2g' } = {}) {
  const jars = install();
  const port = await freePort();
  const home = fs.mkdtempSync(join(scratchRoot(), 'graphmig-neo4j-'));
  const certificate = hasAuthentication ? makeCertificate(home) : undefined;
  fs.writeFileSync(join(home, 'neo4j.conf'), settings(port, hasAuthentication) + (certificate ? TLS_SETTINGS : ''));
  fs.mkdirSync(join(home, 'plugins'));
  for (const name of fs.readdirSync(jars).filter((each) => each.startsWith('apoc-')))
    fs.copyFileSync(join(jars, name), join(home, 'plugins', name));
  let child, closed;
  const start = () => {
    child = spawn(javaTool('java'), [`-Xmx${heap}`, '-XX:+UseSerialGC', '-cp', classPathOf(jars), 'TestServer', home]);
    closed = new Promise((resolve) => child.on('close', resolve));
    return ready(child);
  };
  const crash = () => (child.kill('SIGKILL'), closed);
  // Its data goes, so there is nothing to shut down in order.
  const stop = () => crash().then(() => fs.rmSync(home, { recursive: true, force: true }));
  await start().catch((error) => stop().then(() => Promise.reject(error)));
  return { uri: `bolt://127.0.0.1:${port}`, certificate, stop, crash, start };
}

module.exports = { install, startNeo4j };
