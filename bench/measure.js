// Times whole processes.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { join } = require('node:path');

const BIN = join(__dirname, '../bin/run.js');
const SAMPLE_MS = 50;

/** The resident megabytes of a process and its children. Only Linux tells. */
function memoryOf(pid) {
  try {
    const own = Number(/VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
    return children.reduce((total, child) => total + memoryOf(child), own);
  } catch {
    return 0;
  }
}

async function runOnce(args, { env, cwd }) {
  const start = performance.now();
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let [megabytes, stdout] = [0, ''];
  child.stdout.on('data', (chunk) => (stdout += chunk));
  const sampler = setInterval(() => (megabytes = Math.max(megabytes, memoryOf(child.pid))), SAMPLE_MS);
  await once(child, 'close');
  clearInterval(sampler);
  return { seconds: (performance.now() - start) / 1000, megabytes, stdout };
}

/** The middle one of some runs of Node. */
async function measure(args, { runs = 3, ...options } = {}) {
  const all = [];
  while (all.length < runs) all.push(await runOnce(args, options));
  return all.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

/** The yardstick. */
const measureStartUp = () => measure([join(__dirname, 'start-up.js')], { runs: 5 });

async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const row = (...cells) =>
  console.log(`| ${cells.map((cell) => (typeof cell === 'number' ? cell.toFixed(1) : cell)).join(' | ')} |`);

function table(...headings) {
  console.log(`\n| ${headings.join(' | ')} |\n|${headings.map(() => '---').join('|')}|`);
}

module.exports = { BIN, measure, measureStartUp, row, secondsOf, table };
