// Runs the commands that the manual shows.
const { blocksIn, inExample } = require('../support/shell');
const { PAGES } = require('./support/pages');

/** Their commands need a database or another example, and run in the suites of their topics. */
const ELSEWHERE = ['live', 'plans', 'progress', 'query', 'reasoning'].map((name) => `docs/${name}.md`);

const commandsIn = (page) => blocksIn(page, 'sh').flatMap((block) => block.match(/^graphmig .*/gm) ?? []);

test.each(PAGES.filter((page) => !ELSEWHERE.includes(page) && commandsIn(page).length > 0))(
  'the commands of %s succeed',
  (page) =>
    inExample('company', (shell) => {
      for (const command of commandsIn(page))
        expect({ command, ...shell(command.replace('path/to/', '').replace(/\[\S+\]/g, '')) }).toMatchObject({
          command,
          status: 0,
          stderr: '',
        });
    }),
);
