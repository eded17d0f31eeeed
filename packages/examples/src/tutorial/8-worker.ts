import { renderVirtualList } from 'deltaset/dom';
import { connectViews } from 'deltaset/remote';
import { combineLatest } from 'rxjs';
import { type Trade, describe } from './data.js';
import { create, table, text$ } from './page.js';
import type { Views } from './worker.js';

const remote = connectViews<Views>(
  () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
);
renderVirtualList<Trade, HTMLElement>(
  table,
  (request$) =>
    remote.view(
      'trades',
      combineLatest([request$, text$], (request, text) => ({ ...request, text })),
    ),
  { rowHeight: 24, create, update: (row, trade) => (row.textContent = describe(trade)) },
);
