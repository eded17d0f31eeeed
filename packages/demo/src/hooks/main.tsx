import { SourceCache, avg, filter } from 'deltaset';
import { ReactiveCommand, reactiveObject } from 'deltaset/mvvm';
import { useCommand, useControl, useItem, useProperty, useValue, useWindow } from 'deltaset/react';
import { type ReactNode, memo, useEffect, useRef, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { interval, take, tap } from 'rxjs';
import { CREDIT, type Flight, byDelay } from '../data/flight.js';
import { byId, formatCount } from '../page/element.js';
import { fetchFlights, orShowFailure } from '../page/fetch-data.js';

const PAGE_SIZE = 10;

const flights = new SourceCache(
  (flight: Flight) => flight.id,
  (await orShowFailure(fetchFlights())).map((record, id) => ({ ...record, id })),
);
const form = reactiveObject({ origin: '' });
const delayBy = (id: number, minutes: number): void =>
  flights.update(id, (flight) => void (flight.delay += minutes));
const storm = ReactiveCommand.create((ids: number[]) =>
  interval(150).pipe(
    take(20),
    tap((i) => delayBy(ids[(i * 7) % ids.length], 25)),
  ),
);

const FlightLine = memo(function FlightLine({ flight }: { flight: Flight }): ReactNode {
  const counter = useRef<HTMLElement>(null);
  const renders = useRef(0);
  useEffect(() => {
    counter.current!.textContent = `×${++renders.current}`;
  });
  return (
    <li>
      <span>
        {flight.origin} → {flight.destination}
      </span>
      <span>{flight.delay} min</span>
      <small ref={counter} />
      <button onClick={() => delayBy(flight.id, 30)}>+30</button>
    </li>
  );
});

function Worst({ id }: { id: number }): ReactNode {
  const flight = useItem(flights, id);
  return (
    flight && (
      <span className="muted">
        The first of these left {flight.origin} on {flight.date}.
      </span>
    )
  );
}

function App(): ReactNode {
  const [page, setPage] = useState(0);
  const origin = useProperty(form, 'origin').toUpperCase();
  const search = useControl((flight: Flight) => flight.origin.startsWith(origin), [origin]);
  const found = flights.connect().pipe(filter(search));
  const { items, offset, total } = useWindow(
    found,
    { offset: page * PAGE_SIZE, size: PAGE_SIZE, comparer: byDelay },
    [],
  );
  const mean = useValue(found.pipe(avg((flight) => flight.delay)), []);
  const { execute, canExecute, isExecuting } = useCommand(storm);
  return (
    <>
      <section className="card stack">
        <div className="tools">
          <input
            type="search"
            aria-label="Origin"
            placeholder="Origin, such as SFO"
            value={origin}
            onChange={({ target }) => {
              form.origin = target.value;
              setPage(0);
            }}
          />
          <button
            className="primary"
            disabled={!canExecute || items.length === 0}
            onClick={() => execute(items.map(({ id }) => id))}
          >
            {isExecuting ? 'Storming…' : 'Start a storm'}
          </button>
        </div>
        <ul className="lines" style={{ maxHeight: 'none' }}>
          {items.map((flight) => (
            <FlightLine key={flight.id} flight={flight} />
          ))}
        </ul>
        <div className="tools">
          <button disabled={page === 0} onClick={() => setPage(page - 1)}>
            Previous
          </button>
          <button disabled={offset + PAGE_SIZE >= total} onClick={() => setPage(page + 1)}>
            Next
          </button>
          <span role="status">
            {total > 0
              ? `${offset + 1}–${offset + items.length} of ${formatCount(total)}, mean delay ${mean?.toFixed(2)} min`
              : 'No flight matches'}
          </span>
        </div>
        {items.length > 0 && <Worst id={items[0].id} />}
      </section>
      <footer className="muted">{CREDIT}</footer>
    </>
  );
}

createRoot(byId('root')).render(<App />);
