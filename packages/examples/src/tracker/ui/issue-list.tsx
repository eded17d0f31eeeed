import { type GroupRow, type GroupedRow, type WindowCutter, withWrites } from 'deltaset';
import type { ScrollControls } from 'deltaset/dom';
import { VirtualList } from 'deltaset/react';
import { type KeyboardEvent, type ReactNode, useCallback, useLayoutEffect, useRef } from 'react';
import { combineLatest, map } from 'rxjs';
import type { Ask, Issue } from '../data/model.js';
import { IssueCells } from './issue-cells.js';
import { type Facet, counted, matchingIds, nameOf, useTracker } from './tracker.js';
import { type IssueQuery, type Key, setQuery, toggled } from './use-query.js';

type Row = Issue | GroupedRow<Issue>;

const isHeader = (row: Row): row is GroupRow => 'type' in row && row.type === 'group';
const issueIn = (row: Exclude<Row, GroupRow>): Issue => ('type' in row ? row.item : row);
const fold = (row: Row): void =>
  void (isHeader(row) && setQuery(({ closed }) => ({ closed: toggled(closed, row.key as Key) })));
const rowProps = (row: Row): { className: string; onClick(): void } => ({
  className: isHeader(row) ? 'group' : 'issue',
  onClick: () => fold(row),
});

export function IssueList({ query }: { query: IssueQuery }): ReactNode {
  const tracker = useTracker();
  const { backend, ask$, writes, selection } = tracker;
  const { group } = query;
  const list = useRef<ScrollControls<Row>>(null);
  const rows: WindowCutter<Row> = (requests) => {
    const asks = combineLatest([ask$, requests]).pipe(
      map(([ask, request]) => ({ ...ask, ...request }) as Ask),
    );
    return backend.view(group ? 'grouped' : 'flat', asks).pipe(withWrites(writes));
  };

  const { text, filters, sort, desc } = query;
  useLayoutEffect(() => list.current!.scrollToIndex(0), [JSON.stringify([text, filters, sort, desc])]);

  // Under its labels an issue has several rows, so two keys do not name one range.
  const pick = useCallback(
    (id: number, asRange: boolean): void =>
      asRange && group !== 'labels'
        ? void selection.extendTo(id, () => matchingIds(tracker))
        : selection.toggle(id),
    [tracker, group],
  );
  const render = useCallback(
    (row: Row): ReactNode =>
      isHeader(row) ? <Header row={row} facet={group!} /> : <IssueCells issue={issueIn(row)} onPick={pick} />,
    [group, pick],
  );
  const onKeyDown = (event: KeyboardEvent): void => {
    const row = list.current!.activeItem;
    if (event.key !== ' ' || event.target !== event.currentTarget || !row || isHeader(row)) return;
    event.preventDefault();
    pick(issueIn(row).id, event.shiftKey);
  };

  return (
    <VirtualList
      ref={list}
      source={rows}
      deps={[group]}
      rowHeight={37}
      measure
      overscan={8}
      rowProps={rowProps}
      onToggle={group && fold}
      onKeyDown={onKeyDown}
      fallback={<p>Loading…</p>}
      empty={<p>No issue matches.</p>}
      className="list"
      aria-label="Issues"
    >
      {render}
    </VirtualList>
  );
}

function Header({ row, facet }: { row: GroupRow; facet: Facet }): ReactNode {
  return (
    <span role="gridcell">
      <b>{nameOf(useTracker(), facet, row.key)}</b> <small>{counted(row.count)}</small>
    </span>
  );
}
