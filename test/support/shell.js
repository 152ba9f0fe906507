// Runs shell commands as a user who has installed graphmig would.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { delimiter, join } = require('node:path');
const { ROOT } = require('./cli');
const { commitAll, inFolder } = require('./project');

/** Calls `use` with a shell in a committed copy of an example, and that copy's folder. */
const inExample = (name, use) =>
  inFolder(
    { 'bin/graphmig': `#!/bin/sh\nexec "${process.execPath}" "${join(ROOT, 'bin/run.js')}" "$@"\n` },
    (folder) => {
      fs.chmodSync(join(folder, 'bin/graphmig'), 0o755);
      fs.cpSync(join(ROOT, 'migrations-examples'), join(folder, 'examples'), { recursive: true });
      commitAll(folder);
      const cwd = join(folder, 'examples', name);
      const own = {
        PATH: join(folder, 'bin') + delimiter + process.env.PATH,
        GRAPHMIG_CACHE_DIR: join(folder, '.cache'),
      };
      return use(
        (script, env) =>
          spawnSync('bash', ['-eo', 'pipefail', '-c', script], {
            cwd,
            encoding: 'utf8',
            env: { ...process.env, ...own, ...env },
          }),
        cwd,
      );
    },
  );

/** The fenced blocks of one language in a page of the manual. */
const blocksIn = (page, language) =>
  [...fs.readFileSync(join(ROOT, page), 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, block]) => block,
  );

module.exports = { blocksIn, inExample };
