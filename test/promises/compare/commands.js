// Finds the changes to commands that refuse a command line, or give it another meaning.

const without = (items = [], others = []) => items.filter((item) => !others.includes(item));
const shortFormsOf = ({ char, charAliases = [] }) => (char ? [char, ...charAliases] : charAliases);

/** A flag may be renamed if its old name stays as an alias. */
const findFlag = (flags, name) => flags[name] ?? Object.values(flags).find(({ aliases }) => aliases?.includes(name));

/** What a flag or an argument lost. */
function inputLosses(old, now) {
  if (!now) return ['is gone'];
  const losses = [];
  for (const setting of ['type', 'env', 'default', 'multiple', 'allowNo']) {
    const before = JSON.stringify(old[setting]);
    const after = JSON.stringify(now[setting]) ?? 'none';
    if (before && before !== after) losses.push(`had ${setting} ${before} and has ${after}`);
  }
  if (now.required && !old.required) losses.push('is now required');
  if (now.min > (old.min ?? -Infinity)) losses.push(`must now be at least ${now.min}`);
  if (now.max < (old.max ?? Infinity)) losses.push(`must now be at most ${now.max}`);
  if (now.options && !old.options) losses.push(`now takes only ${now.options.join(', ')}`);
  return [
    ...losses,
    ...without(old.options, now.options ?? old.options).map((option) => `lost the option ${option}`),
    ...without(shortFormsOf(old), shortFormsOf(now)).map((char) => `lost the short form -${char}`),
    ...without(old.aliases, now.aliases).map((alias) => `lost the alias --${alias}`),
    ...without(now.dependsOn, old.dependsOn).map((other) => `now needs --${other}`),
  ];
}

function flagLosses(oldFlags, flags) {
  const losses = Object.entries(oldFlags).flatMap(([name, old]) => {
    const now = findFlag(flags, name);
    // No old command line has a new flag, so excluding one is harmless.
    const excluded = without(now?.exclusive, old.exclusive).filter((other) => other in oldFlags);
    const changes = [...inputLosses(old, now), ...excluded.map((other) => `now excludes --${other}`)];
    return changes.map((change) => `--${name} ${change}`);
  });
  const kept = Object.keys(oldFlags).map((name) => findFlag(flags, name));
  const demanded = Object.entries(flags).filter(([, flag]) => flag.required && !kept.includes(flag));
  return [...losses, ...demanded.map(([name]) => `--${name} is now required`)];
}

/** Arguments go by position, so their names may change. */
function argumentLosses(oldArguments, args) {
  const losses = oldArguments.flatMap((old, index) =>
    inputLosses(old, args[index]).map((change) => `<${old.name}> ${change}`),
  );
  const demanded = args.slice(oldArguments.length).filter(({ required }) => required);
  return [...losses, ...demanded.map(({ name }) => `<${name}> is now required`)];
}

function lostCommands(released, current) {
  return Object.entries(released).flatMap(([name, old]) => {
    const now = current[name];
    if (!now) return [`${name} is gone`];
    return [...argumentLosses(old.args, now.args), ...flagLosses(old.flags, now.flags)].map(
      (loss) => `${name} ${loss}`,
    );
  });
}

module.exports = { lostCommands };
