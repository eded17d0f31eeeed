import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { inWorker } from './data/in-worker.js';
import type { Backend } from './data/model.js';
import { onServer } from './data/on-server.js';
import { App } from './ui/app.js';

const element = document.getElementById('tracker')!;
const { server } = element.dataset;
const backends = new Map<string, () => Backend | Promise<Backend>>([
  ['page', async () => (await import('./data/in-page.js')).inPage],
  ['worker', inWorker],
]);
if (server) backends.set('postgres', () => onServer(server));

const asked = new URLSearchParams(location.search).get('data') ?? '';
const place = backends.has(asked) ? asked : 'page';
createRoot(element).render(
  <StrictMode>
    <App backend={await backends.get(place)!()} place={place} places={[...backends.keys()]} />
  </StrictMode>,
);
