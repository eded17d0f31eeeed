// Generated rows, the same on each run. None of it is real, and the users are named for birds.
import { type Issue, type Named, STATUSES } from './data/model.js';

const words = (text: string): string[] => text.split(', ');
const named = (text: string): Named[] => words(text).map((name, id) => ({ id, name }));
const PARTS = words(
  'Search, Login, Export, Billing, The editor, Sync, The calendar, Upload, The dashboard, Checkout, The inbox, Sharing',
);
const FAULTS = words(
  'is slow, crashes, loses a draft, shows stale rows, flickers, times out, ignores a filter, needs a keyboard shortcut, needs better errors, runs twice',
);
const CASES = words(
  'on a phone, after a restart, when offline, in dark mode, with 10k rows, for new accounts, behind a proxy, in a second tab, at midnight, with long names, after an undo',
);

let state = 1;
const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
/** With a skew above 1, the first ones come more often. */
const oneOf = <V>(values: readonly V[], skew = 1): V => values[Math.floor(random() ** skew * values.length)];

export const USERS = named(
  'Avocet, Bittern, Curlew, Dunlin, Egret, Fulmar, Gannet, Heron, Ibis, Jackdaw, Kestrel, Lapwing',
);
export const LABELS = named('bug, feature, design, docs, speed, security, mobile, api');
export const ISSUES = Array.from({ length: 50_000 }, (_, i): Issue => ({
  id: i + 1,
  title: `${oneOf(PARTS)} ${oneOf(FAULTS)} ${oneOf(CASES)}`,
  status: oneOf(STATUSES, 1.3),
  priority: oneOf([2, 3, 1, 0], 1.6),
  assignee: random() < 0.15 ? null : oneOf(USERS, 1.4).id,
  labels: [...new Set(Array.from({ length: oneOf([1, 2, 0, 3], 1.5) }, () => oneOf(LABELS, 1.5).id))],
}));
