import { SourceCache, ascending, count, filter, sum, virtualize } from 'deltaset';
import { distinctUntilChanged, map, tap } from 'rxjs';

/** A source and the views that most tests serve. `running` counts the pipelines of `window`. */
export function shop(size = 10) {
  const goods = new SourceCache(
    (good) => good.id,
    Array.from({ length: size }, (_, id) => ({ id, name: `good ${id}`, price: id })),
  );
  const state = { running: 0, opened: 0 };
  const views = {
    all: () => goods.connect(),
    count: () => goods.connect().pipe(count()),
    total: () => goods.connect().pipe(sum((good) => good.price)),
    window: (args) =>
      goods.connect().pipe(
        filter(
          args.pipe(
            map(({ search = '' }) => search),
            distinctUntilChanged(),
            map((search) => (good) => good.name.includes(search)),
          ),
        ),
        virtualize(
          args.pipe(map(({ offset = 0, size = 3 }) => ({ offset, size }))),
          ascending((good) => good.price),
        ),
        tap({ subscribe: () => (state.running++, state.opened++), finalize: () => state.running-- }),
      ),
    reprice: (args) => args.pipe(map(({ id, price }) => goods.addOrUpdate({ ...goods.get(id), price }))),
  };
  return { goods, views, state };
}

export const ids = (recording) => recording.items.map(({ id }) => id);
