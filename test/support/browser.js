// Opens a page in headless Chromium. Where there is none, its tests are skipped, except in CI.
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { inFolder } = require('./project');

const chromium = [process.env.CHROMIUM, 'chromium', 'chromium-browser', 'google-chrome'].find(
  (name) => name && spawnSync(name, ['--version']).status === 0,
);

const QUIET = [
  '--headless',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** What `script`, an expression over the `page` that holds the HTML, gives once the page has loaded. */
function inBrowser(html, script) {
  const host = `<iframe src="page.html" width="1000" onload="const page = this.contentDocument; document.title = btoa(encodeURIComponent(JSON.stringify(${script})))"></iframe>`;
  return inFolder({ 'page.html': html, 'host.html': host }, (folder) => {
    const flags = [
      ...QUIET,
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      `--user-data-dir=${join(folder, 'profile')}`,
      '--allow-file-access-from-files',
    ];
    const { stdout } = spawnSync(chromium, [...flags, '--dump-dom', pathToFileURL(join(folder, 'host.html')).href], {
      encoding: 'utf8',
    });
    return JSON.parse(decodeURIComponent(atob(/<title>(.*?)<\/title>/.exec(stdout)[1])));
  });
}

if (!chromium) console.error('THE HTML REPORT IS NOT TESTED IN A BROWSER: no chromium is on the PATH.');

module.exports = { inBrowser, testInBrowser: chromium || process.env.CI ? test : test.skip };
