import { BehaviorSubject, type Observable, distinctUntilChanged, map } from 'rxjs';

/**
 * A stream of what `read` gives now and after each `update`, if different. It reads afresh for each subscriber,
 * so that none is left with an old value when an earlier one changes the state again.
 */
export class State {
  private readonly updates = new BehaviorSubject<void>(undefined);

  select<V>(read: () => V, equals?: (a: V, b: V) => boolean): Observable<V> {
    return this.updates.pipe(map(read), distinctUntilChanged(equals));
  }

  update(): void {
    this.updates.next();
  }

  complete(): void {
    this.updates.complete();
  }
}

export function sameElements(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((value, i) => Object.is(value, b[i]));
}
