import {
  EMPTY,
  Observable,
  filter,
  fromEvent,
  ignoreElements,
  merge,
  switchMap,
  takeUntil,
  tap,
  timer,
} from 'rxjs';
import type { Elements } from './element-surface.js';

export const CONTROLS = 'a, button, input, label, select, summary, textarea, [contenteditable], [tabindex]';
/** By then the browser has moved the focus for a Tab, even if it has left the page. */
const TAB_MS = 250;

/**
 * ARIA's grid pattern for rows that have fields. Tab goes through the fields of one row, and then leaves the list. F2
 * goes from the grid to the active row's first field, and Escape back. It acts while it is subscribed.
 */
export function fieldKeys(elements: Elements, document: Document): Observable<never> {
  const { viewport, body } = elements;
  // WebKitGTK gives Shift+Tab no key, but only a code.
  const tabs = fromEvent<KeyboardEvent>(document, 'keydown', { capture: true }).pipe(
    filter(({ key, code }) => key === 'Tab' || code === 'Tab'),
  );
  const tabEnds = merge(
    ...['focusin', 'keyup', 'pointerdown'].map((type) => fromEvent(document, type, { capture: true })),
    timer(TAB_MS),
  );
  const keys = fromEvent<KeyboardEvent>(viewport, 'keydown').pipe(filter(({ isComposing }) => !isComposing));

  const enter = (event: KeyboardEvent): void => {
    if (event.key !== 'F2' || event.target !== viewport || event.defaultPrevented) return;
    const fields = body.querySelectorAll<HTMLElement>(`:scope > [data-active] :is(${CONTROLS})`);
    if ([...fields].some((field) => (field.focus(), focusedIn(viewport) === field))) event.preventDefault();
  };
  // The field hears of Escape first, so that one which saves on blur has been cancelled by then.
  const leave = (event: KeyboardEvent): Observable<unknown> =>
    event.key !== 'Escape' || !body.contains(event.target as Node)
      ? EMPTY
      : timer(0).pipe(
          filter(() => !event.defaultPrevented && focusedIn(viewport) === event.target),
          tap(() => viewport.focus({ preventScroll: true })),
        );
  return merge(
    tabs.pipe(switchMap(() => withOtherRowsInert(elements).pipe(takeUntil(tabEnds)))),
    keys.pipe(tap(enter), switchMap(leave)),
  ).pipe(ignoreElements());
}

/** While it is subscribed, the browser's own search for the next field passes over all rows but the focused or active one. */
function withOtherRowsInert({ viewport, body, headers }: Elements): Observable<never> {
  return new Observable(() => {
    const rows = [...body.children, ...(headers?.children ?? [])];
    const focused = focusedIn(viewport);
    const current =
      rows.find((row) => row.contains(focused)) ?? rows.find((row) => row.hasAttribute('data-active'));
    const others = rows.filter((row) => row !== current && !row.hasAttribute('inert'));
    for (const row of others) row.toggleAttribute('inert', true);
    return () => others.forEach((row) => row.removeAttribute('inert'));
  });
}

const focusedIn = (viewport: HTMLElement): Element | null =>
  (viewport.getRootNode() as Partial<DocumentOrShadowRoot>).activeElement ?? null;
