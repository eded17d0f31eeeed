// @vitest-environment happy-dom
import '@angular/compiler';
import { computed, provideZonelessChangeDetection, runInInjectionContext } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { act, cleanup, render } from '@testing-library/react';
import { createIndex } from 'deltaset';
import { itemSignal, valueSignal, windowSignal } from 'deltaset/angular';
import { VirtualList, useItem, useValue, useWindow } from 'deltaset/react';
import { afterEach, expect, it, onTestFinished } from 'vitest';
import { order, shop } from '../../store/test/support/shop.js';

afterEach(cleanup);
const describeAll = (status, { isLoading, total }, pending, refused) =>
  [status.state, isLoading ? 'no rows yet' : `${total} rows`, pending && 'saving', refused?.error.message]
    .filter(Boolean)
    .join(', ');

const SCREENS = {
  React(orders, index) {
    const Screen = () =>
      describeAll(
        useValue(orders.status),
        useWindow(index, { orderBy: [], size: 5 }),
        useItem(orders.pending, 1),
        useItem(orders.refused, 1),
      );
    const { container } = render(<Screen />);
    return () => container.textContent;
  },
  async Angular(orders, index) {
    const app = await createApplication({ providers: [provideZonelessChangeDetection()] });
    onTestFinished(() => app.destroy());
    const signals = runInInjectionContext(app.injector, () => [
      valueSignal(orders.status),
      windowSignal(index, { orderBy: [], size: 5 }),
      itemSignal(orders.pending, 1),
      itemSignal(orders.refused, 1),
    ]);
    return computed(() => describeAll(...signals.map((signal) => signal())));
  },
};

it.each(Object.keys(SCREENS))('%s shows a table’s status, and its pending and refused rows', async (name) => {
  const { orders, loads, saves } = shop();
  const read = await SCREENS[name](orders, createIndex(orders, {}));
  const seen = [read()];
  for (const step of [
    () => loads[0].answer({ rows: [order(1)], next: 1 }),
    () => loads[1].answer({ rows: [order(2)] }),
    async () => void orders.patch(1, { paid: true }),
    () => saves[0].fail(new Error('locked')),
  ]) {
    await act(step);
    seen.push(read());
  }
  expect(seen).toEqual([
    'loading, no rows yet',
    'loading, 1 rows',
    'ready, 2 rows',
    'ready, 2 rows, saving',
    'ready, 2 rows, locked',
  ]);
});

it('a list says that it is empty only when the load has ended', async () => {
  const { orders, loads } = shop();
  const { container } = render(
    <VirtualList source={orders} rowHeight={9} fallback="wait" empty="none" children={() => 1} />,
  );
  await act(() => loads[0].answer({ rows: [], next: 1 }));
  expect(container.textContent).toBe('wait');
  await act(() => loads[1].answer({ rows: [] }));
  expect(container.textContent).toBe('none');
});
