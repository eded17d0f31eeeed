/**
 * A stream broke the laws, or edits fed back without end. The message names the likely cause and the cure.
 * @example
 * stream.subscribe({ error: (error) => console.log(error instanceof ChangeSetError) });
 */
export class ChangeSetError extends Error {
  override readonly name: string = 'ChangeSetError';

  /** Goes by name, so that it holds in a program that loads both the ESM and the CJS build. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === ChangeSetError
      ? value instanceof Error && value.name === 'ChangeSetError'
      : super[Symbol.hasInstance](value);
  }
}
