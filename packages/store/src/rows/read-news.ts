// Checks what an application's functions give. All of it is checked before any of it is taken in.
import { describeValue } from 'deltaset';
import type { Key, Row } from './shown-rows.js';

/** What a table's rows are checked by. */
export interface RowRules {
  readonly name: string;
  readonly keyOf: (row: Row) => Key;
  readonly versionOf: ((row: Row) => unknown) | undefined;
}

export interface TableNews {
  readonly changed: readonly Row[];
  readonly removed: readonly Key[];
  readonly keys: readonly (readonly [temporary: Key, given: Key])[];
}

export interface Page extends Omit<TableNews, 'keys'> {
  /** Whether it has only what has changed since a checkpoint. */
  readonly isDelta: boolean;
  readonly next: unknown;
  readonly checkpoint: unknown;
}

const NONE: readonly never[] = [];

export const isKey = (key: unknown): boolean =>
  typeof key === 'string' || typeof key === 'bigint' || (typeof key === 'number' && !Number.isNaN(key));

const isVersion = (version: unknown): boolean => isKey(version instanceof Date ? version.getTime() : version);

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** As `describeValue`, but a Response, say, is named, since that is a likely mistake. */
function shown(value: unknown): string {
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  return typeof value === 'object' && !['Object', 'Array', 'Null'].includes(tag)
    ? `a ${tag}`
    : describeValue(value);
}

/** @param what Says what is being read, for the message. */
function refuse({ name }: RowRules, what: string, why: string): never {
  throw new TypeError(`${name}: ${what} ${why}`);
}

function readList(rules: RowRules, what: string, field: string, list: unknown): readonly unknown[] {
  if (list === undefined || list === null) return NONE;
  return Array.isArray(list)
    ? list
    : refuse(rules, what, `must have an array as ${field}, got ${shown(list)}`);
}

function readRows(rules: RowRules, what: string, field: string, list: unknown): readonly Row[] {
  const rows = readList(rules, what, field, list) as readonly Row[];
  const { keyOf, versionOf } = rules;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (typeof row !== 'object' || row === null)
      refuse(rules, what, `has no row at ${field}[${i}], but ${shown(row)}`);
    if (!isKey(keyOf(row)))
      refuse(rules, what, `has a row without a key at ${field}[${i}]: keyOf gives ${shown(keyOf(row))}`);
    if (versionOf && !isVersion(versionOf(row)))
      refuse(
        rules,
        what,
        `has a row without a version at ${field}[${i}]: versionOf gives ${shown(versionOf(row))}`,
      );
  }
  return rows;
}

function readKeys(rules: RowRules, what: string, list: unknown): readonly Key[] {
  const keys = readList(rules, what, 'removed', list);
  const at = keys.findIndex((key) => !isKey(key));
  return at < 0 ? keys : refuse(rules, what, `has no key at removed[${at}], but ${shown(keys[at])}`);
}

/** @param hasSince Whether the load was given a checkpoint, and so may give only what has changed. */
export function readPage(rules: RowRules, given: unknown, hasSince: boolean): Page {
  const what = 'the result of load';
  if (!isRecord(given)) refuse(rules, what, `must be { rows, next, checkpoint }, got ${shown(given)}`);
  const { rows, changed, removed, next, checkpoint } = given;
  const isDelta = rows === undefined;
  const looksLikeDelta = changed !== undefined || removed !== undefined;
  if (
    isDelta &&
    !(hasSince && (looksLikeDelta || Object.keys(given).every((name) => /^(next|checkpoint)$/.test(name))))
  )
    refuse(
      rules,
      what,
      `has no rows, but ${Object.keys(given).join(', ') || 'nothing'}; changed and removed answer since`,
    );
  if (!isDelta && (looksLikeDelta || rows === null))
    refuse(rules, what, 'must have either an array as rows, or changed and removed');
  return {
    isDelta,
    changed: isDelta ? readRows(rules, what, 'changed', changed) : readRows(rules, what, 'rows', rows),
    removed: readKeys(rules, what, removed),
    next: next === null || next === false || next === '' ? undefined : next,
    checkpoint: checkpoint ?? undefined,
  };
}

/** Reads a push, or the answer to a save, which may also have `keys`. */
export function readNews<Table extends RowRules>(
  what: 'the push' | 'the result of save',
  tables: ReadonlyMap<string, Table>,
  given: unknown,
): [Table, TableNews][] {
  if (!isRecord(given))
    throw new TypeError(`${what} must be an object with news by table, got ${shown(given)}`);
  const all: [Table, TableNews][] = [];
  for (const name in given) {
    const [table, news] = [tables.get(name), given[name]];
    if (!table)
      throw new TypeError(`${what} names no table with ${name}; there are ${[...tables.keys()].join(', ')}`);
    if (news === undefined || news === null) continue;
    if (!isRecord(news)) refuse(table, what, `must have { changed, removed } for it, got ${shown(news)}`);
    for (const field in news)
      if (field !== 'changed' && field !== 'removed' && field !== 'keys')
        refuse(table, what, `has the field ${field}; there are changed, removed and keys`);
    const keys = readList(table, what, 'keys', news.keys) as TableNews['keys'];
    if (!keys.every((pair) => Array.isArray(pair) && pair.length === 2 && pair.every(isKey)))
      refuse(table, what, 'must have pairs of a temporary and a given key as keys');
    all.push([
      table,
      {
        changed: readRows(table, what, 'changed', news.changed),
        removed: readKeys(table, what, news.removed),
        keys,
      },
    ]);
  }
  return all;
}
