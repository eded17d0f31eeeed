/**
 * Why `remote.call` has rejected.
 *
 * Cost: O(1).
 * @example
 * remote.call('pay', order).catch((error) => error instanceof CallError && error.outcome === 'unknown' && askUser());
 */
export class CallError extends Error {
  override readonly name = 'CallError';

  /**
   * @param outcome `failed` if the server has refused it or its action has thrown; `not sent` if it has never left; and
   * `unknown` if it may have had its effect.
   */
  constructor(
    readonly outcome: 'failed' | 'not sent' | 'unknown',
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
