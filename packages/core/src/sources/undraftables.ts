import { isDraftable } from 'immer';
import { substitute, valuesIn } from './substitute.js';

/** An instance may lead to a whole application. Past this many objects behind instances, it counts as changed. */
const MOST_BEHIND = 1000;

/** What an item holds that Immer hands to a recipe as it is, and the state of that beforehand. */
export class Undraftables {
  /** Whether a null stands anywhere below the item's own fields. */
  holdsDeepNull = false;
  private readonly plain: Set<object>;
  private readonly times = new Map<Date, number>();
  /** Instances, and what lies behind them, each with its values. */
  private readonly states = new Map<object, unknown[]>();
  private isKnowable = true;

  constructor(item: object) {
    const plain = (this.plain = new Set([item]));
    for (const holder of plain) {
      for (const value of valuesIn(holder)) {
        this.holdsDeepNull ||= value === null && holder !== item;
        if (typeof value !== 'object' || value === null) continue;
        if (value instanceof Date) this.times.set(value, value.getTime());
        else if (isDraftable(value)) plain.add(value);
        else this.states.set(value, []);
      }
    }
    const most = this.states.size + MOST_BEHIND;
    for (const holder of this.states.keys()) {
      const state = ArrayBuffer.isView(holder) ? [] : stateOf(holder);
      if (this.states.size > most || (!isDraftable(holder) && mayHideState(holder, state)))
        this.isKnowable = false;
      if (!this.isKnowable) break;
      this.states.set(holder, state);
      for (const value of state)
        if (typeof value === 'object' && value && !this.states.has(value)) this.states.set(value, []);
    }
  }

  /** Whether an instance may have been changed in place. */
  get mayHaveChanged(): boolean {
    if (!this.isKnowable) return true;
    return [...this.states].some(([holder, before]) => {
      const after = stateOf(holder);
      return after.length !== before.length || after.some((value, i) => !Object.is(value, before[i]));
    });
  }

  holds(object: object): boolean {
    return this.plain.has(object) || this.states.has(object) || this.times.has(object as Date);
  }

  /** Puts each Date that was changed back, and gives the result a new one in its place. */
  restoreDates<T>(result: T): T {
    const changed = new Map<object, Date>();
    this.times.forEach((time, date) => {
      if (Object.is(time, date.getTime())) return;
      changed.set(date, new Date(date));
      date.setTime(time);
    });
    return changed.size > 0 ? substitute(result, (object) => changed.get(object) ?? object) : result;
  }
}

function stateOf(holder: object): unknown[] {
  return holder instanceof Date ? [holder.getTime()] : valuesIn(holder);
}

/** An instance that shows no values, has getters or has private fields may change without showing it. */
function mayHideState(instance: object, state: unknown[]): boolean {
  const prototype: object = Object.getPrototypeOf(instance);
  if (instance instanceof Date) return false;
  return (
    state.length === 0 ||
    Object.values(Object.getOwnPropertyDescriptors(prototype)).some(({ get }) => get) ||
    /\.#\w/.test(String(prototype.constructor))
  );
}
