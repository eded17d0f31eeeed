import type { Client, FieldDef } from 'pg';
import type { Part } from '../catalog/plan.js';
import { noteSource } from './same-value.js';

export type Row = Record<string, unknown>;

/** A row as the server writes it, by column. Undefined stands for a value that was not sent. */
export type Texts = (string | null | undefined)[];

/** An insert has no `before`, and a delete no `after`. A TRUNCATE has neither. */
export interface Change {
  readonly reader: RowReader;
  readonly before: Texts | undefined;
  readonly after: Texts | undefined;
}

/** Makes the rows of one part, from a snapshot and from the stream alike, with the parsers that `select *` would use. */
export class RowReader {
  readonly names: string[];
  /** The columns that the stream leaves out. */
  readonly generated: number[];
  /** The columns of the replica identity. Under REPLICA IDENTITY FULL, these are all columns that are sent. */
  readonly identity: number[];
  private readonly blank: Row;
  private parsers: ((text: string) => unknown)[] = [];

  constructor(
    readonly part: Part,
    /** A prefix that keeps this part's identities apart from those of the table's other parts. */
    private readonly prefix: string,
  ) {
    const { columns, identity } = part;
    const where = (test: (column: Part['columns'][number]) => boolean): number[] =>
      columns.flatMap((column, i) => (test(column) ? [i] : []));
    this.names = columns.map(({ name }) => name);
    this.blank = Object.fromEntries(this.names.map((name) => [name, null]));
    this.generated = where(({ generated }) => generated !== null);
    this.identity = where(({ name, generated }) =>
      identity === 'full' ? !generated : identity.includes(name),
    );
  }

  /**
   * Takes the column types from a query result, which names a domain's base type. The catalog and the stream name the
   * domain.
   */
  useTypesOf(fields: FieldDef[], client: Client): void {
    const types = new Map(fields.map(({ name, dataTypeID }) => [name, dataTypeID]));
    this.parsers = this.names.map((name) => client.getTypeParser(types.get(name)!, 'text'));
  }

  /** Parses a row. Values that the stream did not send are taken from `base`. */
  rowOf(texts: Texts, base?: Row): Row {
    const { names, parsers } = this;
    const row = { ...this.blank };
    for (let i = 0; i < names.length; i++) {
      const text = texts[i];
      if (text === null) continue;
      const value = (row[names[i]] = text === undefined ? base?.[names[i]] : parsers[i](text));
      if (typeof value === 'object' && value !== null && text !== undefined) noteSource(value, text);
    }
    return row;
  }

  idOf(texts: Texts): string {
    const { identity, prefix } = this;
    return (
      prefix +
      (identity.length === 1 && this.part.identity !== 'full'
        ? texts[identity[0]]
        : JSON.stringify(identity.map((i) => texts[i])))
    );
  }

  /** The key that most tables use: the value of the identity's first column. */
  usualKeyOf(texts: Texts): unknown {
    const [column] = this.identity;
    return this.parsers[column](texts[column]!);
  }
}
