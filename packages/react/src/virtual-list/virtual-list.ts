// The virtual-list folder is React's painter for the scroller of deltaset/dom. React renders the rows of a frame, and
// the scroller lays them out before the browser paints.
import type { GroupField, GroupedRowOf, TotalsQuery } from 'deltaset';
import { type Frame, type ScrollControls, type Scroller, followViewport, stylesFor } from 'deltaset/dom';
import {
  type ForwardedRef,
  type HTMLAttributes,
  type ReactNode,
  type RefAttributes,
  createElement,
  forwardRef,
  memo,
  useRef,
  useState,
} from 'react';
import { useBeforePaint } from '../use-before-paint.js';
import type { AnyListProps, GroupedListProps, QueryListProps, VirtualListProps } from './props.js';
import { useControls } from './use-controls.js';
import { useScroller } from './use-scroller.js';

interface RowProps<T> {
  readonly slot: Frame<T>['rows'][number];
  readonly render: VirtualListProps<T>['children'];
  readonly rowProps: VirtualListProps<T>['rowProps'];
}

/** What depends on a row's position is set on its element, so a row that only moves is not rendered again. */
const Row = /* @__PURE__ */ memo(function Row({ slot: { item }, render, rowProps }: RowProps<unknown>) {
  return createElement('div', { role: 'row', ...rowProps?.(item) }, render(item));
});

/** Those props that are no attributes of the viewport. */
const OURS: Record<
  Exclude<keyof AnyListProps<unknown>, keyof HTMLAttributes<unknown>> | 'children' | 'onToggle',
  true
> = {
  source: true,
  query: true,
  writes: true,
  deps: true,
  comparer: true,
  children: true,
  rowProps: true,
  fallback: true,
  empty: true,
  serverSnapshot: true,
  rowHeight: true,
  measure: true,
  overscan: true,
  initialHeight: true,
  startAt: true,
  stickToBottom: true,
  keepPlaceAtTop: true,
  onNear: true,
  nearRows: true,
  stickyHeaders: true,
  onToggle: true,
  onActive: true,
  onPlace: true,
};

function List<T>(props: AnyListProps<T>, ref: ForwardedRef<ScrollControls<T>>): ReactNode {
  const { children: render, rowProps, stickyHeaders } = props;
  if (typeof render !== 'function')
    throw new TypeError('VirtualList: its child must be a function from an item to what its row holds');
  const { scroller, frame } = useScroller(props);
  const [viewport, spacer, body, headers] = [useElement(), useElement(), useElement(), useElement()];
  const earlier = useRef<Scroller<T>>(undefined);
  // From the first layout on, the scroller sets it.
  const [height] = useState(frame.rows.length * props.rowHeight);

  useBeforePaint(() => {
    if (!scroller) return;
    if (earlier.current && earlier.current !== scroller) viewport.current!.scrollTop = 0;
    earlier.current = scroller;
    const elements = {
      viewport: viewport.current!,
      spacer: spacer.current!,
      body: body.current!,
      headers: headers.current,
    };
    const subscription = followViewport(elements, scroller);
    return () => subscription.unsubscribe();
  }, [scroller, stickyHeaders]);
  useBeforePaint(() => {
    scroller?.configure(props);
    scroller?.painted(frame);
  });
  useControls(ref, scroller);

  const styles = stylesFor(props);
  const rowsOf = (slots: Frame<T>['rows']): ReactNode =>
    slots.map((slot) => createElement(Row, { key: slot.id, slot, render, rowProps }));
  return createElement(
    'div',
    {
      role: props.onToggle ? 'treegrid' : 'grid',
      tabIndex: 0,
      ...Object.fromEntries(Object.entries(props).filter(([name]) => !Object.hasOwn(OURS, name))),
      style: { ...props.style, ...styles.viewport },
      ref: viewport,
    },
    createElement(
      'div',
      { role: 'presentation', style: { ...styles.spacer, height }, ref: spacer },
      stickyHeaders &&
        createElement(
          'div',
          { 'aria-hidden': true, style: styles.headers, ref: headers },
          rowsOf(frame.headers),
        ),
      createElement('div', { role: 'rowgroup', style: styles.body, ref: body }, rowsOf(frame.rows)),
    ),
    frame.status === 'loading' ? props.fallback : frame.status === 'empty' && props.empty,
  );
}

const useElement = (): { current: HTMLDivElement | null } => useRef<HTMLDivElement>(null);

/**
 * Renders only the rows that show, in an element that scrolls and needs a height of its own. It does all that
 * `renderVirtualList` does. A row's components keep their state while its item is replaced or moves, and out of
 * sight for as long as it has focus. An error of the source is thrown to the nearest error boundary.
 *
 * Cost: that of `scrollWindow`, plus O(rows that show) for a changeset that reaches them. One edit renders one row.
 * @example
 * <VirtualList source={mails} comparer={newestFirst} rowHeight={32} style={{ height: 400 }}>
 *   {(mail) => <MailRow mail={mail} />}
 * </VirtualList>;
 */
export const VirtualList = /* @__PURE__ */ forwardRef(List) as {
  <T, K, Values, const Condition = unknown, const Order = unknown>(
    props: QueryListProps<T, K, Values, Condition, Order> & RefAttributes<ScrollControls<NoInfer<T>>>,
  ): ReactNode;
  <
    T,
    K,
    Values,
    const By extends readonly GroupField<Values>[],
    const Totals extends TotalsQuery<Values> | undefined = undefined,
    const Condition = unknown,
    const Order = unknown,
  >(
    props: GroupedListProps<T, K, Values, By, Totals, Condition, Order> &
      RefAttributes<ScrollControls<NoInfer<GroupedRowOf<T, Values, Totals>>>>,
  ): ReactNode;
  <T>(props: VirtualListProps<T> & RefAttributes<ScrollControls<T>>): ReactNode;
};
