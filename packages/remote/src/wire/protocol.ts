// The messages of docs/protocol.md. Each is JSON text; arguments and items stand in it as devalue writes them.
export const VERSION = 1;

/** A peer is dead after this many heartbeats without a message. */
export const SILENT_BEATS = 3;

/** Opens a view if it has `name`, steers it if it has only `args`, and otherwise closes it. */
export interface Request {
  id: number;
  name?: string;
  args?: unknown;
}

/** A list's changes take their items from `data` in turn, and a cache's a key and then, unless it is removed, an item. */
export type Operation =
  | [reason: 'add' | 'remove', index: number, count: number]
  | [reason: 'replace', index: number]
  | [reason: 'move', index: number, previousIndex: number]
  | [reason: 'add' | 'remove' | 'replace'];

export interface News {
  id: number;
  kind?: 'list' | 'cache' | 'value';
  initial?: boolean;
  changes?: Operation[];
  window?: Record<string, number>;
  data?: unknown;
  /** True if the view has completed; a text if it has failed. */
  end?: true | string;
}

export type Message =
  | { deltaset: 'hello'; version: number; session: string }
  | { deltaset: 'welcome'; session: string; heartbeatMs: number }
  | { deltaset: 'request'; views: Request[] }
  | { deltaset: 'update'; views: News[] }
  | { deltaset: 'ack' | 'ping' | 'pong' }
  | { deltaset: 'bye'; session?: string; reason: string; retry: boolean };

/** The peer has broken the protocol or a limit. */
export class Breach extends Error {
  /** @param isFinal Whether a new connection would fare the same. */
  constructor(
    reason: string,
    readonly isFinal = true,
  ) {
    super(reason);
  }
}

export function expect(holds: unknown, what: string): asserts holds {
  if (!holds) throw new Breach(`a malformed message: expected ${what}`, false);
}

export const isCount = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 0;

export const isOurs = (data: unknown): data is string =>
  typeof data === 'string' && data.startsWith('{"deltaset":');

/** Checks the envelope only. */
export function readMessage(data: unknown, maxLength: number): Message {
  expect(typeof data === 'string', 'text');
  if (data.length > maxLength) throw new Breach(`a message is longer than maxMessageLength, ${maxLength}`);
  expect(isOurs(data), 'a message of deltaset');
  try {
    return JSON.parse(data) as Message;
  } catch {
    expect(false, 'JSON');
  }
}

/** An object as JSON, with one more field whose value is JSON already. */
export function jsonWith(fields: object, name: string, json: string): string {
  return `${JSON.stringify(fields).slice(0, -1)},"${name}":${json}}`;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
