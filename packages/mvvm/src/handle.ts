import type { Handle } from 'deltaset';

/** A handle that runs `release` the first time that it is disposed. */
export function handleOf(release: () => void): Handle {
  let held = true;
  const dispose = (): void => {
    if (!held) return;
    held = false;
    release();
  };
  return { dispose, [Symbol.dispose]: dispose };
}
