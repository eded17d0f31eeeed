import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

const SETUP = `
  import '@angular/compiler';
  import { ScrollingModule } from '@angular/cdk/scrolling';
  import { CdkTableModule } from '@angular/cdk/table';
  import { ChangeDetectionStrategy, Component, provideZonelessChangeDetection, signal } from '@angular/core';
  import { createApplication } from '@angular/platform-browser';
  import { VERSION } from '@angular/cdk';
  import { viewportDataSource } from 'deltaset/angular';
  window.version = VERSION.major;
  window.show = async (size, template) => {
    window.cache = new d.SourceCache((x) => x.id, Array.from({ length: size }, (_, id) => ({ id, name: 'row ' + id })));
    window.comparer = signal((a, b) => a.id - b.id);
    const settings = { template, imports: [ScrollingModule, CdkTableModule], changeDetection: ChangeDetectionStrategy.OnPush };
    const Screen = Component(settings)(class {
      rows = viewportDataSource(cache, { comparer });
      others = viewportDataSource(cache, { comparer: (a, b) => b.id - a.id });
      isOther = (window.isOther = signal(false));
      byId = (_, row) => row.id;
    });
    window.app = await createApplication({ providers: [provideZonelessChangeDetection()] });
    app.bootstrap(Screen, mount('div'));
  };`;

const modules = `${import.meta.dirname}/../../../angular-21/node_modules/@angular`;
const ANGULAR_21 = Object.fromEntries(
  [
    'cdk',
    'cdk/scrolling',
    'cdk/table',
    'compiler',
    'core',
    'core/rxjs-interop',
    'core/primitives/di',
    'core/primitives/signals',
    'common',
    'common/http',
    'platform-browser',
    'cdk/bidi',
    'cdk/platform',
    'cdk/collections',
  ].map((name) => [`@angular/${name}`, createRequire(modules).resolve(`@angular/${name}`)]),
);

describe.each(['20', '21'])('viewportDataSource on Angular %s, zoneless and OnPush', (version) => {
  const tab = inBlankPages({}, SETUP, version === '21' ? ANGULAR_21 : {});
  const run = (action) => tab.page.evaluate(action);
  const soon = (action) => expect.poll(() => run(action), { timeout: 10_000 });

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

  it('can be switched for another in the middle of the rows', async () => {
    const top = () => document.elementFromPoint(40, 18).textContent;
    await run(() =>
      show(
        1000,
        `<cdk-virtual-scroll-viewport itemSize="30" style="height: 300px">
          <p *cdkVirtualFor="let row of isOther() ? others : rows; trackBy: byId" style="height: 30px; margin: 0">{{ row.name }}</p>
        </cdk-virtual-scroll-viewport>`,
      ),
    );
    await soon(top).toBe('row 0');
    await run(() => void (document.querySelector('cdk-virtual-scroll-viewport').scrollTop = 3000));
    await soon(top).toBe('row 100');
    await run(() => isOther.set(true));
    await soon(top).toBe('row 899');
    expect(await run(() => window.version)).toBe(version);
  });

  it.runIf(version === '21')('feeds a virtual table that tracks its rows', async () => {
    const top = () => document.elementFromPoint(20, 18).textContent;
    await run(() =>
      show(
        100_000,
        `<cdk-virtual-scroll-viewport itemSize="30" style="height: 300px">
          <table cdk-table [dataSource]="rows" [trackBy]="byId" style="border-spacing: 0; width: 100%">
            <ng-container cdkColumnDef="name"><td cdk-cell *cdkCellDef="let row">{{ row.name }}</td></ng-container>
            <tr cdk-row *cdkRowDef="let row; columns: ['name']" style="height: 30px"></tr>
          </table>
        </cdk-virtual-scroll-viewport>`,
      ),
    );
    await soon(top).toBe('row 0');
    for (const row of [50_000, 50_020, 10]) {
      await tab.page.evaluate(
        (top) => void (document.querySelector('cdk-virtual-scroll-viewport').scrollTop = top),
        30 * row,
      );
      await soon(top).toBe(`row ${row}`);
    }
    await run(() => cache.remove(0));
    await soon(top).toBe('row 11');
  });
});
