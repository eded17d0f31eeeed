import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { PEERS } from './peers.js';
import { withoutLimits, writeSection } from './report.js';
import { SECTIONS } from './sections/all.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    tiny: { type: 'boolean', default: false },
    write: { type: 'boolean', default: false },
    runs: { type: 'string' },
    match: { type: 'string' },
  },
});
const runs = Number(options.runs ?? (options.tiny ? 1 : 3));
const unknown = positionals.find((name) => !(name in SECTIONS));
if (unknown) throw new Error(`No section ${unknown}; there are ${Object.keys(SECTIONS).join(', ')}`);
if (!Number.isInteger(runs) || runs < 1)
  throw new RangeError(`--runs must be an integer of 1 or more, got ${options.runs}`);
if (options.write && (options.tiny || options.match))
  throw new Error('--write records whole, full-size runs only');

const { dependencies } = JSON.parse(readFileSync(`${PEERS}/package.json`, 'utf8')) as {
  dependencies: object;
};
const versions = Object.entries(dependencies).map((dependency) => dependency.join(' '));
const machine =
  `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}; Node ${process.versions.node}; ` +
  `${versions.join(', ')}. Processes for each figure, unless its section says otherwise: ${runs}.`;

console.log(machine);
for (const [name, section] of Object.entries(SECTIONS)) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  const { chart, printed, ...blocks } = await section({
    size: options.tiny ? 1000 : 200_000,
    runs,
    rounds: options.tiny ? 1 : 5,
    match: new RegExp(options.match ?? ''),
  });
  for (const text of printed ? [printed] : Object.values(blocks)) console.log(`\n${text}`);
  if (!options.write) continue;
  for (const [block, text] of Object.entries({ ...blocks, machine }))
    writeSection(`docs/${block === 'scaling' ? block : 'performance'}.md`, block, withoutLimits(text));
  if (chart) writeFileSync('docs/images/edit-cost.svg', chart);
}
