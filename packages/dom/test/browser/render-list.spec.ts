import { describe, expect, it } from 'vitest';
import { inBlankPages } from './harness.js';

const tab = inBlankPages();

describe('renderList', () => {
  it('equals the model after random edits, and cleans up every node that it made', async () => {
    const result = await tab.page.evaluate(() => {
      let [wrong, steps, alive] = [0, 0, 0];
      for (let seed = 0; seed < 60; seed++) {
        const [world, random] = [new World(seed), randomFrom(seed)];
        const order = (a, b) => a.v - b.v || a.uid - b.uid;
        const label = ({ uid, v }) => `${uid}:${v}`;
        const create = (_, scope) => (alive++, scope.add(() => alive--), make('li'));
        const [list, cache] = world.sources;
        const views = [
          [list.source, { create, update: (li, item) => (li.textContent = label(item)) }, () => list.model],
          [
            cache.source.connect().pipe(d.top(15, order), d.transform(label, { onRefresh: true })),
            { create: (text, scope) => Object.assign(create(text, scope), { textContent: text }) },
            () => [...cache.model.values()].sort(order).slice(0, 15),
          ],
        ].map(([source, renderer, expected], _, __, ul = mount('ul', { textContent: 'head' })) => ({
          ul,
          expected,
          subscription: dom.renderList(ul, source, renderer),
        }));
        for (let step = 0; step < 30; step++, steps++) {
          const edit = () => ({
            type: random(5) ? 'source' : 'mutate',
            target: random(2),
            which: random(999),
            a: random(999),
            b: random(999),
          });
          d.transaction(() => Array.from({ length: 1 + random(4) }, () => world.apply(edit())));
          wrong += views.filter(
            ({ ul, expected }) => `${texts(ul)}` !== `${['head', ...expected().map(label)]}`,
          ).length;
        }
        for (const { subscription } of views) subscription.unsubscribe();
      }
      return { wrong, steps, alive, left: document.querySelectorAll('li').length };
    });
    expect(result).toEqual({ wrong: 0, steps: 1800, alive: 0, left: 0 });
  });

  it('touches one row for an update, creates no node for a reorder, and adds a range at once', async () => {
    const result = await tab.page.evaluate(() => {
      const cache = new d.SourceCache(
        (x) => x.id,
        Array.from({ length: 500 }, (_, id) => ({ id, v: id })),
      );
      const [order, ul] = [new rx.BehaviorSubject((a, b) => a.v - b.v), mount('ul')];
      let created = 0;
      dom.renderList(ul, cache.connect().pipe(d.sort(order)), {
        create: () => (created++, make('li')),
        update: (li, { v }) => (li.textContent = v),
      });
      const row = ul.children[7];
      const update = mutationsOf(ul, () => cache.addOrUpdate({ id: 7, v: 7.5 }));
      const move = mutationsOf(ul, () => cache.addOrUpdate({ id: 7, v: 400.5 }));
      order.next((a, b) => b.v - a.v);
      const afterReorder = created;
      const range = mutationsOf(ul, () =>
        cache.addOrUpdateMany(Array.from({ length: 100 }, (_, i) => ({ id: 500 + i, v: 10.1 + i / 1000 }))),
      );
      return {
        update: update.map(({ target }) => target === row),
        move: move.every(({ target, addedNodes, removedNodes }) =>
          [target, ...addedNodes, ...removedNodes].includes(row),
        ),
        afterReorder,
        range: range.map(({ addedNodes }) => addedNodes.length),
      };
    });
    expect(result).toEqual({ update: [true], move: true, afterReorder: 500, range: [100] });
  });

  it.each(['with', 'without'])(
    'keeps focus, selection and typed text across a move, %s moveBefore',
    async (mode) => {
      await tab.page.evaluate((mode) => {
        if (mode === 'without') delete Element.prototype.moveBefore;
        window.list = new d.ReactiveList(['a', 'b', 'c', 'd']);
        dom.renderList(mount('ul'), list, {
          create: (id) => make('li', { innerHTML: `<input id="${id}"><b>some text</b>` }),
        });
      }, mode);
      await tab.page.locator('#a').pressSequentially('hello');
      const result = await tab.page.evaluate(() => {
        a.setSelectionRange(1, 3);
        const [moved] = mutationsOf(document.body, () => list.move(0, 3))[0].removedNodes;
        const field = [
          moved.contains(a),
          document.activeElement.id,
          a.value,
          a.selectionStart,
          a.selectionEnd,
        ];
        a.blur();
        getSelection().setBaseAndExtent(a.nextSibling.firstChild, 5, a.nextSibling.firstChild, 9);
        list.move(3, 0);
        return [...field, getSelection().toString()];
      });
      expect(result).toEqual([true, 'a', 'hello', 1, 3, 'text']);
    },
  );

  it('renders nested lists, and lets go of a removed row', async () => {
    const result = await tab.page.evaluate(() => {
      const [grid, table] = [new d.Reactive2DList([[1, 2], [3]]), mount('tbody')];
      dom.renderList(table, grid, {
        create(row, scope) {
          const tr = make('tr');
          scope.add(dom.renderList(tr, row, { create: (cell) => make('td', { textContent: cell }) }));
          return tr;
        },
      });
      const [first, firstRow] = [table.firstChild, grid.at(0)];
      grid.edit(() => [
        grid.addRows([[4]]),
        grid.insertIntoRow(2, 0, [5]),
        grid.setCell(1, 0, 6),
        grid.move(0, 2),
      ]);
      const shown = texts(table);
      grid.removeAt(2);
      firstRow.add(7);
      return [shown, first.childNodes.length];
    });
    expect(result).toEqual([['6', '54', '12'], 0]);
  });

  it('leaves the rows as they were when a callback fails, and refuses a string for a node', async () => {
    const result = await tab.page.evaluate(() => {
      const [list, ul, errors] = [new d.SourceList(['a']), mount('ul'), []];
      dom.renderList(ul, list, {
        create: (x) => (x.startsWith('<') ? x : make('li', { textContent: x })),
        onError: ({ name }) => errors.push(name),
      });
      list.editDiff(['b', '<img src=x onerror=alert(1)>']);
      return [texts(ul), errors];
    });
    expect(result).toEqual([['a'], ['TypeError']]);
  });
});
