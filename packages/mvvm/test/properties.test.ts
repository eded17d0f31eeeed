import { SourceCache, and, autoRefresh, filter, sortBy, transaction } from 'deltaset';
import * as m from 'deltaset/mvvm';
import { record } from 'deltaset/testing';
import { BehaviorSubject, Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { areCollected, collect } from '../../core/test/support/collect.js';

class Decorated extends m.ReactiveObject {
  @m.reactive accessor name = 'a';
  @m.reactive accessor age = NaN;
}

class Plain extends m.ReactiveObject {
  age = NaN;
  #name = 'a';

  constructor() {
    super();
    m.makeReactive(this, 'age');
  }

  get name() {
    return this.#name;
  }

  set name(value) {
    this.raiseAndSetIfChanged('name', value, () => (this.#name = value));
  }
}

describe.each([
  ['with decorators', () => new Decorated()],
  ['without decorators', () => new Plain()],
  ['from plain values', () => m.reactiveObject({ name: 'a', age: NaN })],
])('an object made %s', (_, create) => {
  it('notifies before and after a real change only', () => {
    const vm = create();
    const log = [];
    vm.propertyChanging.subscribe(({ name }) => log.push(`changing ${name} ${vm.name}`));
    vm.propertyChanged.subscribe(({ name, previous, value }) =>
      log.push(`changed ${name} ${previous} ${value} ${vm.name}`),
    );
    Object.assign(vm, { age: NaN, name: 'b' }, { name: 'b' });
    expect([log, create().name]).toEqual([['changing name a', 'changed name a b b'], 'a']);
  });

  it('delays notifications, and then gives no mixed tuple', () => {
    const vm = create();
    const [changes, tuples] = [collect(vm.propertyChanged), collect(m.whenAnyValue(vm, 'name', 'age'))];
    const [outer, inner] = [vm.delayChangeNotifications(), vm.delayChangeNotifications()];
    Object.assign(vm, { name: 'b', age: 1 }, { name: 'c' });
    inner.dispose();
    inner.dispose();
    expect(changes.values).toEqual([]);
    outer.dispose();
    expect(changes.values).toEqual([
      { name: 'name', previous: 'a', value: 'c' },
      { name: 'age', previous: NaN, value: 1 },
    ]);
    expect(tuples.values).toEqual([
      ['a', NaN],
      ['c', 1],
    ]);
  });
});

describe('a collection view', () => {
  it('gets one changeset for a set through a diamond, and for a transaction of sets', () => {
    const rows = [1, 2, 3].map((id) => m.reactiveObject({ id, v: id }));
    const form = m.reactiveObject({ limit: 9 });
    const live = new SourceCache((row) => row.id, rows).connect().pipe(autoRefresh('v'));
    const below = filter(m.whenAnyValue(form, 'limit', (limit) => (row) => row.v < limit));
    const recording = record(and(live.pipe(below), live).pipe(sortBy((row) => row.v)));
    rows[0].v = 8;
    transaction(() => {
      rows[1].v = 7;
      rows[2].v = 20;
      form.limit = 8;
    });
    expect([recording.items.map(({ id }) => id), recording.changeSets.length]).toEqual([[2], 3]);
  });
});

describe('reactiveObject', () => {
  it('keeps getters, turns into JSON, and refuses a taken name', () => {
    const vm = m.reactiveObject({
      n: 1,
      get double() {
        return this.n * 2;
      },
    });
    const doubles = collect(m.whenAnyValue(vm, 'double'));
    vm.n = 2;
    vm.raisePropertyChanged('double');
    expect([JSON.stringify(vm), doubles.values]).toEqual(['{"n":2,"double":4}', [2, 4]]);
    expect(() => m.reactiveObject({ propertyChanged: 1 })).toThrow(/rename/);
  });
});

describe('whenAnyValue', () => {
  it('follows a parent that becomes null and then another, and lets the old one go', async () => {
    const session = m.reactiveObject({ user: m.reactiveObject({ name: 'Ada' }) });
    const names = collect(m.whenAnyValue(session, 'user.name'));
    const signOut = ({ user }) => {
      user.name = 'Ada L';
      session.user = null;
      user.name = 'unheard';
      return new WeakRef(user);
    };
    const old = signOut(session);
    session.user = m.reactiveObject({ name: 'Grace' });
    session.user = { name: 'Grace' };
    expect([names.values, await areCollected([old])]).toEqual([['Ada', 'Ada L', undefined, 'Grace'], true]);
  });

  it('ends on the latest value when a subscriber sets the property', () => {
    const vm = m.reactiveObject({ user: m.reactiveObject({ n: 0 }) });
    m.whenAnyValue(vm, 'user.n').subscribe((n) => n % 2 === 0 && vm.user.n++);
    const values = collect(m.whenAnyValue(vm, 'user.n', (n) => n * 10));
    vm.user = m.reactiveObject({ n: 4 });
    expect(values.values).toEqual([10, 50]);
  });

  it('refuses an object that cannot notify, and no names', () => {
    expect(() => m.whenAnyValue({ a: 1 }, 'a')).toThrow(/ReactiveObject/);
    expect(() => m.whenAnyValue(new Plain())).toThrow(/property names/);
  });
});

describe('whenAnyObservable', () => {
  it('follows each property to its latest Observable', () => {
    const [first, second] = [new Subject(), new Subject()];
    const vm = m.reactiveObject({ a: first, b: null });
    const result = collect(m.whenAnyObservable(vm, 'a', 'b'));
    first.next(1);
    Object.assign(vm, { a: undefined, b: second });
    first.next(2);
    second.next(3);
    expect(result.values).toEqual([1, 3]);
  });
});

describe('toProperty', () => {
  it('is right at once, notifies, is read-only, and reports an error', () => {
    const stream = new BehaviorSubject(1);
    class Page extends m.ReactiveObject {
      @m.observableAsProperty accessor count = 0;
    }
    const page = new Page();
    expect(() => (page.count = 5)).toThrow(/read-only/);
    const counts = collect(m.whenAnyValue(page, 'count'));
    m.toProperty(page, 'count', stream);
    expect(page.count).toBe(1);
    expect(() => (page.count = 5)).toThrow(/read-only/);
    const handler = vi.fn();
    using _registration = m.setDefaultExceptionHandler(handler);
    stream.next(2);
    stream.error('lost');
    expect([counts.values, handler.mock.calls]).toEqual([[0, 1, 2], [['lost']]]);
  });
});

describe('validation', () => {
  it('keeps messages by property, across properties, and never shows a mixed verdict', () => {
    const form = m.reactiveObject({ low: -1, high: 5 });
    m.validationRule(
      form,
      'low',
      (low) => low >= 0,
      (low) => `${low} is negative`,
    );
    const rule = m.validationRule(form, ['low', 'high'], ([low, high]) => low < high, 'Out of order');
    const validation = m.validationOf(form);
    const [valid, low, high] = [
      validation.isValid,
      validation.messages('low'),
      validation.messages('high'),
    ].map(collect);
    form.low = 9;
    expect(valid.values).toEqual([false]);
    rule.dispose();
    expect([valid.values, low.values, high.values]).toEqual([
      [false, true],
      [['-1 is negative'], ['Out of order'], []],
      [[], ['Out of order'], []],
    ]);
  });

  it('is invalid while a check is out, drops a stale result, and survives a failing check', async () => {
    const form = m.reactiveObject({ name: 'a' });
    const checks = [];
    m.validationRule(
      form,
      'name',
      (_, signal) => new Promise((resolve, reject) => checks.push({ signal, resolve, reject })),
      'Taken',
    );
    const [valid, pending] = [collect(m.validationOf(form).isValid), collect(m.validationOf(form).isPending)];
    const handler = vi.fn();
    using _registration = m.setDefaultExceptionHandler(handler);
    form.name = 'b';
    checks[0].resolve(true);
    checks[1].reject('offline');
    await vi.waitFor(() => expect(handler).toHaveBeenCalledWith('offline'));
    expect([valid.values, checks[0].signal.aborted, collect(m.validationOf(form).messages()).values]).toEqual(
      [[false], true, [['Taken']]],
    );
    form.name = 'c';
    checks[2].resolve(true);
    await vi.waitFor(() =>
      expect([valid.values, pending.values]).toEqual([
        [false, true],
        [true, false, true, false],
      ]),
    );
  });
});
