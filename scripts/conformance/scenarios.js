// Reads the TCK's feature files, with each outline spelt out as its examples.
const fs = require('node:fs');
const { join } = require('node:path');
const { generateMessages } = require('@cucumber/gherkin');
const { IdGenerator, SourceMediaType } = require('@cucumber/messages');

function scenariosIn(folder) {
  const features = fs
    .readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith('.feature'))
    .sort();
  const options = { includePickles: true, newId: IdGenerator.incrementing() };
  return features.flatMap((path) =>
    generateMessages(
      fs.readFileSync(join(folder, path), 'utf8'),
      path,
      SourceMediaType.TEXT_X_CUCUMBER_GHERKIN_PLAIN,
      options,
    ).flatMap(({ pickle }) => pickle ?? []),
  );
}

module.exports = { scenariosIn };
