import { once } from 'node:events';

/** Waits until the parent lets this process run again. Contenders take turns, so a slow spell hits them all. */
export async function nextTurn(): Promise<void> {
  if (!process.send) return;
  process.send('ready');
  await once(process, 'message');
}
