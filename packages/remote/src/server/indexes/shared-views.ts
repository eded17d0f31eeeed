import type { SnapshotRules } from '../../wire/snapshots.js';
import type { IndexRequest } from './index-request.js';
import type { SharedView } from './shared-view.js';

/** The running views of a server's indexes, filed by their requests, so that a further client can join one. */
export class SharedViews {
  private readonly byHash = new Map<string, SharedView[]>();

  find(request: IndexRequest, maxSize: number, rules: SnapshotRules): SharedView | undefined {
    const fits = (view: SharedView): boolean =>
      !view.ending &&
      view.maxSize === maxSize &&
      view.rules.readsTypes === rules.readsTypes &&
      view.request.equals(request);
    return request.hash === undefined ? undefined : this.byHash.get(request.hash)?.find(fits);
  }

  file(view: SharedView): void {
    const { hash } = view.request;
    if (hash !== undefined) this.byHash.set(hash, [...(this.byHash.get(hash) ?? []), view]);
  }

  unfile(view: SharedView): void {
    const { hash } = view.request;
    if (hash === undefined) return;
    const others = this.byHash.get(hash)?.filter((each) => each !== view) ?? [];
    if (others.length > 0) this.byHash.set(hash, others);
    else this.byHash.delete(hash);
  }
}
