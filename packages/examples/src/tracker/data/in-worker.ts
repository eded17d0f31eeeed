import { connectViews } from 'deltaset/remote';
import type { Backend } from './model.js';

export const inWorker = (): Backend =>
  connectViews(() => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }));
