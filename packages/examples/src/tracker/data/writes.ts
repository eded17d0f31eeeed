import { type Writes, createWrites } from 'deltaset';
import type { Backend, Changes, Issue } from './model.js';

/** The screen only updates issues, and shows `refused` itself. */
export function writesTo(backend: Backend): Writes<Issue, number> {
  const save = (changes: unknown): Promise<void> => backend.call('save', changes as Changes);
  return createWrites({ keyOf: (issue: Issue) => issue.id, save, onError() {} });
}
