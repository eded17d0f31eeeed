// @vitest-environment happy-dom
import { SourceCache, sortBy } from 'deltaset';
import { ReactiveCommand, ReactiveObject, reactive } from 'deltaset/mvvm';
import { Subject, defer } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { SCREENS } from './support/screens.js';

describe.each(Object.keys(SCREENS))('a screen in %s', (framework) => {
  class Editor extends ReactiveObject {
    @reactive accessor title = 'Draft';
    saving = new Subject();
    save = ReactiveCommand.create(() => this.saving);
  }
  let cache, vm, host, render, connect, unmount;
  const texts = () => Array.from(host.querySelectorAll('li'), (row) => row.textContent).join();

  beforeEach(async () => {
    cache = new SourceCache(
      (x) => x.id,
      [30, 10, 20].map((v, id) => ({ id, v })),
    );
    [vm, host] = [new Editor(), document.body.appendChild(document.createElement('div'))];
    render = vi.fn((row) => `${row.v}`);
    connect = vi.fn(() => cache.connect().pipe(sortBy((x) => x.v)));
    unmount = await SCREENS[framework](host, { rows: defer(connect), vm, render });
  });
  afterEach(() => unmount?.());

  it('is right on the first render', () => {
    expect([texts(), host.querySelector('h1').textContent]).toEqual(['10,20,30', 'Draft']);
  });

  it('renders one row for one edit, and keeps the element of a row that moves', async () => {
    const [first] = host.querySelectorAll('li');
    render.mockClear();
    cache.addOrUpdate({ id: 1, v: 40 });
    await expect.poll(texts).toBe('20,30,40');
    expect(render.mock.calls).toEqual([[{ id: 1, v: 40 }]]);
    expect(host.querySelectorAll('li')[2] === first).toBe(true);
  });

  it('follows adds and removes', async () => {
    cache.edit(() => [cache.remove(0), cache.addOrUpdate({ id: 7, v: 15 })]);
    await expect.poll(texts).toBe('10,15,20');
  });

  it('follows a property that is set from outside', async () => {
    vm.title = 'Final';
    await expect.poll(() => host.querySelector('h1').textContent).toBe('Final');
  });

  it('disables the button while its command runs', async () => {
    const button = host.querySelector('button');
    button.click();
    await expect.poll(() => button.disabled).toBe(true);
    vm.saving.complete();
    await expect.poll(() => button.disabled).toBe(false);
  });

  it('subscribes once, and lets go when it is unmounted', async () => {
    await unmount();
    unmount = undefined;
    expect([connect.mock.calls.length, cache.publisher.observed]).toEqual([1, false]);
  });
});
