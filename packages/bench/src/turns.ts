import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';

/** Waits until the parent lets this process run again. Contenders take turns, so a slow spell hits them all. */
export async function nextTurn(): Promise<void> {
  // Work that a contender has put off must not run in another's turn.
  await setImmediate();
  if (!process.send) return;
  process.send('ready');
  await once(process, 'message');
}
