const fs = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('../support/cli');
const { PAGES } = require('./support/pages');

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const read = (path) => fs.readFileSync(path, 'utf8');
  const isBroken = ([, file, anchor]) => {
    const target = file ? join(ROOT, page, '..', file) : join(ROOT, page);
    return (
      !fs.existsSync(target) || (anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', '.')}$`, 'im').test(read(target)))
    );
  };
  expect(
    [...read(join(ROOT, page)).matchAll(/\]\((?!https:)([\w./-]*)(?:#([\w-]+))?\)/g)]
      .filter(isBroken)
      .map(([link]) => link),
  ).toEqual([]);
});
