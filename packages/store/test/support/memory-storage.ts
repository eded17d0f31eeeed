/** The records that all tabs share. Each tab reaches them through `open`, which can fail, freeze or end on its own. */
export class MemoryDisk {
  records = new Map();
  last = 0;
  listeners = new Set();
  /** Is called before each call of any tab takes effect, with that tab's storage. It may throw, to fail the call. */
  onCall = (_storage, _name) => {};

  valuesIn(area) {
    return [...this.records.values()].filter((record) => record.area === area).map(({ value }) => value);
  }

  evict() {
    this.records.clear();
    this.last = 0;
  }

  open(version = 1) {
    const call =
      (name, action) =>
      async (...args) => {
        const copies = structuredClone(args);
        await null;
        if (!storage.isDead) this.onCall(storage, name);
        if (storage.isDead) return new Promise(() => {});
        return structuredClone(action(...copies));
      };
    const storage = {
      version,
      isDead: false,
      list: call('list', (area, after) =>
        [...this.records]
          .filter(([number, record]) => record.area === area && number > after)
          .map(([number]) => number),
      ),
      get: call('get', (numbers) => numbers.map((number) => this.records.get(number)?.value)),
      commit: call('commit', ({ add, remove }) => {
        for (const number of remove) this.records.delete(number);
        return add.map((record) => (this.records.set(++this.last, record), this.last));
      }),
      clear: call('clear', () => this.records.clear()),
      connect: (onMessage) => {
        const listener = (message) => storage.isDead || onMessage(message);
        this.listeners.add(listener);
        const send = (message) => {
          for (const other of storage.isDead ? [] : this.listeners)
            if (other !== listener)
              void Promise.resolve().then(() => this.listeners.has(other) && other(message));
        };
        return { send, close: () => this.listeners.delete(listener) };
      },
    };
    return storage;
  }
}
