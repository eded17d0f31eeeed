import { loadPeer } from '../peers.js';
import type { LoadTable } from './table.js';

const TABLES = {
  deltaset: () => import('./deltaset.js'),
  'deltaset, indexed': () => import('./indexed.js'),
  Zero: () => loadPeer('zero'),
  Rindle: () => loadPeer('rindle'),
  Perspective: () => loadPeer('perspective'),
  crossfilter2: () => loadPeer('crossfilter'),
} satisfies Record<string, () => Promise<{ load: LoadTable }>>;

export type TableName = keyof typeof TABLES;
export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

export const loadTable = async (name: TableName): Promise<LoadTable> =>
  ((await TABLES[name]()) as { load: LoadTable }).load;
