/** A server of orders and lines with a history, which gives keys and runs each write once. `rev` grows with every change. */
export class ModelServer {
  tables = { orders: new Map(), lines: new Map() };
  rev = 0;
  /** Each change, as `{ rev, table, key }`; each accepted write's id, with its changes; and the outcome of each id. */
  history = [];
  applied = [];
  outcomes = new Map();
  nextKey = 100;
  onPush = () => {};

  put(table, key, row) {
    this.history.push({ rev: ++this.rev, table, key });
    if (row) this.tables[table].set(key, { ...row, id: key, rev: this.rev });
    else this.tables[table].delete(key);
  }

  newsOf(changes) {
    const news = {};
    for (const [table, rows] of Object.entries(this.tables)) {
      const keys = [...new Set(changes.filter((each) => each.table === table).map(({ key }) => key))];
      if (keys.length > 0)
        news[table] = {
          changed: keys.flatMap((key) => rows.get(key) ?? []),
          removed: keys.filter((key) => !rows.has(key)),
        };
    }
    return news;
  }

  load(table, { cursor = -Infinity, since }, pageSize = 3) {
    const checkpoint = this.rev;
    if (since !== undefined)
      return { changed: [], ...this.newsOf(this.history.slice(since))[table], checkpoint };
    const rest = [...this.tables[table].values()].filter(({ id }) => id > cursor).sort((a, b) => a.id - b.id);
    const rows = rest.slice(0, pageSize);
    return { rows, next: rest.length > pageSize ? rows.at(-1).id : undefined, checkpoint };
  }

  /** Returns the answer, or an Error. */
  save(changes, id, refuses = false) {
    if (!this.outcomes.has(id)) this.outcomes.set(id, refuses ? new Error('refused') : this.run(changes, id));
    return this.outcomes.get(id);
  }

  run(changes, id) {
    const given = new Map(
      changes.filter(({ type }) => type === 'add').map(({ key }) => [key, this.nextKey++]),
    );
    const real = (key) => given.get(key) ?? key;
    if (changes.some(({ key, item }) => real(key) < 0 || real(item?.orderId) < 0))
      throw new RangeError(`A temporary key was sent: ${JSON.stringify(changes)}`);
    if (
      changes.some(
        ({ type, table, key }) => type === 'update' && !given.has(key) && !this.tables[table].has(key),
      )
    )
      return new Error('refused');
    const before = this.rev;
    for (const { table, type, key, item, fields } of changes) {
      const row = type === 'update' ? { ...this.tables[table].get(real(key)), ...fields } : item;
      this.put(table, real(key), row?.orderId ? { ...row, orderId: real(row.orderId) } : row);
    }
    this.applied.push({ id, changes: changes.map((change) => ({ ...change, key: real(change.key) })) });
    this.onPush(this.newsOf(this.history.slice(before)));
    const answer = this.newsOf(this.history.slice(before));
    for (const { table, type, key } of changes)
      if (type === 'add') (answer[table].keys ??= []).push([key, real(key)]);
    return answer;
  }
}
