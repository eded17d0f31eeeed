import { matchWords } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { connectViews } from 'deltaset/remote';
import { map } from 'rxjs';
import { describe } from './data.js';
import { create, table, text$ } from './page.js';
import type { Views } from './worker.js';

const remote = connectViews<Views>(
  () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
);
renderVirtualList(table, remote.index('trades'), {
  query: text$.pipe(map((text) => ({ where: matchWords(text, ['symbol']), orderBy: [{ price: 'desc' }] }))),
  rowHeight: 24,
  create,
  update: (row, trade) => (row.textContent = describe(trade)),
});
