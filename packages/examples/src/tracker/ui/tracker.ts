import type { KeySelection, Writes } from 'deltaset';
import { createContext, useContext } from 'react';
import { type Observable, firstValueFrom, take } from 'rxjs';
import type { Ask, Backend, Changes, FACETS, Issue, Named } from '../data/model.js';

export type Facet = (typeof FACETS)[number];

/** What all parts of the screen share. */
export interface Tracker {
  readonly backend: Backend;
  /** The query in the URL, with an empty window. */
  readonly ask$: Observable<Ask>;
  readonly writes: Writes<Issue, number>;
  readonly selection: KeySelection<number>;
  readonly users: readonly Named[];
  readonly labels: readonly Named[];
}

export const TrackerContext = createContext<Tracker | undefined>(undefined);
export const useTracker = (): Tracker => useContext(TrackerContext)!;

export const TITLES: Record<Facet, string> = { status: 'Status', assignee: 'Assignee', labels: 'Label' };
export const PRIORITIES = ['Urgent', 'High', 'Normal', 'Low'];
export const counted = (count: number): string => count.toLocaleString('en-US');

export function nameOf({ users, labels }: Tracker, facet: Facet, key: unknown): string {
  if (facet === 'status') return `${key}`.replace(/^./, (first) => first.toUpperCase());
  if (key === null) return facet === 'assignee' ? 'Nobody' : 'No label';
  return (facet === 'assignee' ? users : labels).find(({ id }) => id === key)?.name ?? '…';
}

/** One write, however many issues. Only the fields are saved, so an issue that does not show needs no more than its key. */
export function edit({ writes }: Tracker, ids: readonly number[], fields: Changes[number]['fields']): void {
  void writes.edit(() =>
    ids.forEach((id) => writes.update({ id } as Issue, (draft) => void Object.assign(draft, fields))),
  );
}

/** The keys of all matching issues, in the order in which they show. */
export const matchingIds = ({ backend, ask$ }: Tracker): Promise<number[]> =>
  firstValueFrom(backend.view('ids', ask$.pipe(take(1))));
