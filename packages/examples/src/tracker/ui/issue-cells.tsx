import { useItem } from 'deltaset/react';
import { type ReactNode, useState } from 'react';
import { type Changes, type Issue, STATUSES } from '../data/model.js';
import { PRIORITIES, edit, nameOf, useTracker } from './tracker.js';
import { toggled } from './use-query.js';

export function IssueCells({
  issue,
  onPick,
}: {
  issue: Issue;
  onPick(id: number, asRange: boolean): void;
}): ReactNode {
  const tracker = useTracker();
  const { id } = issue;
  const isSelected = useItem(tracker.selection, id) !== undefined;
  const isSaving = useItem(tracker.writes.pending, id) !== undefined;
  const set = (fields: Changes[number]['fields']): void => edit(tracker, [id], fields);
  const options = <K,>(keys: readonly K[], name: (key: K) => string): ReactNode =>
    keys.map((key) => (
      <option key={`${key}`} value={`${key ?? ''}`}>
        {name(key)}
      </option>
    ));
  const labelOf = (label: number): string => nameOf(tracker, 'labels', label);
  return (
    <>
      <label role="gridcell" className="number" aria-busy={isSaving}>
        <input
          type="checkbox"
          checked={isSelected}
          readOnly
          onClick={({ shiftKey }) => onPick(id, shiftKey)}
        />
        {id}
      </label>
      <span role="gridcell" className="title">
        <Title title={issue.title} onSave={(title) => set({ title })} />
      </span>
      <span role="gridcell" className="labels">
        {issue.labels.map((label) => (
          <i key={label}>{labelOf(label)}</i>
        ))}
        <select
          aria-label="Labels"
          value=""
          onChange={({ target }) => set({ labels: toggled(issue.labels, Number(target.value)) })}
        >
          <option value="" hidden>
            ±
          </option>
          {options(
            tracker.labels.map((label) => label.id),
            (label) => `${issue.labels.includes(label) ? '✓ ' : ''}${labelOf(label)}`,
          )}
        </select>
      </span>
      <span role="gridcell">
        <select
          aria-label="Status"
          data-value={issue.status}
          value={issue.status}
          onChange={({ target }) => set({ status: target.value as Issue['status'] })}
        >
          {options(STATUSES, (status) => nameOf(tracker, 'status', status))}
        </select>
      </span>
      <span role="gridcell">
        <select
          aria-label="Priority"
          data-value={issue.priority}
          value={issue.priority}
          onChange={({ target }) => set({ priority: Number(target.value) })}
        >
          {options([...PRIORITIES.keys()], (priority) => PRIORITIES[priority])}
        </select>
      </span>
      <span role="gridcell">
        <select
          aria-label="Assignee"
          value={issue.assignee ?? ''}
          onChange={({ target }) => set({ assignee: target.value ? Number(target.value) : null })}
        >
          {options([null, ...tracker.users.map((user) => user.id)], (user) =>
            nameOf(tracker, 'assignee', user),
          )}
        </select>
      </span>
    </>
  );
}

/** It follows the issue until someone types. Enter or leaving saves, and Escape does not. */
function Title({ title, onSave }: { title: string; onSave(title: string): void }): ReactNode {
  const [draft, setDraft] = useState<string>();
  const save = (): void => {
    if (draft?.trim() && draft.trim() !== title) onSave(draft.trim());
    setDraft(undefined);
  };
  return (
    <input
      aria-label="Title"
      maxLength={200}
      value={draft ?? title}
      onChange={({ target }) => setDraft(target.value)}
      onBlur={save}
      onKeyDown={({ key, nativeEvent }) => {
        if (nativeEvent.isComposing) return;
        if (key === 'Enter') save();
        if (key === 'Escape') setDraft(undefined);
      }}
    />
  );
}
