// Compares two maps whose entries must stay as they are.

function lostFacts(released, current) {
  return Object.entries(released).flatMap(([name, old]) => {
    if (current[name] === old) return [];
    return current[name] === undefined ? [`${name} is gone`] : [`${name} was ${old} and is ${current[name]}`];
  });
}

module.exports = { lostFacts };
