import { actions, grouped } from './actions.js';
import { demo, frames } from './browser.js';
import { dashboards } from './dashboards.js';
import { indexed, manyViews } from './indexed.js';
import { workloads } from './one-edit.js';
import { postgres } from './postgres.js';
import { audience, crowd, remote } from './remote.js';
import { growth, memory, small } from './sizes.js';
import { storage, store } from './store.js';
import { writes } from './writes.js';

export const SECTIONS = {
  actions,
  indexed,
  views: manyViews,
  dashboards,
  memory,
  workloads,
  grouped,
  small,
  growth,
  frames,
  demo,
  remote,
  crowd,
  audience,
  postgres,
  writes,
  store,
  storage,
};
