import {
  Observable,
  ReplaySubject,
  Subscription,
  debounceTime,
  distinctUntilChanged,
  filter,
  fromEvent,
  merge,
  switchMap,
  tap,
  timer,
} from 'rxjs';
import { ElementSurface, type Elements } from './element-surface.js';
import type { Scroller } from './model/scroller.js';
import { CONTROLS, fieldKeys } from './row-fields.js';

/** A gesture is taken to be over after this many milliseconds without an event. */
const QUIET_MS = 200;

/**
 * Has a scroller lay out these elements, and passes on what happens to them.
 *
 * Cost: O(1) an event, beside the scroller's own.
 * @example
 * const subscription = followViewport({ viewport, spacer, body, headers: null }, scroller);
 */
export function followViewport<T>(elements: Elements, scroller: Scroller<T>): Subscription {
  const { viewport, body, headers } = elements;
  const { scrollbar, sticky } = scroller.layout;
  // The viewport may be moved to another browser window, which has its own observers and events.
  const documents = new ReplaySubject<Document>(1);
  const inItsDocument = <V>(open: (document: Document) => Observable<V>): Observable<V> =>
    documents.pipe(distinctUntilChanged(), switchMap(open));
  const surface = new ElementSurface(elements, () => documents.next(viewport.ownerDocument));
  const subscription = new Subscription(() => {
    scroller.attach(undefined);
    surface.clear();
  });
  const events = <E extends Event>(type: string, options: AddEventListenerOptions = {}): Observable<E> =>
    fromEvent<E>(viewport, type, options);
  const on = <E>(stream: Observable<E>, listener: (event: E) => void): void =>
    subscription.add(stream.subscribe(listener));
  const look = (): void => scroller.look();
  const rest = (): void => {
    scrollbar.gesture = 'none';
    look();
  };

  const scrolls = events('scroll', { passive: true });
  const hands = merge(events('wheel', { passive: true }), events('touchmove', { passive: true }));
  const noteHand = (event: Event): void => {
    scrollbar.gesture = 'scrolling';
    scrollbar.isRising = (event as WheelEvent).deltaY < 0;
  };
  const moving = merge(hands.pipe(tap(noteHand)), scrolls);
  on(scrolls, look);
  on(
    inItsDocument((document) => resizes(elements, document)),
    look,
  );
  on(
    moving.pipe(
      debounceTime(QUIET_MS),
      filter(() => scrollbar.gesture === 'scrolling'),
    ),
    rest,
  );

  let isPressed = false;
  on(events<MouseEvent>('mousedown', { capture: true }), ({ target }) => {
    isPressed = true;
    // A press whose target is the viewport itself is a press on its scrollbar.
    if (target === viewport) scrollbar.gesture = 'dragging';
  });
  on(
    inItsDocument((document) => fromEvent(document, 'mouseup', { capture: true })),
    () => {
      isPressed = false;
      if (scrollbar.gesture === 'dragging') rest();
    },
  );
  on(events('click', { capture: true }), ({ target }) => {
    const id = surface.idIn(body, target as Node);
    if (id !== undefined) return scroller.pick(id);
    const index = sticky.indexOf(surface.idIn(headers, target as Node) ?? -1);
    if (index === undefined || headers!.contains((target as Element).closest(CONTROLS))) return;
    // Scrolling removes the sticky copy that was clicked, so it waits until all listeners have had the click.
    on(timer(0), () => scroller.goTo(index, 'start'));
  });

  let lastFocused: EventTarget | null = null;
  on(events('focusin'), ({ target }) => {
    const id = surface.idIn(body, target as Node);
    // Focus scrolls a row out from under the sticky headers, but not while the pointer is pressed on it, nor when the
    // page merely regains focus.
    const mayScroll = headers && !isPressed && target !== lastFocused;
    lastFocused = target;
    if (id === undefined) look();
    else scroller.pick(id, mayScroll ? heightInView(target as Element, viewport) : undefined);
  });
  on(events<FocusEvent>('focusout'), ({ relatedTarget }) => {
    if (relatedTarget && !viewport.contains(relatedTarget as Node)) on(timer(0), look);
  });
  on(events<KeyboardEvent>('keydown'), (event) => {
    const { key, target } = event;
    isPressed = false;
    // Typing into a row that is out of sight brings it back.
    if (key?.length === 1) scroller.unpark();
    if (event.altKey || event.defaultPrevented) return;
    const outcome = (target === viewport || (target as Node).parentNode === body) && scroller.press(key);
    if (outcome) event.preventDefault();
    if (outcome === 'moved' && target !== viewport) viewport.focus({ preventScroll: true });
  });

  subscription.add(inItsDocument((document) => fieldKeys(elements, document)).subscribe());

  scroller.attach(surface);
  return subscription;
}

function heightInView(element: Element, viewport: HTMLElement): number {
  return element.getBoundingClientRect().top - viewport.getBoundingClientRect().top - viewport.clientTop;
}

/** Emits when the viewport or the rows change their size. Neither observer exists under jsdom. */
function resizes({ viewport, body }: Elements, { defaultView: window }: Document): Observable<void> {
  return new Observable((subscriber) => {
    if (!window?.ResizeObserver) return;
    const sizes = new window.ResizeObserver(() => {
      // Laying out may resize the rows again, at once or when a framework has rendered them. The browser reports that
      // as a ResizeObserver loop, unless observing resumes only in the next frame.
      const heights = (): string => `${viewport.offsetHeight} ${body.offsetHeight}`;
      const before = heights();
      subscriber.next();
      queueMicrotask(() => {
        if (heights() === before) return;
        sizes.disconnect();
        window.requestAnimationFrame(() => subscriber.closed || watch());
      });
    });
    const watch = (): void => [viewport, body].forEach((element) => sizes.observe(element));
    // Moving the viewport to another parent resets its scroll position without an event.
    const moves =
      window.IntersectionObserver &&
      new window.IntersectionObserver(() => subscriber.next(), { root: viewport, threshold: [0, 0.25, 0.5] });
    watch();
    moves?.observe(body);
    return () => [sizes, moves].forEach((observer) => observer?.disconnect());
  });
}
