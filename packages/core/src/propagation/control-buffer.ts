import type { Control } from './operation.js';

export class ControlBuffer<V> implements Control<V> {
  value: V | undefined = undefined;
  private changed = false;

  push(value: V): void {
    this.value = value;
    this.changed = true;
  }

  take(): boolean {
    const { changed } = this;
    this.changed = false;
    return changed;
  }
}
