import { configureStore, createSlice } from '@reduxjs/toolkit';
import {
  ReactiveList,
  SourceCache,
  SourceList,
  feedFromStore,
  toPatches,
  transaction,
  undoHistory,
} from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { Immer, applyPatches, enableMapSet, enablePatches } from 'immer';
import { describe, expect, it } from 'vitest';
import { createStore } from 'zustand/vanilla';
import { collect, lastChanges, lastReasons } from '../support/collect.js';
import { pick, seeded } from '../support/seeded.js';
import { World, edit } from '../support/world.js';

enableMapSet();
enablePatches();
const batches = fc.array(fc.array(edit, { maxLength: 4 }), { maxLength: 20 });

describe('toPatches', () => {
  it('keeps an array and a Map equal to their sources', () => {
    const immer = new Immer({ autoFreeze: false });
    const property = fc.property(pick, batches, (seed, batches) => {
      const world = new World(seed);
      const states = [];
      world.sources.forEach(({ source }, i) =>
        source
          .connect()
          .pipe(toPatches())
          .subscribe((patches) => (states[i] = immer.applyPatches(states[i] ?? [], patches))),
      );
      for (const edits of batches) {
        transaction(() => edits.forEach((one) => world.apply(one)));
        expect(states).toEqual(world.sources.map(({ model }) => model));
      }
    });
    fc.assert(property, seeded(60));
  });

  it('keeps a Zustand store, whose untouched items keep their identity', () => {
    const list = new SourceList([{ n: 1 }, { n: 2 }]);
    const store = createStore(() => ({ rows: [] }));
    list
      .connect()
      .pipe(toPatches())
      .subscribe((patches) => store.setState(({ rows }) => ({ rows: applyPatches(rows, patches) })));
    const [first] = store.getState().rows;
    list.updateAt(1, (draft) => void (draft.n = 3));
    expect(store.getState().rows).toEqual([{ n: 1 }, { n: 3 }]);
    expect(store.getState().rows[0]).toBe(first);
  });
});

describe('feedFromStore', () => {
  it('emits only what differs between the states of a Redux Toolkit store', () => {
    const todos = createSlice({
      name: 'todos',
      initialState: { rows: [1, 2, 3].map((id) => ({ id, done: false })), search: '' },
      reducers: {
        finish: (state, { payload }) => void (state.rows[payload].done = true),
        rotate: (state) => void state.rows.push(state.rows.shift()),
        search: (state, { payload }) => void (state.search = payload),
      },
    });
    const store = configureStore({ reducer: todos.reducer });
    const [list, cache] = [new ReactiveList(), new SourceCache((todo) => todo.id)];
    const subscription = feedFromStore(list, store, (state) => state.rows, { keyOf: (todo) => todo.id });
    feedFromStore(cache, store, (state) => state.rows);
    const [listed, cached] = [record(list.connect()), record(cache.connect())];
    store.dispatch(todos.actions.search('x'));
    store.dispatch(todos.actions.finish(1));
    expect([lastChanges(listed), lastChanges(cached)]).toMatchObject([
      [{ reason: 'replace', index: 1 }],
      [{ reason: 'replace', key: 2 }],
    ]);
    store.dispatch(todos.actions.rotate());
    expect([lastReasons(listed), listed.changeSets.length, cached.changeSets.length]).toEqual([
      ['move'],
      3,
      2,
    ]);
    subscription.unsubscribe();
    store.dispatch(todos.actions.rotate());
    expect(list.items.map(({ id }) => id)).toEqual([2, 3, 1]);
  });

  it('takes a Map from a Zustand store, and stops with its source', () => {
    const store = createStore(() => ({ byId: new Map([[1, { id: 1 }]]) }));
    const cache = new SourceCache((x) => x.id);
    const subscription = feedFromStore(cache, store, (state) => state.byId);
    store.setState({ byId: new Map([[2, { id: 2 }]]) });
    cache.dispose();
    expect([cache.keys(), subscription.closed]).toEqual([[2], true]);
  });
});

describe('undoHistory', () => {
  it('walks back and forth through every state of a list and of a cache', () => {
    const property = fc.property(pick, batches, (seed, batches) => {
      const world = new World(seed);
      const { source, kind } = world.sources[seed % 2];
      const contentOf = (items) =>
        `${kind === 'list' ? items.map(({ uid }) => uid) : items.map(({ uid }) => uid).sort()}`;
      const [history, recording, states] = [
        undoHistory(source),
        record(source.connect()),
        [contentOf(source.items)],
      ];
      const note = (into) =>
        into.at(-1) !== contentOf(recording.items) && into.push(contentOf(recording.items));
      for (const edits of batches) {
        transaction(() => edits.forEach((one) => world.apply({ ...one, target: seed % 2 })));
        note(states);
      }
      const [back, forth] = [[states.at(-1)], [states[0]]];
      while (history.undo()) note(back);
      while (history.redo()) note(forth);
      expect([back.reverse(), forth, recording.error]).toEqual([states, states, undefined]);
    });
    fc.assert(property, seeded(100));
  });

  it('says what it can do, keeps to its limit, and forgets the undone on a new edit', () => {
    const list = new ReactiveList();
    const history = undoHistory(list, { limit: 20 });
    const [canUndo, canRedo] = [collect(history.canUndo), collect(history.canRedo)];
    for (let i = 0; i < 50; i++) list.add(i);
    while (history.undo());
    expect([list.count, canUndo.values, canRedo.values]).toEqual([30, [false, true, false], [false, true]]);
    list.add('new');
    expect([history.redo(), canRedo.values.at(-1)]).toEqual([false, false]);
    history.clear();
    expect([history.undo(), canUndo.values.at(-1)]).toEqual([false, false]);
    history.dispose();
    expect(() => history.undo()).toThrow(/dispose/);
    expect(() => undoHistory(list, { limit: -1 })).toThrow(RangeError);
    expect(() => undoHistory(list.connect())).toThrow(TypeError);
  });

  it('works inside transactions, subscribers and suppression', () => {
    const list = new SourceList();
    const history = undoHistory(list);
    [1, 2, 3].forEach((x) => list.add(x));
    expect(() => transaction(() => [history.undo(), list.removeAt(9)])).toThrow(RangeError);
    transaction(() => [history.undo(), history.undo()]);
    expect(list.items).toEqual([1]);
    const handle = list.suppressChangeNotifications();
    list.add(4);
    history.undo();
    handle.dispose();
    list.countChanged.subscribe((count) => count > 2 && history.undo());
    history.redo();
    list.add(5);
    expect(list.items).toEqual([1, 4]);
  });
});
