// The same three figures and one list in each binding, over any index. Each screen takes `{ index, state }`, and returns
// `{ read, set, unmount }`. Its queries are built anew from the state whenever it renders.
import '@angular/compiler';
import * as ng from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { aggregateSignal, groupsSignal, windowSignal } from 'deltaset/angular';
import { renderVirtualList } from 'deltaset/dom';
import { VirtualList, useAggregate, useGroups, useWindow } from 'deltaset/react';
import { StrictMode, createRef } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { BehaviorSubject, map } from 'rxjs';

const whereOf = ({ text }) => ({ title: { contains: text } });
const listQuery = (state) => ({ where: whereOf(state), orderBy: [{ points: 'desc' }], ...state.grouping });
const windowQuery = (state) => ({ ...listQuery(state), size: 3 });
const footerQuery = (state) => ({ where: whereOf(state), totals: { points: { sum: 'points' } } });
const facetQuery = (state) => ({ where: whereOf(state), by: ['status'] });

export const textOf = (row) => (row.type === 'group' ? `${row.key} (${row.count})` : (row.item ?? row).title);

function inReact(Screen, state) {
  const host = document.body.appendChild(document.createElement('div'));
  const root = createRoot(host);
  const set = (next) =>
    flushSync(() =>
      root.render(
        <StrictMode>
          <Screen state={(state = { ...state, ...next })} />
        </StrictMode>,
      ),
    );
  set({});
  return { host, set, unmount: () => root.unmount() };
}

export const FIGURES = {
  React({ index, state, writes }) {
    let latest;
    function Screen({ state }) {
      const mine = index().within({ team: state.team });
      latest = {
        rows: useWindow(mine, windowQuery(state), { writes }),
        footer: useAggregate(mine, footerQuery(state)),
        facet: useGroups(mine, facetQuery(state)),
      };
      return null;
    }
    return { ...inReact(Screen, state), read: () => (flushSync(() => {}), latest) };
  },

  async Angular({ index, state: first, writes }) {
    const app = await createApplication({ providers: [ng.provideZonelessChangeDetection()] });
    const [state, mine, { injector }] = [ng.signal(first), index().within({ team: first.team }), app];
    const rows = windowSignal(mine, () => windowQuery(state()), { injector, writes });
    const footer = aggregateSignal(mine, () => footerQuery(state()), { injector });
    const facet = groupsSignal(mine, () => facetQuery(state()), { injector });
    return {
      read: () => ({ rows: rows(), footer: footer(), facet: facet() }),
      set: (next) => (state.update((before) => ({ ...before, ...next })), app.tick()),
      unmount: () => app.destroy(),
    };
  },
};

const textsIn = (host) => Array.from(host.querySelectorAll('[role=rowgroup] > *'), (row) => row.textContent);

export const LISTS = {
  VirtualList({ index, state, writes }) {
    const ref = createRef();
    const Screen = ({ state }) => (
      <VirtualList
        ref={ref}
        source={index().within({ team: state.team })}
        query={listQuery(state)}
        writes={writes}
        rowHeight={30}
        children={textOf}
      />
    );
    const screen = inReact(Screen, state);
    return {
      ...screen,
      controls: () => ref.current,
      read: () => (flushSync(() => {}), textsIn(screen.host)),
    };
  },

  renderVirtualList({ index, state, writes }) {
    const [states, host] = [
      new BehaviorSubject(state),
      document.body.appendChild(document.createElement('div')),
    ];
    const list = renderVirtualList(host, index().within({ team: state.team }), {
      query: states.pipe(map(listQuery)),
      writes,
      rowHeight: 30,
      create: () => document.createElement('div'),
      update: (node, row) => (node.textContent = textOf(row)),
    });
    return {
      controls: () => list,
      read: () => textsIn(host),
      set: (next) => states.next({ ...states.value, ...next }),
      unmount: () => list.unsubscribe(),
    };
  },
};
