import { useItems } from 'deltaset/react';
import type { ReactNode } from 'react';
import { STATUSES } from '../data/model.js';
import { type Facet, TITLES, counted, nameOf, useTracker } from './tracker.js';
import { type Key, setQuery, toggled } from './use-query.js';

/** The values of one field, each with the number of issues that choosing it would match. */
export function FacetList({ facet, chosen }: { facet: Facet; chosen: readonly Key[] }): ReactNode {
  const tracker = useTracker();
  const counts = useItems(tracker.backend.view(facet, tracker.ask$), [facet]);
  const ids = (facet === 'assignee' ? tracker.users : tracker.labels).map(({ id }) => id);
  const keys: readonly Key[] = { status: STATUSES, assignee: [...ids, null], labels: ids }[facet];
  const toggle = (key: Key): void =>
    setQuery(({ filters }) => ({ filters: { ...filters, [facet]: toggled(filters[facet] ?? [], key) } }));
  return (
    <div role="group" aria-label={TITLES[facet]}>
      <h2>{TITLES[facet]}</h2>
      {[...new Set([...keys, ...chosen])].map((key) => (
        <label key={`${key}`}>
          <input type="checkbox" checked={chosen.includes(key)} onChange={() => toggle(key)} />
          <span>{nameOf(tracker, facet, key)}</span>
          <small>{counted(counts.find((each) => each.key === key)?.count ?? 0)}</small>
        </label>
      ))}
    </div>
  );
}
