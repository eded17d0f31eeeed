// The model folder is a virtual list without its elements. The reader's place, which is a row and its distance from the
// top of the view, is what stays true as rows change. The scrollbar and the requested window follow from it.
import {
  type ChangeSet,
  type Comparer,
  type Live,
  type RowFinder,
  type ScrollChangeSet,
  type ScrollRequest,
  type VirtualChangeSet,
  type WindowCutter,
  cutElsewhere,
  keepOpen,
  scrollWindow,
} from 'deltaset';
import { BehaviorSubject, Observable, type Observer, type Subscription, isObservable, tap } from 'rxjs';
import { ActiveRow } from './active-row.js';
import { Glide } from './glide.js';
import { Layout } from './layout.js';
import { NearEnds } from './near-ends.js';
import {
  type Alignment,
  type ScrollPlace,
  type Settings,
  checkSettings,
  needsAllRows,
  readPlace,
} from './options.js';
import { depthOf, isExpanded } from './outline-row.js';
import { type QueriedRows, cutQueried } from './queried-rows.js';
import { Slots } from './slots.js';
import type { Frame, Labels, Surface } from './surface.js';

/**
 * Measuring the sticky headers may move the view, which may call for other headers. That repeats at most this often.
 */
const MOST_HEADER_STEPS = 3;

/**
 * A virtual list without its elements. It asks for the rows around the reader's place, has a painter render them, and
 * lays them out on a surface. With no surface, as on a server, it still gives the first rows.
 *
 * Cost: that of `scrollWindow`, plus O(rows that show) for a changeset that reaches them.
 * @example
 * const scroller = new Scroller('list', mails.connect(), newestFirst, { rowHeight: 32 });
 */
export class Scroller<T> {
  /**
   * The frames to paint. Subscribe once, which starts the scroller. A frame is emitted only when something must be
   * rendered differently.
   */
  readonly frames: Observable<Frame<T>>;
  readonly layout: Layout<T>;
  readonly active = new ActiveRow<T>();
  finder: RowFinder<T> | undefined = undefined;
  /** The subscription to its window, once it has started. */
  subscription: Subscription | undefined = undefined;
  private readonly slots: Slots<T>;
  private readonly near = new NearEnds();
  private readonly requests: BehaviorSubject<ScrollRequest>;
  private readonly isElsewhere: boolean;
  private painter: Observer<Frame<T>> | undefined = undefined;
  private surface: Surface | undefined = undefined;
  /** The latest frame, and the values that it was made of. The next field is the latest frame that was painted. */
  private latest: { frame: Frame<T>; parts: readonly unknown[] } | undefined = undefined;
  private shown: Frame<T> | undefined = undefined;
  /**
   * Painting, requesting rows and the user's callbacks can all re-enter `run`. The state is then `due`, and another
   * step follows the current one.
   */
  private state: 'idle' | 'busy' | 'due' = 'idle';
  private headerSteps = 0;
  private readonly unrendered: VirtualChangeSet<T>[] = [];
  private toldPlace = '';

  /** @param height The viewport's height, as far as it is known: in pixels, or as a CSS length. */
  constructor(
    private readonly call: string,
    source: Observable<ChangeSet<T>> | WindowCutter<T> | QueriedRows,
    comparer: Live<Comparer<T>> | undefined,
    private options: Settings<T>,
    height?: number | string,
  ) {
    this.isElsewhere = !isObservable(source);
    checkSettings(call, options);
    if (this.isElsewhere && comparer) throw needsAllRows(call);
    const pixels = typeof height === 'string' ? Number(/^([\d.]+)px$/.exec(height)?.[1]) : height;
    this.slots = new Slots(call);
    this.layout = new Layout(
      options,
      this.slots,
      options.initialHeight ?? (pixels || 10 * options.rowHeight),
    );
    if (options.startAt !== undefined) this.layout.restore(readPlace(`${call}: startAt`, options.startAt));
    this.requests = new BehaviorSubject(this.layout.ask().request!);
    const windows = isObservable(source)
      ? source.pipe(keepOpen(), scrollWindow<ChangeSet<T>>(this.requests, comparer))
      : cutElsewhere<T, ScrollRequest>(
          call,
          typeof source === 'function' ? source : cutQueried(call, source, () => this.startAnew()),
          this.requests,
        );
    this.frames = new Observable((painter) => {
      this.painter = painter;
      painter.add(() => (this.painter = this.finder = undefined));
      this.run();
      return (this.subscription = windows
        .pipe(tap((changeSet) => this.show(changeSet)))
        .subscribe({ error: (error) => painter.error(error) }));
    });
  }

  /** Gives it a surface, or takes that away. It keeps the reader's place meanwhile. */
  attach(surface: Surface | undefined): void {
    this.surface = surface;
    this.shown = undefined;
    this.layout.scrollbar.isHidden = true;
    if (surface) this.layout.read(surface);
    this.run();
  }

  configure(options: Settings<T>): void {
    checkSettings(this.call, options);
    this.options = options;
    this.layout.configure(options);
  }

  painted(frame: Frame<T>): void {
    if (frame !== this.shown) this.surface?.didPaint(frame);
    this.shown = frame;
    this.run();
  }

  /** Catches up with the viewport's scroll position and size, with the rows' heights, and with focus. */
  look(): void {
    if (this.surface) this.layout.read(this.surface);
    this.run();
  }

  scrollToIndex(index: number, alignment: Alignment): void {
    if (this.surface) this.layout.read(this.surface);
    this.layout.aim(index, alignment);
    this.run();
  }

  /** Scrolls to a row smoothly; or at once, if the list does not show or is not to be animated. */
  glideToIndex(index: number, alignment: Alignment): void {
    const { layout } = this;
    const glide = new Glide(index, alignment);
    const nextFrame = (): void => {
      const canGlide = layout.total > 0 && !layout.scrollbar.isHidden;
      if (!canGlide || !this.surface?.animate?.(onFrame)) this.scrollToIndex(glide.index, alignment);
    };
    const onFrame = (nowMs: number): void => {
      if (this.surface) layout.read(this.surface);
      if (layout.glide !== glide) return;
      layout.advance(glide, nowMs);
      this.run();
      if (layout.glide === glide) nextFrame();
    };
    if (this.surface) layout.read(this.surface);
    layout.glide = glide;
    nextFrame();
  }

  scrollToPlace(place: ScrollPlace): void {
    if (this.surface) this.layout.read(this.surface);
    this.layout.restore(place);
    this.run();
  }

  /** Brings the row that has focus back, if it is outside the window. */
  unpark(): void {
    const index = this.slots.parkedIndex;
    if (index !== undefined && index >= 0) this.scrollToIndex(index, 'nearest');
  }

  /**
   * Makes a clicked row the active one.
   * @param y If given, the view scrolls so that no sticky header covers this height.
   */
  pick(id: number, y = Infinity): void {
    const { layout, slots, surface } = this;
    const at = slots.indexOf(id);
    if (at < 0 || !surface) return;
    const cover = layout.coverOf(slots.inWindow[at].item);
    layout.read(surface);
    layout.place.release();
    if (cover > 0 && y < cover) layout.place.scrollBy(y - cover);
    this.active.moveTo(layout.offset + at);
    this.run();
  }

  /** Makes the row at a position the active one, and scrolls to it. */
  goTo(index: number, alignment: Alignment): void {
    this.active.moveTo(index);
    this.scrollToIndex(index, alignment);
  }

  /** Handles a key, and says whether the active row has moved. Undefined if the list does not use the key. */
  press(key: string): 'moved' | 'done' | undefined {
    if (!this.finder || this.layout.total === 0) return undefined;
    const outcome = this.active.press(key, this.layout.visibleRows(this.finder), this.options);
    if (typeof outcome !== 'number') return outcome && 'done';
    this.goTo(outcome, key === 'End' ? 'end' : 'nearest');
    return 'moved';
  }

  /** Goes to where a list starts: the top, or the end if it sticks to that. */
  private startAnew(): void {
    this.scrollToPlace({ index: 0, isAtEnd: true });
  }

  private show(changeSet: ScrollChangeSet<T>): void {
    const { layout, slots, surface } = this;
    const { kind, initial, changes, window, shift, finder } = changeSet;
    const { offset, total } = layout;
    const before = slots.inWindow;
    // The reader may have scrolled since the last event, and the scrollbar is about to be set.
    if (surface && (shift !== 0 || window.total !== total)) layout.read(surface);
    if (this.options.stickyHeaders && finder.knowsOnlyWindow) throw needsAllRows(this.call);
    this.finder = finder;
    slots.apply(changeSet, window.offset > offset + shift);
    this.active.catchUp(slots.inWindow, window.offset);
    const isOtherWindow = layout.follow(changeSet, before);
    if (!isOtherWindow) this.near.compare(before, slots.inWindow);
    if (this.options.onRender && (initial || isOtherWindow || changes.length > 0 || window.total !== total))
      this.unrendered.push({ kind, initial, changes, window });
    this.run();
  }

  private run(): void {
    if (this.state !== 'idle') return void (this.state = 'due');
    try {
      do {
        this.state = 'busy';
        if (this.painter) this.step();
        while (this.state === 'busy' && this.unrendered.length > 0 && this.painter)
          this.options.onRender?.(this.unrendered.shift()!);
      } while (this.state !== 'busy');
    } finally {
      this.state = 'idle';
    }
  }

  /**
   * One step towards a settled layout. Each early return waits for something that calls `run` again: a paint, a
   * changeset or a surface.
   */
  private step(): void {
    const { layout, slots, surface, finder, options } = this;
    if (this.shown && this.shown === this.latest?.frame) slots.focus(surface?.focusedRow(), finder);
    if (this.publish() && surface) return;
    if (surface && this.shown !== this.latest!.frame) return;
    if (surface) layout.measure(surface);
    const { isWaiting, request } = layout.ask();
    if (request) this.requests.next(request);
    if (this.state === 'due' || !surface) return;
    if (!finder) return surface.label({ offset: 0, total: -1, active: -1, isBusy: true });
    // A local window answers before the browser paints. While a remote window is awaited, the rows at hand are laid
    // out.
    if (isWaiting && !this.isElsewhere) return;
    if (options.stickyHeaders && this.headerSteps++ < MOST_HEADER_STEPS) {
      layout.sticky.update(finder, layout.place, slots.inWindow, layout.offset);
      if (this.publish()) return;
    }
    this.headerSteps = 0;
    layout.settle(surface, finder, isWaiting);
    const visibleRows = layout.visibleRows(finder);
    const active = this.active.settle(visibleRows, isWaiting);
    surface.label({
      ...visibleRows,
      active,
      isBusy: isWaiting,
      outline: options.onToggle && this.outline(finder),
    });
    this.active.tell(options);
    this.near.tell(visibleRows, options);
    this.tellPlace();
  }

  /** Gives the painter a frame if anything differs, and says whether it did. */
  private publish(): boolean {
    const { slots, layout, latest } = this;
    const status = !this.finder ? 'loading' : layout.total === 0 ? 'empty' : 'rows';
    const parts = [status, slots.inWindow, slots.parked, layout.sticky.slots];
    if (latest?.parts.every((part, i) => part === parts[i])) return false;
    const frame = {
      status,
      rows: slots.all,
      parked: slots.parked?.id,
      headers: layout.sticky.slots,
    } as const;
    this.latest = { frame, parts };
    this.surface?.willPaint();
    this.painter!.next(frame);
    return true;
  }

  private outline(finder: RowFinder<T>): Labels['outline'] {
    return this.slots.inWindow.map(({ item }, at) => ({
      depth: depthOf(item),
      isExpanded: isExpanded(item),
      ...finder.placeOf?.(at),
    }));
  }

  private tellPlace(): void {
    if (!this.options.onPlace || this.layout.total === 0) return;
    const place = this.layout.place.saved;
    if (this.toldPlace !== (this.toldPlace = JSON.stringify(place))) this.options.onPlace(place);
  }
}
