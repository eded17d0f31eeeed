import { startDemo } from './start-demo.js';

const undo: (() => unknown)[] = [];
const interrupted = new Promise((resolve) =>
  ['SIGINT', 'SIGTERM'].forEach((signal) => process.on(signal, resolve)),
);
try {
  console.log(`The board is at ${(await startDemo(undo)).url}. Ctrl+C ends it all, and deletes its data.`);
  await interrupted;
} finally {
  for (const step of undo) await step();
}
