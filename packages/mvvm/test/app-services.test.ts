import { SourceList } from 'deltaset';
import * as m from 'deltaset/mvvm';
import { record } from 'deltaset/testing';
import pino from 'pino';
import { Subject, concat, of, throwError } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect } from '../../core/test/support/collect.js';

describe('activation', () => {
  it('is counted, and leaves no subscription behind', () => {
    const [vm, ticks] = [{}, new Subject()];
    const lists = [];
    m.whenActivated(vm, (scope) => {
      lists.push(m.disposeWith(new SourceList(), scope));
      return ticks.subscribe();
    });
    const first = m.activate(vm);
    m.activate(vm);
    first.dispose();
    first.dispose();
    expect([ticks.observed, lists.length]).toEqual([true, 1]);
    m.deactivate(vm);
    m.deactivate(vm);
    expect([ticks.observed, lists[0].isDisposed]).toEqual([false, true]);
    m.activate(vm);
    expect([ticks.observed, lists.length]).toEqual([true, 2]);
  });

  it('runs a late block at once, and stays inactive when a block throws', () => {
    const [vm, ticks] = [{}, new Subject()];
    const active = m.activate(vm);
    m.whenActivated(vm, () => ticks.subscribe());
    expect(ticks.observed).toBe(true);
    active.dispose();
    const broken = m.whenActivated(vm, () => JSON.parse(''));
    expect(() => m.activate(vm)).toThrow(SyntaxError);
    expect(ticks.observed).toBe(false);
    broken.dispose();
    m.activate(vm);
    expect(ticks.observed).toBe(true);
  });
});

describe('routing', () => {
  it('keeps a live stack, and resets in one step', () => {
    const router = new m.RoutingState();
    const [a, b, c] = ['a', 'b/1', 'c'].map((urlPathSegment) => ({ urlPathSegment, hostScreen: { router } }));
    const [current, back, stack] = [
      collect(router.currentViewModel),
      collect(router.canNavigateBack),
      record(router.navigationStack.connect()),
    ];
    [a, b].forEach((vm) => router.navigate(vm));
    expect([router.path, router.navigateBack(), router.navigateBack()]).toEqual(['/a/b%2F1', true, false]);
    expect(() => router.navigateAndReset({})).toThrow(/urlPathSegment/);
    router.navigateAndReset(c);
    expect([current.values, back.values, stack.items]).toEqual([
      [undefined, a, b, a, c],
      [false, true, false],
      [c],
    ]);
  });

  it('finds the view of the nearest class, or names the one without', () => {
    class Page {}
    class Detail extends Page {}
    class Other extends Page {}
    const views = new m.ViewRegistry().register(Detail, () => 'detail').register(Page, () => 'page');
    expect([new Detail(), new Other()].map((vm) => views.createView(vm))).toEqual(['detail', 'page']);
    expect(() => views.createView(new Map())).toThrow('No view is registered for Map');
  });
});

describe('ServiceLocator', () => {
  it('gives constants, fresh values and lazy ones, and can be overridden for a while', () => {
    const [locator, token] = [new m.ServiceLocator(), new m.ServiceToken('n')];
    let made = 0;
    const twice = () => [locator.get(token), locator.get(token)];
    expect(twice).toThrow(/No service .* n$/);
    locator.registerLazy(token, () => ++made);
    const factory = locator.registerFactory(token, () => ++made);
    const constant = locator.registerConstant(token, 0);
    expect(twice()).toEqual([0, 0]);
    constant.dispose();
    expect(twice()).toEqual([1, 2]);
    factory.dispose();
    expect(twice()).toEqual([3, 3]);
  });

  it('names a cycle', () => {
    const [locator, a, b] = [new m.ServiceLocator(), new m.ServiceToken('a'), new m.ServiceToken('b')];
    locator.registerLazy(a, () => locator.get(b));
    locator.registerLazy(b, () => locator.get(a));
    expect(() => locator.get(a)).toThrow('a -> b -> a');
  });
});

describe('logging', () => {
  it('stands on pino', () => {
    const lines = [];
    const logger = m.createLogger(
      pino({ level: 'debug' }, { write: (line) => lines.push(JSON.parse(line)) }),
    );
    logger.debug('below the level');
    collect(
      concat(
        of(7),
        throwError(() => new Error('down')),
      ).pipe(m.log('cars', logger)),
    );
    expect(lines).toMatchObject([
      { level: 30, msg: 'cars: next', value: 7 },
      { level: 50, msg: 'cars: error', err: { message: 'down' } },
    ]);
  });

  it('stands on the console by default', () => {
    const info = vi.spyOn(console, 'info').mockImplementation(() => {});
    of().pipe(m.log('idle')).subscribe();
    expect(info.mock.calls).toEqual([['idle: complete']]);
    info.mockRestore();
  });
});
