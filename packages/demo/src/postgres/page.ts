import { createWrites } from 'deltaset';
import type { FeedStatus } from 'deltaset/postgres';
import { connectViews } from 'deltaset/remote';
import type { Observable } from 'rxjs';
import type { Flight } from '../data/flight.js';
import { byId, element, setText } from '../page/element.js';
import type { FlightViews } from '../remote/flight-views.js';
import { showBoard } from '../remote/show-board.js';
import { delayEditor } from './delay-editor.js';

type Servers = { port: number; isRunning: boolean }[];

const ask = async (path: string, method: string): Promise<Servers> => (await fetch(path, { method })).json();
let servers = await ask('/servers', 'GET');
let attempts = 0;
let inUse: number | undefined;

function showServers(): void {
  byId('servers').replaceChildren(
    ...servers.map(({ isRunning }, i) => {
      const label = `${isRunning ? 'Stop' : 'Start'} server ${i + 1}${i === inUse ? ', in use' : ''}`;
      const button = element('button', { className: i === inUse ? 'primary' : '' }, label);
      button.onclick = async () => {
        button.disabled = true;
        servers = await ask(`/servers/${i}`, 'POST');
        showServers();
      };
      return button;
    }),
  );
}

// A load balancer would do this: each attempt goes to the next server.
const remote = connectViews<FlightViews & { database(): Observable<FeedStatus> }>(
  () => new WebSocket(`ws://127.0.0.1:${servers[attempts++ % servers.length].port}`),
  { maxDelayMs: 1000 },
);
remote.status.subscribe((status) => {
  inUse = status === 'live' ? (attempts - 1) % servers.length : undefined;
  showServers();
});
remote
  .view('database')
  .subscribe((status) =>
    setText(byId('database'), status === 'live' ? '' : `The server's own rows are ${status}`),
  );
const writes = createWrites({
  keyOf: (flight: Flight) => flight.id,
  save: (changes) => remote.call('save', changes),
  onError() {}, // the editor shows what is refused
});
await showBoard(remote, delayEditor(writes, byId('refusal')));
