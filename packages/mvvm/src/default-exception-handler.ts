import type { Handle } from 'deltaset';
import { handleOf } from './handle.js';
import { currentLogger } from './logger.js';

const handlers: { handle(error: unknown): void }[] = [];

/**
 * Takes the failures that no one listens to: of commands, `toProperty` and validation rules. Without a handler
 * they are logged as errors. Disposing the handle brings back the handler before.
 *
 * Cost: O(1).
 * @example
 * setDefaultExceptionHandler((error) => showErrorDialog(error));
 */
export function setDefaultExceptionHandler(handler: (error: unknown) => void): Handle {
  if (typeof handler !== 'function')
    throw new TypeError('setDefaultExceptionHandler(handler): handler must be a function');
  const entry = { handle: handler };
  handlers.push(entry);
  return handleOf(() => handlers.splice(handlers.indexOf(entry), 1));
}

export function reportUnhandled(error: unknown): void {
  const handler = handlers.at(-1);
  try {
    if (handler) return handler.handle(error);
  } catch (failure) {
    currentLogger().error('The default exception handler failed', failure);
  }
  currentLogger().error('A view model failed, and no one was listening', error);
}
