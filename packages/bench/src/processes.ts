import { fork } from 'node:child_process';
import type { Suites } from './child.js';
import { median } from './measure.js';

export type Call = { [Name in keyof Suites]: [Name, ...Parameters<Suites[Name]>] }[keyof Suites];
export type Figures = Record<string, number>;

/** The heap of a server that must not die of what its clients ask for. */
const CAPPED_MB = 512;

/** Starts a process for each call, and lets one run at a time, in turn, until each has its figures. */
async function runInTurns(calls: readonly Call[]): Promise<Figures[]> {
  const children = calls.map((call) =>
    fork(new URL('child.js', import.meta.url), [JSON.stringify(call)], {
      execArgv: [
        '--expose-gc',
        `--max-old-space-size=${['crowd', 'audience'].includes(call[0]) ? CAPPED_MB : 8192}`,
      ],
      env: { ...process.env, NODE_ENV: 'production' },
    }),
  );
  const reply = (i: number): Promise<Figures | 'ready'> =>
    new Promise((resolve, reject) => {
      children[i].removeAllListeners('exit').once('message', (message) => resolve(message as Figures));
      children[i].once('exit', (code) => reject(new Error(`${calls[i].join(', ')} ended with code ${code}`)));
    });
  try {
    const replies = await Promise.all(calls.map((_, i) => reply(i)));
    while (replies.includes('ready')) {
      for (const [i, child] of children.entries()) {
        if (replies[i] !== 'ready') continue;
        child.send('go');
        replies[i] = await reply(i);
      }
    }
    return replies as Figures[];
  } finally {
    for (const child of children) child.kill();
  }
}

/** For each call, the median of each figure over several runs. */
export async function measure(calls: readonly Call[], runs: number): Promise<Figures[]> {
  const all: Figures[][] = [];
  for (let run = 1; run <= runs; run++) {
    if (runs > 1)
      console.error(`${calls[0].join(', ')}${calls.length > 1 ? ' and peers' : ''}: run ${run} of ${runs}`);
    all.push(await runInTurns(calls));
  }
  return calls.map((_, i) =>
    Object.fromEntries(Object.keys(all[0][i]).map((name) => [name, median(all.map((run) => run[i][name]))])),
  );
}
