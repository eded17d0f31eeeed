// The wire folder holds what client and server share. This file declares the messages of docs/protocol.md, which
// released clients and servers rely on. Each message is JSON text, with arguments and items in devalue's format.
export const VERSION = 1;

/** The optional features added to that version. A feature is used only if both `hello` and `welcome` list it. */
export const FEATURES = ['pieces', 'types', 'probe', 'calls', 'serials'] as const;
export type Feature = (typeof FEATURES)[number];

/** With the feature `pieces`, a longer update is cut into pieces of this many characters. */
export const PIECE_LENGTH = 16_000;
/** For `maxRate`, so many characters count as one more request. */
const CHARACTERS_A_REQUEST = 10_000;
/** The greatest number of digits of a BigInt in arguments. */
export const MOST_DIGITS = 1000;

/** The reasons of a `bye` after which a worker's server no longer listens. After any other `bye`, it does. */
export const STOPPED = 'the server has stopped';
export const DISMISSED = 'the server has closed the connection';

/** An entry with `name` opens a view. One with only `args` changes its arguments, and one with neither closes it. */
export interface Request {
  id: number;
  name?: string;
  args?: unknown;
  /** With the feature `serials`, a number that the view's news gives back once these arguments apply. */
  serial?: number;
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
  /** Of a served index's grouped window, when they have changed: the headers above its first row. */
  ancestors?: unknown;
  data?: unknown;
  serial?: number;
  /** True if the view has completed; a text if it has failed. */
  end?: true | string;
}

export interface Call {
  id: string;
  name: string;
  args: unknown;
  /** The ids of calls from earlier connections that may still be running. This call starts when they have ended. */
  after?: string[];
}

/** Has the action's result as `data`, or else an `error`. */
export interface Answer {
  id: string;
  data?: unknown;
  error?: string;
  /** Whether the action has succeeded, or may yet, though there is an error. */
  hasRun?: boolean;
}

export interface Welcome {
  session: string;
  heartbeatMs: number;
  features?: unknown;
  maxMessageLength?: number;
  maxRate?: number;
  maxCalls?: number;
  idempotent?: unknown;
}

export interface Update {
  views: News[];
  /** Whether a view has yet to open because its schema has not answered. */
  checking?: boolean;
  answers?: Answer[];
}

export type Message =
  | { deltaset: 'hello'; version: number; session: string; features?: unknown }
  | ({ deltaset: 'welcome' } & Welcome)
  | { deltaset: 'request'; views: Request[]; more?: boolean }
  | { deltaset: 'call'; calls: Call[] }
  | ({ deltaset: 'update' } & Update)
  | { deltaset: 'piece'; text: string; last?: boolean }
  | { deltaset: 'ack' | 'ping' | 'pong' }
  | { deltaset: 'bye'; session?: string; reason: string; retry: boolean };

/** The peer has broken the protocol or a limit. */
export class Breach extends Error {
  /** @param isFinal Whether reconnecting would fail in the same way. */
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

export function commonFeatures(listed: unknown): Feature[] {
  return FEATURES.filter((feature) => Array.isArray(listed) && listed.includes(feature));
}

/** What a message's length adds to its count under `maxRate`. */
export const surchargeOf = (text: string): number => Math.floor(text.length / CHARACTERS_A_REQUEST);

export function checkLength(length: number, maxLength: number): void {
  if (length > maxLength) throw new Breach(`a message is longer than maxMessageLength, ${maxLength}`);
}

export const isOurs = (data: unknown): data is string =>
  typeof data === 'string' && data.startsWith('{"deltaset":');

/** Parses a message, and validates only its envelope. */
export function readMessage(data: unknown, maxLength: number): Message {
  expect(typeof data === 'string', 'text');
  checkLength(data.length, maxLength);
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
  if (error instanceof Error) return error.message;
  return Object(error) === error ? 'an object was thrown that is no Error' : String(error);
}
