// Fetches a migration runner's jars with Maven.
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { join } = require('node:path');

const CACHE = join(__dirname, '../../../.cache');

const javaTool = (name) => (process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', name) : name);

function dependency(coordinate) {
  const [group, artifact, version] = coordinate.split(':');
  return `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;
}

const pomOf = (name, coordinates) => `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>graphmig</groupId>
  <artifactId>${name}</artifactId>
  <version>1</version>
  <dependencies>${coordinates.map(dependency).join('')}</dependencies>
</project>
`;

/** Returns a folder with the jars of each `group:artifact:version` and of all that they need, fetched on first use. */
function fetchJars(name, coordinates) {
  const digest = createHash('sha256').update(coordinates.join()).digest('hex');
  const folder = join(CACHE, `${name}-${digest.slice(0, 12)}`);
  if (fs.existsSync(folder)) return folder;
  console.error(`Fetching ${name} with Maven (once)...`);
  // The folder gets its name only when it is complete.
  fs.mkdirSync(CACHE, { recursive: true });
  const partial = fs.mkdtempSync(`${folder}-`);
  try {
    const pom = join(partial, 'pom.xml');
    fs.writeFileSync(pom, pomOf(name, coordinates));
    execFileSync('mvn', ['-q', '-B', '-f', pom, 'dependency:copy-dependencies', `-DoutputDirectory=${partial}`], {
      stdio: ['ignore', process.stderr, process.stderr],
    });
    if (!fs.existsSync(folder)) fs.renameSync(partial, folder);
  } finally {
    fs.rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}

module.exports = { fetchJars, javaTool };
