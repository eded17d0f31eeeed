import type { Observable } from 'rxjs';
import { type ShallowRef, onScopeDispose, shallowRef, triggerRef } from 'vue';

/** A stream's latest value, for as long as the component lives. */
export function useStream<V>(stream: Observable<V>): ShallowRef<V | undefined> {
  const latest = shallowRef<V>();
  const subscription = stream.subscribe((value) => {
    latest.value = value;
    triggerRef(latest); // It may be the same object, changed in place.
  });
  onScopeDispose(() => subscription.unsubscribe());
  return latest;
}
