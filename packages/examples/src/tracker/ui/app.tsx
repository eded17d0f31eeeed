import { createKeySelection } from 'deltaset';
import { useControl, useItems, useValue } from 'deltaset/react';
import { Component, type ReactNode, useMemo, useState } from 'react';
import { take } from 'rxjs';
import { type Backend, FACETS } from '../data/model.js';
import { writesTo } from '../data/writes.js';
import { FacetList } from './facet-list.js';
import { IssueList } from './issue-list.js';
import { SelectionBar } from './selection-bar.js';
import { Toolbar } from './toolbar.js';
import { TrackerContext } from './tracker.js';
import { useQuery } from './use-query.js';

const PLACES: Record<string, string> = {
  page: 'In the page',
  worker: 'In a worker',
  postgres: 'On PostgreSQL',
};

interface Props {
  backend: Backend;
  /** Where the data is, and where else it can be. */
  place: string;
  places: readonly string[];
}

export function App({ backend, place, places }: Props): ReactNode {
  const query = useQuery();
  const status = useValue(backend.status);
  const linkTo = (data: string): string => {
    const params = new URLSearchParams(location.search);
    params.set('data', data);
    return `?${params}`;
  };
  return (
    <main className="tracker" data-status={status}>
      <header>
        <h1>Issues</h1>
        <p>50,000 generated issues, with generated users and labels.</p>
        {status !== 'live' && (
          <b role="status">{status === 'connecting' ? 'Connecting…' : 'Not connected'}</b>
        )}
        <div className="places">
          {places.map((each) => (
            <a key={each} href={linkTo(each)} aria-current={each === place}>
              {PLACES[each]}
            </a>
          ))}
        </div>
      </header>
      <Boundary>
        <Screen backend={backend} query={query} />
      </Boundary>
    </main>
  );
}

function Screen({ backend, query }: { backend: Backend; query: ReturnType<typeof useQuery> }): ReactNode {
  const ask$ = useControl({ ...query, offset: 0, size: 0 }, [query]);
  const [own] = useState(() => ({ writes: writesTo(backend), selection: createKeySelection<number>() }));
  const users = useItems(backend.view('users', ask$.pipe(take(1))), []);
  const labels = useItems(backend.view('labelNames', ask$.pipe(take(1))), []);
  const tracker = useMemo(
    () => ({ backend, ask$, users, labels, ...own }),
    [backend, ask$, users, labels, own],
  );
  return (
    <TrackerContext.Provider value={tracker}>
      <aside aria-label="Filters">
        {FACETS.map((facet) => (
          <FacetList key={facet} facet={facet} chosen={query.filters[facet] ?? []} />
        ))}
      </aside>
      <section className="issues">
        <Toolbar query={query} />
        <IssueList query={query} />
        <SelectionBar />
      </section>
    </TrackerContext.Provider>
  );
}

/** The hooks throw a view's error, so rows that can no longer be right do not stay on the screen. */
class Boundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    return 'error' in this.state ? <p role="alert">{String(this.state.error)}</p> : this.props.children;
  }
}
