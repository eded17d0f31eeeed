import { type CacheChangeSet, type KeyCount, shareChanges, watch } from 'deltaset';
import type { Observable } from 'rxjs';
import { TAGS } from '../data/flight-index.js';
import { element, formatCount, setText } from '../page/element.js';

/** A chip for each tag, which switches it on and off, and says how many flights of the search have it. */
export function showTagChips(
  container: HTMLElement,
  model: { tags: readonly string[] },
  counts: Observable<CacheChangeSet<KeyCount<string>, string>>,
): void {
  const shared = counts.pipe(shareChanges());
  for (const tag of TAGS) {
    const [box, count] = [
      element('input', { type: 'checkbox', checked: model.tags.includes(tag) }),
      element('small'),
    ];
    box.onchange = () =>
      (model.tags = TAGS.filter((each) => (each === tag ? box.checked : model.tags.includes(each))));
    shared.pipe(watch(tag)).subscribe({
      next: (facet) => setText(count, formatCount(facet?.count ?? 0)),
      error: () => setText(count, '?'),
    });
    container.append(element('label', { className: 'chip' }, box, tag, count));
  }
}
