import { measure } from '../processes.js';
import { figure, table } from '../report.js';
import type { Output, Settings } from '../settings.js';

export async function frames({ size, runs }: Settings): Promise<Output> {
  const rows: string[][] = [];
  for (const mode of ['deltaset', 'deltaset, grouped', 'deltaset, React', 'recompute'] as const) {
    const [f] = await measure([['frames', mode, size]], runs);
    const name = `${mode}, Chromium ${f.chromium}`;
    rows.push([
      name,
      figure(f.medianMs),
      figure(f.p95Ms),
      `${Math.round(100 * f.under4Ms)}%`,
      figure(f.perSecond),
    ]);
  }
  return {
    frames: table(
      ['Table', 'Script a frame, median ms', '95th percentile', 'Frames under 4 ms', 'Frames a second'],
      rows,
    ),
  };
}

export async function demo({ size, runs, rounds }: Settings): Promise<Output> {
  const [f] = await measure([['demo', size, rounds]], runs);
  return {
    demo: table(
      ['On the board', 'Script, median ms', 'The worst', 'At most'],
      [
        ['A keystroke', figure(f.keystroke), figure(f.keystrokeWorst), '50'],
        ['A new sort', figure(f.sort), figure(f.sortWorst), '50'],
      ],
    ),
  };
}
