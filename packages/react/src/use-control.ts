import { transaction } from 'deltaset';
import { type DependencyList, useState } from 'react';
import { BehaviorSubject, type Observable } from 'rxjs';
import { sameItems } from './run.js';
import { useBeforePaint } from './use-before-paint.js';
import { checkDeps } from './use-stream.js';

/**
 * A value from this render as a control: one Observable for the component's life, which has its value at once. A new
 * value reaches the pipelines that use it, without rebuilding them, before the browser paints.
 *
 * Cost: that of a new value to those pipelines.
 * @param deps When the value counts as new. By default the value itself; pass them for a function made during render.
 * @example
 * const search = useControl((flight: Flight) => flight.origin.startsWith(text), [text]);
 * const rows = useItems(flights.connect().pipe(filter(search)), []);
 */
export function useControl<V>(value: V, deps: DependencyList = [value]): Observable<V> {
  checkDeps('useControl', deps);
  const [control] = useState(() => {
    const values = new BehaviorSubject(value);
    return { values, stream: values.asObservable(), deps };
  });
  useBeforePaint(() => {
    if (sameItems(control.deps, deps)) return;
    control.deps = deps;
    transaction(() => control.values.next(value));
  });
  return control.stream;
}
