import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { Board } from '../../src/terminal/board.js';
import { wrongViews } from '../../src/terminal/check.js';

it('prints the real flights plainly into a pipe, and checks itself', async () => {
  const cwd = fileURLToPath(new URL('../../../..', import.meta.url));
  const { stdout } = await promisify(execFile)('npm', ['start', '--silent'], { cwd, shell: true });
  expect(stdout).toMatch(
    /switchChanges: few[^]*switchChanges: more[^]*20000 of 20000[^]* -> SFO[^]*delay by airport[^]*International/,
  );
  expect(stdout).toContain('every view equals a plain recompute');
  expect(stdout).not.toContain('\x1b');
});

it('notices views that differ from the recompute', () => {
  const flight = { id: 1, date: '', delay: 90, distance: 1, origin: 'SFO', destination: 'LAX' };
  const board = new Board([{ iata: 'SFO', name: '', city: '' }]);
  expect(wrongViews(board, Array(30).fill(flight))).toEqual([
    'most delayed',
    'watch list',
    'delay by airport',
  ]);
});
