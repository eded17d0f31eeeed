import { describe, expect, it } from 'vitest';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

const tab = inBlankPages(
  {},
  `
  import '@angular/compiler';
  import { ScrollingModule } from '@angular/cdk/scrolling';
  import { CdkTableModule } from '@angular/cdk/table';
  import { ChangeDetectionStrategy, Component, provideZonelessChangeDetection, signal } from '@angular/core';
  import { createApplication } from '@angular/platform-browser';
  import { viewportDataSource } from 'deltaset/angular';
  window.show = async (size, template) => {
    window.cache = new d.SourceCache((x) => x.id, Array.from({ length: size }, (_, id) => ({ id, name: 'row ' + id })));
    window.comparer = signal((a, b) => a.id - b.id);
    const settings = { template, imports: [ScrollingModule, CdkTableModule], changeDetection: ChangeDetectionStrategy.OnPush };
    const Screen = Component(settings)(class {
      rows = viewportDataSource(cache, { comparer });
      byId = (_, row) => row.id;
    });
    window.app = await createApplication({ providers: [provideZonelessChangeDetection()] });
    app.bootstrap(Screen, mount('div'));
  };`,
);
const run = (action) => tab.page.evaluate(action);
const soon = (action) => expect.poll(() => run(action), { timeout: 10_000 });

describe('viewportDataSource, zoneless and OnPush', () => {
  it('follows the range of a virtual scroll viewport, edits and a new order', async () => {
    const top = () => document.elementFromPoint(40, 18).textContent;
    await run(() =>
      show(
        200_000,
        `<cdk-virtual-scroll-viewport itemSize="30" style="height: 300px">
          <p *cdkVirtualFor="let row of rows; trackBy: byId" style="height: 30px; margin: 0">{{ row.name }}</p>
        </cdk-virtual-scroll-viewport>`,
      ),
    );
    await soon(top).toBe('row 0');
    await tab.page.mouse.move(100, 100);
    await tab.page.mouse.wheel(0, 30 * 100_000);
    await soon(top).toBe('row 100000');
    await run(() => cache.addOrUpdate({ id: 100_000, name: 'edited' }));
    await soon(top).toBe('edited');
    await run(() => comparer.set((a, b) => b.id - a.id));
    await soon(top).toBe('row 99999');
    expect(await tab.page.locator('p').count()).toBeLessThan(30);
    await run(() => cache.removeWhere(({ id }) => id > 2));
    await soon(() => texts(document.querySelector('p').parentNode).slice(0, 3)).toEqual([
      'row 2',
      'row 1',
      'row 0',
    ]);
    expect(await run(() => (app.destroy(), cache.publisher.observed))).toBe(false);
  });

  it('feeds a table', async () => {
    const cells = () => Array.from(document.querySelectorAll('td'), (cell) => cell.textContent);
    await run(() =>
      show(
        3,
        `<table cdk-table [dataSource]="rows" [trackBy]="byId">
          <ng-container cdkColumnDef="name"><td cdk-cell *cdkCellDef="let row">{{ row.name }}</td></ng-container>
          <tr cdk-row *cdkRowDef="let row; columns: ['name']"></tr>
        </table>`,
      ),
    );
    await soon(cells).toEqual(['row 0', 'row 1', 'row 2']);
    await run(() => cache.addOrUpdate({ id: 1, name: 'edited' }));
    await soon(cells).toEqual(['row 0', 'edited', 'row 2']);
    await run(() => cache.edit(() => [cache.remove(0), cache.addOrUpdate({ id: 5, name: 'new' })]));
    await soon(cells).toEqual(['edited', 'row 2', 'new']);
  });
});
