// The commands of a checkout, with their arguments and flags.
const { Config, settings } = require('@oclif/core');

/** The settings that decide which command lines are accepted, and what they mean. */
const SETTINGS = [
  'type',
  'char',
  'aliases',
  'charAliases',
  'options',
  'multiple',
  'required',
  'env',
  'default',
  'allowNo',
  'min',
  'max',
  'exclusive',
  'dependsOn',
];

async function loadCommands(root) {
  // Left on, oclif would load the sources in place of the build.
  settings.enableAutoTranspile = false;
  const { commands } = await Config.load({ root, devPlugins: false, userPlugins: false });
  return commands.toSorted((a, b) => a.id.localeCompare(b.id, 'en'));
}

function settingsOf(input) {
  const given = SETTINGS.filter((name) => input[name] !== undefined && input[name] !== false);
  return Object.fromEntries(given.map((name) => [name, input[name]]));
}

async function recordCommands(root) {
  const commands = {};
  for (const command of await loadCommands(root)) {
    // oclif's summary of a flag leaves out the bounds of a number, and the class leaves out --json.
    const { flags: declared } = await command.load();
    const flags = Object.entries(command.flags).map(([name, flag]) => [
      name,
      settingsOf({ ...declared?.[name], ...flag }),
    ]);
    commands[command.id.replaceAll(':', ' ')] = {
      args: Object.values(command.args).map((argument) => ({ name: argument.name, ...settingsOf(argument) })),
      flags: Object.fromEntries(flags),
    };
  }
  return commands;
}

module.exports = { loadCommands, recordCommands };
