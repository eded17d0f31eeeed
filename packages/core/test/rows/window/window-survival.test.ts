import * as d from 'deltaset';
import { SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collect } from '../../support/collect.js';
import { offers } from '../../support/offers.js';

const self = (x) => x;

describe('a window', () => {
  it.each([
    ['transform', d.transform(self)],
    ['transformOn', d.transformOn((n) => rx.of(n))],
    ['leftJoin', d.leftJoin(offers().connect(), self, self)],
    [
      'rightJoin',
      (stream) =>
        offers()
          .connect()
          .pipe(d.rightJoin(stream, self, (_, n) => n)),
    ],
    ['autoRefreshOn', d.autoRefreshOn(() => rx.NEVER)],
    ['autoRefreshOn one signal', d.autoRefreshOn(rx.NEVER)],
    ['ignoreReplaces', d.ignoreReplaces(Object.is)],
    ['resync', d.resync()],
    ['switchChanges', (stream) => rx.of(stream).pipe(d.switchChanges())],
    ['shareChanges', d.shareChanges()],
    ['batch', d.batch(0, { maxCount: 1, scheduler: rx.queueScheduler })],
    ['an RxJS operator', rx.map(self)],
  ])('survives %s, with no change of rows too', (_, operator) => {
    const list = new SourceList([1, 2, 3]);
    const stream = list.connect().pipe(d.page({ page: 1, size: 2 }), operator);
    const [windows, recording] = [collect(stream.pipe(d.toWindow())), record(stream)];
    list.addRange([4, 5]);
    list.removeAt(0);
    const window = (total, pageCount) => ({ offset: 0, size: 2, page: 1, total, pageCount });
    expect(windows.values).toEqual([
      { items: [1, 2], ...window(3, 2) },
      { items: [1, 2], ...window(5, 3) },
      { items: [2, 3], ...window(4, 2) },
    ]);
    expect([recording.error, recording.changeSets.map((each) => each.window.total)]).toEqual([
      undefined,
      [3, 5, 4],
    ]);
  });
});

it.each([
  ['filterOn', d.filterOn(() => true)],
  ['innerJoin', d.innerJoin(offers(1).connect(), self, self)],
])('%s, which may leave rows out, drops the window', (_, operator) => {
  const stream = new SourceList([0]).connect().pipe(d.page({ page: 1, size: 2 }), operator, d.toWindow());
  expect(collect(stream).error.message).toMatch(/has no window/);
});
