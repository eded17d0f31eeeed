// @vitest-environment happy-dom
// One suite for each binding that takes a query, over a local and a remote index.
import { renderHook } from '@testing-library/react';
import { SourceCache, createIndex, createWrites, toWindow } from 'deltaset';
import { useWindow } from 'deltaset/react';
import { connectViews, serveIndex, serveViews } from 'deltaset/remote';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import * as vue from 'vue';
import { useStream } from '../src/recipes/vue.js';
import { useQuery } from '../src/recipes/vue-query.js';
import { FIGURES, LISTS, textOf } from './support/query-screens.js';

const soon = (read) => expect.poll(read, { timeout: 5000, interval: 5 });
const state = { team: 'web', text: '' };
let issues, local, compare, screen;

beforeEach(() => {
  issues = new SourceCache(
    (issue) => issue.id,
    Array.from({ length: 200 }, (_, id) => ({
      id,
      team: id % 2 ? 'api' : 'web',
      status: id % 4 < 2 ? 'todo' : 'done',
      title: `Issue ${id}`,
      points: id,
    })),
  );
  compare = vi.fn((a, b) => a - b);
  local = createIndex(issues, {
    team: (issue) => issue.team,
    status: (issue) => issue.status,
    title: (issue) => issue.title,
    points: { of: (issue) => issue.points, compare },
  });
});
afterEach(() => void (screen = screen?.unmount()));

describe.each(['local', 'remote'])('over a %s index', (place) => {
  const isRemote = place === 'remote';
  let index, server, requests;
  beforeEach(() => {
    index = () => local;
    requests = 0;
    if (!isRemote) return;
    const { port1, port2 } = new MessageChannel();
    server = serveViews({ issues: serveIndex(local) });
    server.accept(port1);
    port1.addEventListener('message', ({ data }) => void (requests += data.includes('"request"')));
    const remote = connectViews(() => port2);
    index = () => remote.index('issues');
    onTestFinished(() => (remote.dispose(), server.dispose()));
  });
  const pendingWrites = () => createWrites({ keyOf: (issue) => issue.id, save: () => new Promise(() => {}) });

  /** Sets the same state a few times, and expects that neither the index nor the connection hears of it. */
  async function expectEqualQueriesToBeFree() {
    await new Promise((resolve) => setTimeout(resolve, 30));
    const before = [compare.mock.calls.length, requests];
    for (let n = 0; n < 3; n++) screen.set({});
    await new Promise((resolve) => setTimeout(resolve, 30));
    expect([compare.mock.calls.length, requests]).toEqual(before);
  }

  describe.each(Object.keys(FIGURES))('%s', (name) => {
    const shown = () => {
      const { rows, footer, facet } = screen.read();
      return [
        rows.items.map(textOf).join(),
        rows.total,
        footer.totals.points,
        facet.items.map(({ count }) => count).join(),
      ];
    };
    const flags = (flag) => Object.values(screen.read()).map((result) => result[flag]);
    const FIRST = ['Issue 198,Issue 196,Issue 194', 100, 9900, '50,50'];

    it('is loading only until the first answer, and follows edits', async () => {
      screen = await FIGURES[name]({ index, state });
      expect(flags('isLoading')).toEqual(Array(3).fill(isRemote || undefined));
      expect(shown()).toEqual(isRemote ? ['', 0, 0, ''] : FIRST);
      await soon(shown).toEqual(FIRST);
      expect(flags('isLoading')).toEqual(Array(3).fill(undefined));
      issues.remove(196);
      await soon(shown).toEqual(['Issue 198,Issue 194,Issue 192', 99, 9704, '50,49']);
    });

    it('keeps the old answer, as outdated, until that of a new query has arrived', async () => {
      screen = await FIGURES[name]({ index, state });
      await soon(shown).toEqual(FIRST);
      screen.set({ text: 'issue 2' });
      expect(flags('isOutdated')).toEqual(Array(3).fill(isRemote || undefined));
      if (isRemote) expect(shown()).toEqual(FIRST);
      await soon(shown).toEqual(['Issue 28,Issue 26,Issue 24', 6, 122, '3,3']);
      // The answer to this query is the same, so nothing but the flag changes.
      screen.set({ text: 'ssue 2' });
      await soon(() => flags('isOutdated')).toEqual(Array(3).fill(undefined));
    });

    it('does nothing for an equal query', async () => {
      screen = await FIGURES[name]({ index, state });
      await soon(shown).toEqual(FIRST);
      const before = Object.values(screen.read());
      await expectEqualQueriesToBeFree();
      expect(Object.values(screen.read()).map((result, i) => result === before[i])).toEqual([
        true,
        true,
        true,
      ]);
    });

    it('gives grouped rows for a query with by, under pending writes', async () => {
      const writes = pendingWrites();
      screen = await FIGURES[name]({ index, state, writes });
      await soon(shown).toEqual(FIRST);
      writes.update(issues.get(198), (issue) => void (issue.title = 'Mine'));
      expect(shown()[0]).toBe('Mine,Issue 196,Issue 194');
      screen.set({ grouping: { by: ['status'] } });
      await soon(() => shown().slice(0, 2)).toEqual(['done (50),Mine,Issue 194', 102]);
    });

    it('closes its views when it is unmounted', async () => {
      screen = await FIGURES[name]({ index, state });
      await soon(shown).toEqual(FIRST);
      screen = screen.unmount();
      if (isRemote) await soon(() => server.stats().views).toBe(0);
      compare.mockClear();
      issues.update(0, (issue) => void (issue.points = 500));
      expect(compare).not.toHaveBeenCalled();
    });
  });

  it('React never shows one scope’s rows under another', async () => {
    screen = FIGURES.React({ index, state });
    await soon(() => screen.read().rows.total).toBe(100);
    screen.set({ team: 'api' });
    expect(screen.read().rows.items.filter(({ team }) => team === 'web')).toEqual([]);
    await soon(() => screen.read().rows.items[0]?.id).toBe(199);
  });

  describe.each(Object.keys(LISTS))('%s', (name) => {
    it('stays where it is for an equal query, and starts a new search at the top', async () => {
      screen = LISTS[name]({ index, state });
      await soon(() => screen.read()[0]).toBe('Issue 198');
      screen.controls().scrollToIndex(50, 'start');
      await soon(screen.read).toContain('Issue 98');
      await expectEqualQueriesToBeFree();
      expect(screen.controls().place.index).toBe(50);
      screen.set({ text: 'issue' });
      await soon(() => [screen.read()[0], screen.controls().place.index]).toEqual(['Issue 198', 0]);
    });

    it('groups and folds, under pending writes', async () => {
      const writes = pendingWrites();
      screen = LISTS[name]({ index, state, writes });
      writes.update(issues.get(196), (issue) => void (issue.title = 'Mine'));
      screen.set({ grouping: { by: ['status'] } });
      await soon(() => screen.read().slice(0, 2)).toEqual(['done (50)', 'Issue 198']);
      screen.set({ grouping: { by: ['status'], except: [['done']] } });
      await soon(() => screen.read().slice(0, 3)).toEqual(['done (50)', 'todo (50)', 'Mine']);
    });
  });

  it('Vue’s recipe follows a query', async () => {
    const [text, scope] = [vue.ref('issue 19'), vue.effectScope()];
    const page = scope.run(() => {
      const query = useQuery(() => ({ where: { title: { contains: text.value } }, size: 2 }));
      return useStream(index().window(query).pipe(toWindow()));
    });
    await soon(() => page.value?.total).toBe(11);
    text.value = 'issue 199';
    await soon(() => page.value.items.map(textOf)).toEqual(['Issue 199']);
    scope.stop();
  });
});

it('useWindow still takes a local index for a collection when it is given no query', () => {
  const names = createIndex(new SourceCache((name) => name, ['c', 'a', 'b']), { name: (name) => name });
  const itemsOf = (request) => renderHook(() => useWindow(names, request)).result.current.items.join('');
  const backwards = (a, b) => b.localeCompare(a);
  expect([
    itemsOf({ offset: 0, size: 3 }),
    itemsOf({ offset: 0, size: 3, comparer: backwards }),
    itemsOf({ orderBy: [], size: 3 }),
  ]).toEqual(['cab', 'cba', 'abc']);
});
