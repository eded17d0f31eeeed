import { useWindow } from 'deltaset/react';
import type { ReactNode } from 'react';
import { FACETS } from '../data/model.js';
import { type Facet, TITLES, counted, useTracker } from './tracker.js';
import { type IssueQuery, setQuery } from './use-query.js';

const SORTS: Record<IssueQuery['sort'], string> = {
  id: 'Number',
  title: 'Title',
  priority: 'Priority',
  owner: 'Assignee',
};

export function Toolbar({ query }: { query: IssueQuery }): ReactNode {
  const { backend, ask$ } = useTracker();
  // A window of no rows still has their total.
  const { total, isLoading, isOutdated } = useWindow(
    () => backend.view('flat', ask$),
    { offset: 0, size: 0 },
    [],
  );
  return (
    <div className="bar">
      <input
        type="search"
        aria-label="Search"
        placeholder="Search titles and assignees"
        maxLength={100}
        value={query.text}
        onChange={({ target }) => setQuery(() => ({ text: target.value }))}
      />
      <select
        aria-label="Group"
        value={query.group ?? ''}
        onChange={({ target }) =>
          setQuery(() => ({ group: (target.value as Facet) || undefined, closed: [] }))
        }
      >
        <option value="">No groups</option>
        {FACETS.map((facet) => (
          <option key={facet} value={facet}>
            By {TITLES[facet].toLowerCase()}
          </option>
        ))}
      </select>
      <select
        aria-label="Sort"
        value={query.sort}
        onChange={({ target }) => setQuery(() => ({ sort: target.value as IssueQuery['sort'] }))}
      >
        {Object.entries(SORTS).map(([sort, title]) => (
          <option key={sort} value={sort}>
            {title}
          </option>
        ))}
      </select>
      <button
        aria-label="Descending"
        aria-pressed={query.desc}
        onClick={() => setQuery(({ desc }) => ({ desc: !desc }))}
      >
        {query.desc ? '↓' : '↑'}
      </button>
      <output aria-busy={Boolean(isLoading || isOutdated)}>
        {isLoading ? 'Loading…' : `${counted(total)} ${total === 1 ? 'issue' : 'issues'}`}
      </output>
    </div>
  );
}
