const toConsole = (message: string): void => console.warn(message);
const said = new Set<string>();
let handler: ((message: string) => void) | null = toConsole;

/**
 * Routes warnings, which name a trap and its cure. By default they go to `console.warn`, and `null` silences them.
 * Each is given once to each handler. It returns the handler that was set before.
 *
 * Cost: O(1).
 * @example
 * setWarningHandler((message) => logger.warn(message));
 */
export function setWarningHandler(
  next: ((message: string) => void) | null = toConsole,
): ((message: string) => void) | null {
  if (next !== null && typeof next !== 'function')
    throw new TypeError('setWarningHandler(handler): handler must be a function, or null for silence');
  const previous = handler;
  handler = next;
  said.clear();
  return previous;
}

/**
 * Gives the handler a warning, unless it has had the same one.
 *
 * Cost: O(1).
 * @example
 * warn('createStore: a write was refused');
 */
export function warn(message: string): void {
  if (said.has(message)) return;
  // Messages may quote errors, of which there is no end.
  if (said.size >= 1000) said.clear();
  said.add(message);
  try {
    handler?.(`deltaset: ${message}`);
  } catch (error) {
    // A handler that throws, as one in a test may, must not break off a delivery.
    void Promise.reject(error);
  }
}
