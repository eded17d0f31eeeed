import { type Client, type FieldDef, escapeIdentifier as quote } from 'pg';
import { AS_TEXT } from './catalog.js';
import type { Part } from './plan.js';

export type Row = Record<string, unknown>;

/** A row as the server writes it, by column. Undefined stands for a value that was not sent. */
export type Texts = (string | null | undefined)[];

/** Makes the rows of one part, from a snapshot and from the stream alike, with the parsers that `select *` would use. */
export class RowReader {
  readonly names: string[];
  /** The columns that the stream leaves out, and those from which they may be computed. */
  readonly generated: number[];
  readonly inputs: number[];
  /** The columns that name a row in a change: all that are sent, if the identity is full. */
  readonly identity: number[];
  private readonly blank: Row;
  private parsers: ((text: string) => unknown)[] = [];

  constructor(
    readonly part: Part,
    /** Sets its identities apart from those of the table's other parts. */
    private readonly prefix: string,
  ) {
    const { columns, identity } = part;
    const where = (test: (column: Part['columns'][number]) => boolean): number[] =>
      columns.flatMap((column, i) => (test(column) ? [i] : []));
    this.names = columns.map(({ name }) => name);
    this.blank = Object.fromEntries(this.names.map((name) => [name, null]));
    this.generated = where(({ generatedAs }) => generatedAs !== null);
    const isMentioned = (name: string): boolean =>
      columns.some(({ generatedAs }) => generatedAs?.includes(name.replaceAll('"', '""')));
    this.inputs = where(({ name, generatedAs }) => generatedAs === null && isMentioned(name));
    this.identity = where(({ name, generatedAs }) =>
      identity === 'full' ? generatedAs === null : identity.includes(name),
    );
  }

  get select(): string {
    const { name, kind, rowFilter } = this.part.relation;
    return `select ${this.names.map(quote).join()} from ${kind === 'p' ? '' : 'only'} ${name} where ${rowFilter ?? true}`;
  }

  /** A result names a domain's base type, which the catalog and the stream do not. */
  useTypesOf(fields: FieldDef[], client: Client): void {
    this.parsers = fields.map(({ dataTypeID }) => client.getTypeParser(dataTypeID, 'text'));
  }

  /** What was not sent is taken from `base`. */
  rowOf(texts: Texts, base?: Row): Row {
    const { names, parsers } = this;
    const row = { ...this.blank };
    for (let i = 0; i < names.length; i++) {
      const text = texts[i];
      if (text !== null) row[names[i]] = text === undefined ? base?.[names[i]] : parsers[i](text);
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

  /** Has the server compute the generated columns. Their expressions are immutable, so it does not matter when. */
  async generate(client: Client, rows: Texts[]): Promise<void> {
    const { columns } = this.part;
    const inputs = this.inputs.map((column, i) => {
      const { name, type, collation } = columns[column];
      return `(texts->>${i})::${type} ${collation ? `collate ${collation}` : ''} as ${quote(name)}`;
    });
    const outputs = this.generated.map((i) => `(${columns[i].generatedAs})::${columns[i].type}`);
    const { rows: results } = await client.query<Texts>({
      ...AS_TEXT,
      text: `select outputs.* from jsonb_array_elements($1) with ordinality as given (texts, position),
        lateral (select ${outputs.join()} from (select ${inputs.join()}) inputs) outputs order by given.position`,
      values: [JSON.stringify(rows.map((texts) => this.inputs.map((i) => texts[i])))],
    });
    rows.forEach((texts, row) => this.generated.forEach((column, i) => (texts[column] = results[row][i])));
  }
}
