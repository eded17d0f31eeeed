// @vitest-environment happy-dom
import { build } from 'esbuild';
import { ReactiveList, SourceCache, bind, sortBy, toCollection } from 'deltaset';
import { compile } from 'svelte/compiler';
import { describe, expect, it } from 'vitest';
import { createApp, h, nextTick, reactive, shallowReactive } from 'vue';

const cacheOf = (...values) =>
  new SourceCache(
    (x) => x.id,
    values.map((v, id) => ({ id, v })),
  );

describe.each([
  ['reactive', reactive],
  ['shallowReactive', shallowReactive],
])('Vue, with a %s array', (_, wrap) => {
  it('renders what bind writes, one change or many, and keeps the elements', async () => {
    const [cache, rows, host] = [cacheOf(2, 1), wrap([]), document.createElement('ul')];
    cache
      .connect()
      .pipe(
        sortBy((x) => x.v),
        bind(rows),
      )
      .subscribe();
    createApp({ render: () => rows.map(({ id, v }) => h('li', { key: id }, `${v} `)) }).mount(host);
    const [first] = host.children;
    cache.addOrUpdate({ id: 1, v: 3 });
    await nextTick();
    expect([host.textContent, host.children[1] === first]).toEqual(['2 3 ', true]);
    cache.addOrUpdateMany(Array.from({ length: 2000 }, (_, id) => ({ id, v: -id })));
    await nextTick();
    expect([host.children.length, host.children[0].textContent]).toEqual([2000, '-1999 ']);
    cache.clear();
    await nextTick();
    expect(host.textContent).toBe('');
  });
});

describe('Svelte', () => {
  it('takes a ReactiveList and toCollection() as stores, and unsubscribes', async () => {
    const component =
      '<script>let { list, sorted } = $props();</script>{$list.join()}|{#each $sorted as row (row.id)}{row.v}{/each}';
    const contents = `${compile(component, { name: 'View' }).js.code}\nexport { mount, unmount, flushSync } from 'svelte';`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: import.meta.dirname },
      bundle: true,
      write: false,
      globalName: 'bundle',
    });
    const svelte = new Function(`${outputFiles[0].text}; return bundle;`)();

    const [list, cache, target] = [new ReactiveList(['a']), cacheOf(2, 1), document.createElement('p')];
    const sorted = cache.connect().pipe(
      sortBy((x) => x.v),
      toCollection(),
    );
    const app = svelte.mount(svelte.default, { target, props: { list, sorted } });
    expect(target.textContent).toBe('a|12');
    svelte.flushSync(() => [list.add('b'), cache.addOrUpdate({ id: 1, v: 3 })]);
    expect(target.textContent).toBe('a,b|23');
    await svelte.unmount(app);
    expect(cache.publisher.observed).toBe(false);
  });
});
