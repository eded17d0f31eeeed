import { callHook } from '../wire/hooks.js';
import type { Failed, ServerSettings } from './options.js';

/** A view or a call fails through no fault of the application's. The client may read the message. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
}

/** A schema, or a type's `decode`, has refused a client's arguments. The message is the application's, and hidden. */
export class InvalidArguments extends Error {
  override readonly name = 'InvalidArguments';
}

/** Reports an error to the application, and returns the text that the client may see. */
export function explain(error: unknown, settings: ServerSettings, about: Failed<unknown>): string {
  if (error instanceof Refusal) return error.message;
  const isClients = error instanceof InvalidArguments;
  if (!isClients) callHook('onError', () => settings.onError(error, about));
  const text = callHook('exposeError', () => settings.exposeError(error, about));
  if (typeof text === 'string') return text;
  return isClients ? 'its arguments are not valid' : 'it has failed on the server';
}
