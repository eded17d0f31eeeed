import { type Observable, type Unsubscribable, defer, distinctUntilChanged, map } from 'rxjs';
import { IS_OUTDATED, type WindowPosition } from '../changes/window-fields.js';
import { operator } from '../rows/boundary/operator.js';
import { NO_WINDOW } from '../operators/sinks/to-window.js';
import type { ScrollRequest } from '../operators/windows/scroll-window.js';
import type { WindowCutter } from '../operators/windows/virtualize.js';
import type { WindowResult } from './screen-types.js';

/**
 * A window as the framework bindings give it: its items and where they stand, and whether they are outdated.
 *
 * Cost: O(size) a changeset.
 * @example
 * followWindow(index.window, request$).subscribe(({ items, isOutdated }) => render(items, isOutdated));
 */
export function followWindow<T>(
  cut: WindowCutter<T>,
  asked: Observable<ScrollRequest>,
): Observable<WindowResult<T>> {
  return defer((): Observable<WindowResult<T>> => {
    const translator = new RequestTranslator();
    const requests = asked.pipe(
      map((request) => translator.translate(request)),
      distinctUntilChanged(),
    );
    return operator<T>('toWindow', (vertex) => {
      const request = vertex.control(requests);
      let items: readonly T[] = [];
      let [isBehind, toldBehind] = [false, false];
      /** The stream by which a remote window tells whether it is outdated. */
      let teller: { stream: unknown; subscription: Unsubscribable } | undefined;
      return (delta) => {
        const { window } = delta.rows;
        if (!window) throw new TypeError(NO_WINDOW);
        const isAsked = request.take();
        const stream = window[IS_OUTDATED] as Observable<boolean> | undefined;
        if (stream && stream !== teller?.stream) {
          teller?.subscription.unsubscribe();
          teller = { stream, subscription: vertex.listen(stream, (value) => (isBehind = value)) };
        }
        // Where nobody tells, a window is outdated from a request for other rows until it next speaks.
        if (!teller) isBehind = delta.isBlank && (isAsked ? !isAnswer(window, request.value!) : isBehind);
        if (delta.initial || delta.length > 0) items = Object.freeze(delta.rows.itemsOf());
        return () => {
          if (!isBehind) translator.see(window.offset);
          if (delta.isBlank && isBehind === toldBehind) return;
          toldBehind = isBehind;
          vertex.emit({
            items,
            offset: window.offset,
            total: window.total,
            ...(isBehind && { isOutdated: true }),
          });
        };
      };
    })(cut(requests));
  });
}

/** A window drifts with its anchor. What a new request leaves as it was keeps that drift, so the rows stay. */
class RequestTranslator {
  private asked: ScrollRequest | undefined = undefined;
  private sent!: ScrollRequest;
  private drift = 0;

  /** Gives the same object for a request that is the same. */
  translate(request: ScrollRequest): ScrollRequest {
    const { asked, sent, drift } = this;
    const { offset, size, anchor } = request ?? {};
    if (asked && asked.offset === offset && asked.size === size && asked.anchor === anchor) return sent;
    this.asked = { offset, size, anchor };
    this.drift = 0;
    if (anchor === undefined) return (this.sent = { offset, size });
    if (typeof anchor !== 'number' || typeof sent?.anchor !== 'number' || offset !== asked!.offset)
      return (this.sent = { offset, size, anchor });
    const held = anchor === asked!.anchor ? Math.max(0, sent.anchor + drift) : anchor;
    return (this.sent = { offset: sent.offset + drift, size, anchor: held });
  }

  see(offset: number): void {
    this.drift = offset - (this.sent?.offset ?? offset);
  }
}

function isAnswer(window: WindowPosition, { offset, size, anchor }: ScrollRequest): boolean {
  return window.size === size && (anchor === 'end' || window.offset === offset);
}
