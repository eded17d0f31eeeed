import { startDemo } from './start-demo.js';

const undo: (() => unknown)[] = [];
const interrupted = new Promise((resolve) =>
  ['SIGINT', 'SIGTERM'].forEach((signal) => process.on(signal, resolve)),
);
try {
  const { url, startTracker } = await startDemo(undo);
  await startTracker();
  console.log(`The board is at ${url}, and the issues at ${new URL('/tracker.html?data=postgres', url)}.`);
  console.log('Ctrl+C ends it all, and deletes its data.');
  await interrupted;
} finally {
  for (const step of undo) await step();
}
