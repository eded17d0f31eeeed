import { type Observable, Subscription, debounceTime, filter, fromEvent, merge, tap } from 'rxjs';
import type { VirtualScroller } from './virtual-scroller.js';

/** A gesture is taken to be over after this many milliseconds without an event. */
const QUIET_MS = 200;

/** Passes what happens to the viewport on to the scroller. */
export function followViewport<T, N extends HTMLElement>(
  viewport: HTMLElement,
  scroller: VirtualScroller<T, N>,
): Subscription {
  const { position, focus, body } = scroller;
  const subscription = new Subscription();
  const events = <E extends Event>(
    type: string,
    options?: AddEventListenerOptions,
    target: EventTarget = viewport,
  ): Observable<E> => fromEvent<E>(target, type, options ?? {});
  const on = <E>(stream: Observable<E>, listener: (event: E) => void): void =>
    subscription.add(stream.subscribe(listener));
  const measure = (): void => scroller.measure();
  const rest = (): void => {
    position.gesture = 'none';
    measure();
  };

  const scrolls = events('scroll', { passive: true });
  const hands = merge(events('wheel', { passive: true }), events('touchmove', { passive: true }));
  on(scrolls, measure);
  const moving = merge(hands.pipe(tap(() => (position.gesture = 'scrolling'))), scrolls);
  on(
    moving.pipe(
      debounceTime(QUIET_MS),
      filter(() => position.gesture === 'scrolling'),
    ),
    rest,
  );
  // A press on the viewport itself is one on its scrollbar.
  on(events('mousedown'), ({ target }) => target === viewport && (position.gesture = 'dragging'));
  on(
    events('mouseup', { capture: true }, viewport.ownerDocument),
    () => position.gesture === 'dragging' && rest(),
  );

  on(events('click', { capture: true }), ({ target }) => scroller.pick(target as Node, false));
  on(events('focusin'), ({ target }) => scroller.pick(target as Node, true));
  on(
    events<FocusEvent>('focusout'),
    ({ relatedTarget }) => relatedTarget && !viewport.contains(relatedTarget as Node) && focus.focus(),
  );
  on(events<KeyboardEvent>('keydown'), (event) => {
    // Typing into a row that is out of sight brings it back.
    const index = event.key.length === 1 ? focus.parkedIndex : undefined;
    if (index !== undefined) scroller.scrollToIndex(index, 'nearest');
    if (!event.altKey && !event.defaultPrevented && scroller.press(event.key, event.target as Node))
      event.preventDefault();
  });

  // Laying out may resize the rows again. The browser calls that an error, unless they are watched only from the next frame.
  const onResize = (_: unknown, observer: ResizeObserver): void => {
    const { offsetHeight } = body;
    measure();
    if (body.offsetHeight === offsetHeight) return;
    observer.unobserve(body);
    requestAnimationFrame(() => subscription.closed || observer.observe(body));
  };
  // Neither observer exists under jsdom. The second tells of a move to another parent, which scrolls with no event.
  const observers = [
    globalThis.ResizeObserver && new ResizeObserver(onResize),
    globalThis.IntersectionObserver &&
      new IntersectionObserver(measure, { root: viewport, threshold: [0, 0.25, 0.5] }),
  ];
  observers[0]?.observe(viewport);
  for (const observer of observers) observer?.observe(body);
  subscription.add(() => observers.forEach((observer) => observer?.disconnect()));
  return subscription;
}
