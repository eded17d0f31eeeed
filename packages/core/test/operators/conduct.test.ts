import { ChangeSetError, SourceCache, SourceList, filter } from 'deltaset';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { areCollected, collect } from '../support/collect.js';
import { specimens } from '../support/specimens.js';

const kinds = {
  list: () => {
    const source = new SourceList();
    return { source, add: (item) => source.add(item) };
  },
  cache: () => {
    const source = new SourceCache((x) => x.id);
    return { source, add: (item) => source.addOrUpdate(item) };
  },
};

const cases = Object.entries(specimens).flatMap(([name, specimen]) =>
  Object.keys(kinds)
    .filter((kind) => (specimen.only ?? kind) === kind)
    .map((kind) => [name, kind, specimen]),
);

/** What every operator owes to laws 2, 6 and 10. */
describe.each(cases)('%s on a %s', (_, kind, specimen) => {
  const run = (stream, hook = () => {}) => collect(specimen.apply(stream, hook));
  const addTwo = (add) => [1, 2].forEach((id) => add({ id }));

  it('starts at once on an empty source, and completes with it', () => {
    const { source } = kinds[kind]();
    const result = run(source.connect());
    expect(result.values).toHaveLength(specimen.silentAtFirst ? 0 : 1);
    source.dispose();
    expect([result.completed, result.error]).toEqual([true, undefined]);
  });

  it('passes an error on', () => {
    const failures = new rx.Subject();
    const result = run(rx.merge(kinds[kind]().source.connect(), failures));
    failures.error('lost');
    expect(result.error).toBe('lost');
  });

  if (specimen.apply.length > 1) {
    it('errors alone when its callback throws', () => {
      const { source, add } = kinds[kind]();
      const result = run(source.connect(), () => {
        throw new Error('boom');
      });
      const other = collect(source.countChanged);
      addTwo(add);
      source.refreshAll();
      source.clear();
      expect([result.error?.message, other.values]).toEqual(['boom', [0, 1, 2, 0]]);
    });

    it('lets go of its callback when unsubscribed, while the source serves others', async () => {
      const { source, add } = kinds[kind]();
      const other = collect(source.connect().pipe(filter(() => true)));
      const runWeakly = () => {
        const hook = () => {};
        const result = run(source.connect(), hook);
        addTwo(add);
        result.unsubscribe();
        return new WeakRef(hook);
      };
      const hook = runWeakly();
      add({ id: 3 });
      expect([await areCollected([hook]), other.values.length]).toEqual([true, 4]);
    });
  }

  it('lets go of items when they are removed, and of everything when unsubscribed', async () => {
    const { source, add } = kinds[kind]();
    let upstream = 0;
    const result = run(
      source.connect().pipe(rx.tap({ subscribe: () => upstream++, finalize: () => upstream-- })),
    );
    const addWeakly = (from) =>
      Array.from({ length: 3 }, (_, i) => {
        const item = { id: from + i };
        add(item);
        return new WeakRef(item);
      });
    const removed = addWeakly(0);
    source.clear();
    result.values.length = 0;
    expect(await areCollected(removed)).toBe(true);
    const held = addWeakly(10);
    result.unsubscribe();
    source.clear();
    result.values.length = 0;
    expect([await areCollected(held), upstream, result.error]).toEqual([true, 0, undefined]);
  });

  const misuses = {
    mergeChanges: (stream) => rx.merge(stream, stream),
    shareChanges: (stream) => rx.merge(stream.pipe(rx.skip(1))),
    batch: (stream) => stream.pipe(rx.filter((_, i) => i !== 1)),
  };
  it.each(Object.keys(misuses).filter((cure) => cure !== specimen.forgives))(
    'names %s as the cure for a misuse',
    (cure) => {
      const { source, add } = kinds[kind]();
      const result = run(misuses[cure](source.connect()));
      addTwo(add);
      source.clear();
      expect(result.error).toBeInstanceOf(ChangeSetError);
      expect(result.error.message).toContain(cure);
    },
  );
});
