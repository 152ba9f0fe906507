const { allCases } = require('../../support/cases');
const { expectOutcome, QUICK_FILES } = require('./support/run-case');

const cases = allCases().filter(({ file }) => QUICK_FILES.includes(file));

test.each(cases.map((entry) => [entry.name, entry]))('%s', (_, entry) => expectOutcome(entry));
