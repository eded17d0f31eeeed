import { connectViews } from 'deltaset/remote';
import { byId } from '../page/element.js';
import { showFailure } from '../page/fetch-data.js';
import type { FlightViews } from './flight-views.js';
import { showBoard } from './show-board.js';

const rows = new URLSearchParams(location.search).get('rows') ?? '1000000';
const progress = byId<HTMLProgressElement>('progress');
let worker: Worker;
const remote = connectViews<FlightViews>(() => {
  worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: rows });
  progress.value = 0;
  worker.addEventListener('message', ({ data }) => {
    // The last fifth of the bar stands for indexing the rows.
    if (data.loaded) progress.value = 0.8 * data.loaded;
    if (!data.failure) return;
    remote.dispose();
    showFailure(data.failure);
  });
  return worker;
});
remote.status.subscribe((status) => (progress.hidden = status === 'live'));
byId('stop').onclick = () => {
  worker.terminate();
  // A browser says nothing of a worker that was ended.
  remote.reconnect();
};
await showBoard(remote);
