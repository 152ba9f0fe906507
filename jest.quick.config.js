// The tests for every edit: all but the files named *.slow.test.js. They need no Java.
const everything = require('./jest.config');

module.exports = {
  ...everything,
  globalSetup: './test/support/forget-databases.js',
  testPathIgnorePatterns: ['\\.slow\\.test\\.js$'],
};
