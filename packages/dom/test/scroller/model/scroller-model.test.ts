import { SourceList, virtualize } from 'deltaset';
import { Scroller } from 'deltaset/dom';
import fc from 'fast-check';
import { Observable, Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { pick, randomFrom, seeded } from '../../../../core/test/support/seeded.js';
import { MOST_STEPS } from '../../../src/scroller/model/window-plan.js';

/** A viewport as a browser has one, in numbers: it rounds and cuts its scroll position, and forgets it while hidden. */
class Page {
  height = 300;
  isHidden = false;
  scrollTop = 0;
  extent = 0;
  rowsTop = 0;
  rows = [];
  labels = undefined;
  paints = 0;

  constructor(readonly heightOf) {}

  get max() {
    return Math.max(0, Math.round(this.extent) - this.height);
  }

  read() {
    const [height, scrollTop] = this.isHidden ? [0, 0] : [this.height, this.scroll()];
    return {
      height,
      scrollTop,
      scrollMax: this.max,
      padTop: 0,
      padBottom: 0,
      insetTop: 0,
      insetBottom: 0,
      pixelRatio: 1,
    };
  }

  scroll(top = this.scrollTop) {
    return this.isHidden ? 0 : (this.scrollTop = Math.max(0, Math.min(Math.round(top), this.max)));
  }

  willPaint() {}

  didPaint({ rows }) {
    this.rows = rows.map(({ item }) => item);
    if (++this.paints > 100) throw new Error('It does not settle');
  }

  heights() {
    return { rows: this.rows.map((row) => (this.isHidden ? 0 : this.heightOf(row))), headers: [] };
  }

  setExtent(extent) {
    this.extent = extent;
  }

  arrange(rowsTop) {
    this.rowsTop = rowsTop;
  }

  label(labels) {
    this.labels = labels;
  }

  focusedRow() {}

  /** The rendered rows, with their edges below the top of the view. */
  get boxes() {
    let bottom = this.rowsTop - this.scrollTop;
    return this.rows.map((row) => ({ row, top: bottom, bottom: (bottom += this.heightOf(row)) }));
  }
}

const HEIGHTS = [
  () => 30,
  (random) => 1 + random(120),
  (random, id) => (id % 55 < 15 ? 20 : 80),
  (random, id) => (id % 200 < 120 ? 0 : 45),
  (random) => [0, 0, 2.5, 30, 900][random(5)],
];

/** @param later Whether frames are painted, and windows are cut, only when the test gets round to it. */
function open(random, options, later) {
  const heightOf = options.measure ? HEIGHTS[random(HEIGHTS.length)] : HEIGHTS[0];
  let ids = 0;
  const rows = (length) => Array.from({ length }, () => ({ id: ids, height: heightOf(random, ids++) }));
  const list = new SourceList(rows([0, 5, 300, 3000][random(4)]));
  const page = new Page(({ height }) => height);
  const waiting = [];
  const delayed = (requests) =>
    new Observable((subscriber) =>
      requests.subscribe((request) => waiting.push(() => subscriber.next(request))),
    );
  const source = later.window
    ? (requests) => list.connect().pipe(virtualize(delayed(requests)))
    : list.connect();
  const scroller = new Scroller('test', source, undefined, { rowHeight: 30, ...options });
  scroller.attach(page);
  scroller.frames.subscribe((frame) =>
    later.paint ? waiting.push(() => scroller.painted(frame)) : scroller.painted(frame),
  );
  const settle = () => {
    while (waiting.length > 0) waiting.shift()();
  };
  settle();
  return { list, page, scroller, rows, settle };
}

function expectFilled({ list, page }) {
  const { boxes, height, labels } = page;
  expect(page.rows).toEqual(list.items.slice(labels.offset, labels.offset + boxes.length));
  if (list.count === 0) return;
  const isAllShown = boxes.length === list.count && boxes.at(-1).bottom - boxes[0].top <= height;
  expect(boxes[0].top).toBeLessThanOrEqual(0.01);
  if (!isAllShown) expect(boxes.at(-1).bottom).toBeGreaterThanOrEqual(height - 0.01);
}

const firstInSight = ({ boxes }) => boxes.find(({ bottom }) => bottom > 0.01);
const isAtEnd = ({ list, page }) =>
  page.rows.at(-1) === list.items.at(-1) && page.boxes.at(-1).bottom <= page.height + 0.01;

describe('the scroller, with no page', () => {
  it('settles in a bounded number of steps, fills the view and keeps the place, whatever happens', () => {
    const property = fc.property(pick, pick, (high, low) => {
      const random = randomFrom(1000 * high + low);
      const options = {
        measure: random(4) > 0,
        overscan: random(5),
        keepPlaceAtTop: true,
        stickToBottom: random(3) === 0,
      };
      const later = { paint: random(2) === 0, window: random(4) === 0 };
      const world = open(random, options, later);
      const { list, page, scroller, rows, settle } = world;
      const edit = (kept) => {
        const index = random(list.count + 1);
        const count = Math.min([1, 3, 150][random(3)], list.count - index);
        // A window that is cut elsewhere, and knows no anchor, is followed only while some of its rows stay in it.
        if (later.window) return list.addRange(rows(count));
        if (random(2)) return list.insertRange(index, rows([1, 3, 150][random(3)]));
        const keptAt = list.items.indexOf(kept);
        if (count > 0 && (keptAt < index || keptAt >= index + count)) list.removeRange(index, count);
      };
      const look = () => (scroller.look(), settle());
      for (let step = 0; step < 30; step++) {
        const before = firstInSight(page);
        const wasStuck = scroller.layout.place.isStuck;
        let [moved, goal] = [0, undefined];
        page.paints = 0;
        switch (random(7)) {
          case 0:
            edit(before?.row);
            break;
          case 1:
            moved = -page.scrollTop + page.scroll(page.scrollTop + random(201) - 100);
            look();
            if (page.scrollTop === 0) moved = NaN;
            break;
          case 2:
            moved = NaN;
            page.scroll(random(page.max + 2));
            look();
            break;
          case 3:
            page.height = 50 + random(900);
            look();
            break;
          case 4:
            page.isHidden = true;
            look();
            edit(before?.row);
            settle();
            page.isHidden = false;
            if (random(2)) page.scrollTop = 0;
            look();
            break;
          case 5:
            if (list.count === 0) break;
            [moved, page.isHidden] = [NaN, random(2) === 0];
            goal = list.items[random(list.count)];
            scroller.scrollToIndex(list.items.indexOf(goal), 'start');
            settle();
            page.isHidden = false;
            look();
            break;
          default:
            scroller.layout.place.release();
            for (const row of page.rows)
              if (options.measure && random(4) === 0 && row !== before?.row) row.height = random(90);
            look();
        }
        settle();
        expect(page.paints).toBeLessThanOrEqual(2 * MOST_STEPS);
        expectFilled(world);
        const topOf = (row) => page.boxes.find((box) => box.row === row)?.top;
        if (list.count === 0 || isAtEnd(world)) continue;
        expect(wasStuck && moved === 0).toBe(false);
        if (goal) expect(topOf(goal)).toBeCloseTo(0);
        else if (before && !Number.isNaN(moved) && topOf(before.row) !== undefined && page.scrollTop > 0)
          expect(topOf(before.row)).toBeCloseTo(before.top - moved);
        else if (before && moved === 0) expect(page.rows).toContain(before.row);
      }
    });
    fc.assert(property, seeded(300));
  });

  it('renders a bounded number of rows when none has a height', () => {
    const page = new Page(() => 0);
    const scroller = new Scroller('test', new SourceList(Array(100_000).keys()).connect(), undefined, {
      rowHeight: 30,
      measure: true,
    });
    scroller.attach(page);
    scroller.frames.subscribe((frame) => scroller.painted(frame));
    expect([page.paints <= MOST_STEPS + 2, page.rows.length <= 2000]).toEqual([true, true]);
  });

  it('stops asking a function that never gives the window that is asked for', () => {
    const [page, list, answers] = [new Page(() => 30), new SourceList(Array(1000).keys()), new Subject()];
    let size = 0;
    const cut = (requests) => {
      requests.subscribe(() => answers.next({ offset: 0, size: 1 + (size++ % 2) }));
      return list.connect().pipe(virtualize(answers));
    };
    const scroller = new Scroller('test', cut, undefined, { rowHeight: 30 });
    scroller.attach(page);
    scroller.frames.subscribe((frame) => scroller.painted(frame));
    scroller.scrollToIndex(500, 'start');
    expect(size).toBeLessThan(3 * MOST_STEPS);
  });
});
