import { count } from 'deltaset';
import { useItems, useValue } from 'deltaset/react';
import { type ReactNode, useEffect } from 'react';
import { type Issue, STATUSES } from '../data/model.js';
import { counted, edit, matchingIds, nameOf, useTracker } from './tracker.js';

/** As the schema of changes has it. */
const MOST_AT_ONCE = 5000;

/** What can be done with the selected issues, and what could not be saved. */
export function SelectionBar(): ReactNode {
  const tracker = useTracker();
  const { selection, writes } = tracker;
  const selected = useValue(selection.connect().pipe(count()), [selection]) ?? 0;
  const refused = useItems(writes.refused);
  useEffect(() => {
    const warn = (event: Event): void => void (writes.pending.count > 0 && event.preventDefault());
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [writes]);
  return (
    <div className="bar">
      <button onClick={async () => selection.select(await matchingIds(tracker))}>Select all</button>
      <button disabled={selected === 0} onClick={() => selection.clear()}>
        Clear
      </button>
      <select
        aria-label="Status of the selected"
        value=""
        disabled={selected === 0 || selected > MOST_AT_ONCE}
        onChange={({ target }) =>
          edit(tracker, selection.keys(), { status: target.value as Issue['status'] })
        }
      >
        <option value="" hidden>
          Set status…
        </option>
        {STATUSES.map((status) => (
          <option key={status} value={status}>
            {nameOf(tracker, 'status', status)}
          </option>
        ))}
      </select>
      <small className="selected">
        {counted(selected)} selected
        {selected > MOST_AT_ONCE && `; at most ${counted(MOST_AT_ONCE)} can be edited at once`}
      </small>
      {refused.length > 0 && (
        <p role="alert">
          Issue {refused.at(-1)!.key}
          {refused.length > 1 && ' and others'} could not be saved. {(refused.at(-1)!.error as Error).message}{' '}
          <button onClick={() => refused.forEach(({ key }) => writes.dismiss(key))}>Dismiss</button>
        </p>
      )}
    </div>
  );
}
