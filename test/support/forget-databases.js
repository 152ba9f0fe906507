// Runs once before the suites. No test may reach a database that it did not start.
module.exports = () => {
  for (const name of Object.keys(process.env).filter((each) => each.startsWith('NEO4J_'))) delete process.env[name];
};
