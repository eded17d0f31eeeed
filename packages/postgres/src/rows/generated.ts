import { escapeIdentifier as quote } from 'pg';
import type { Column } from '../catalog/catalog.js';
import { Drift, SetUpError } from '../failures.js';
import type { PgConnection } from '../server/pg-connection.js';
import type { TimeSlicer } from '../time-slicer.js';
import type { Change, RowReader, Texts } from './row-reader.js';

const ROWS_A_QUERY = 1000;

interface Formula {
  readonly column: number;
  readonly inputs: number[];
  /** Whether the stored value may have been computed by a function that has since been replaced. */
  readonly mayBeOld: boolean;
}

/**
 * A row whose generated values are yet to be computed. `kept` is what is remembered of it, and `previous` is the same
 * for its earlier state.
 */
interface Job {
  readonly after: Texts;
  readonly kept: Texts;
  readonly previous: Texts | undefined;
}

/** The generated columns of one part. The stream leaves them out, so the feed has the server compute them again. */
export class Generated {
  private readonly formulas: Formula[];
  private readonly inputs: number[];
  /**
   * By replica identity, each row's inputs and generated values. They are needed because an update omits large values
   * that it leaves unchanged.
   */
  private readonly known = new Map<string, Texts>();
  private jobs: Job[] = [];
  private readonly sql: string;

  /** @param expressions As SQL, by the column's number. */
  constructor(
    private readonly reader: RowReader,
    expressions: Map<number, string>,
  ) {
    const { columns } = reader.part;
    this.formulas = reader.generated.map((column) => {
      const { inputs, isStored, isBuiltIn } = columns[column].generated!;
      const found = inputs.map((input) => columns.findIndex(({ number }) => number === input));
      return { column, inputs: found.filter((i) => i >= 0), mayBeOld: isStored && !isBuiltIn };
    });
    this.inputs = [...new Set(this.formulas.flatMap(({ inputs }) => inputs))];
    const typed = ({ name, type, collation }: Column, i: number): string =>
      `(texts->>${i})::${type} ${collation ? `collate ${collation}` : ''} as ${quote(name)}`;
    const inputs = this.inputs.map((column, i) => typed(columns[column], i));
    const outputs = reader.generated.map(
      (i) => `(${expressions.get(columns[i].number)})::${columns[i].type}`,
    );
    this.sql = `select outputs.* from jsonb_array_elements($1) with ordinality as given (texts, position),
      lateral (select ${outputs.join()} from (select ${inputs.join()}) inputs) outputs order by given.position`;
  }

  /** Refuses expressions that cannot be computed apart from their table. */
  async check(connection: PgConnection): Promise<void> {
    await connection.query({ text: this.sql, values: ['[]'] }).catch((error) => {
      if (!error.code?.startsWith('42')) throw error;
      throw new SetUpError(
        `a generated column of ${this.reader.part.relation.name} cannot be computed: ${error.message}. Give the publication a column list without it`,
      );
    });
  }

  remember(texts: Texts): Texts {
    const { inputs, reader } = this;
    const kept = texts.map((text, i) =>
      inputs.includes(i) || reader.generated.includes(i) ? text : undefined,
    );
    this.known.set(reader.idOf(texts), kept);
    return kept;
  }

  /** Notes a change. Call it for each change in order, and then `compute` to fill in all their values. */
  note({ before, after }: Change): void {
    if (!before && !after) return this.known.clear();
    const id = before && this.reader.idOf(before);
    const previous = id === undefined ? undefined : this.known.get(id);
    if (id !== undefined) this.known.delete(id);
    if (!after) return;
    for (const i of this.inputs) {
      if (after[i] === undefined) after[i] = previous?.[i];
      if (after[i] === undefined)
        throw new Drift(
          `a row has entered the filter of ${this.reader.part.relation.name} without a large value that it holds`,
        );
    }
    this.jobs.push({ after, kept: this.remember(after), previous });
  }

  async compute(connection: PgConnection, slicer: TimeSlicer): Promise<void> {
    const { jobs } = this;
    this.jobs = [];
    for (let done = 0; done < jobs.length; done += ROWS_A_QUERY) {
      const some = jobs.slice(done, done + ROWS_A_QUERY);
      const given = JSON.stringify(some.map(({ kept }) => this.inputs.map((i) => kept[i])));
      const results = await connection.query({ text: this.sql, values: [given] });
      some.forEach((job, row) =>
        this.formulas.forEach((formula, i) => this.fill(job, formula, results[row][i])),
      );
      if (slicer.isOver) await slicer.rest();
    }
  }

  private fill(
    { after, kept, previous }: Job,
    { column, inputs, mayBeOld }: Formula,
    text: string | null,
  ): void {
    after[column] = kept[column] = text;
    // PostgreSQL recomputes a stored column only if the UPDATE names one of its inputs, and the stream does not say
    // whether it did.
    if (!mayBeOld || !previous || previous[column] === text || inputs.some((i) => previous[i] !== kept[i]))
      return;
    const [table, name] = [this.reader.part.relation.name, quote(this.reader.names[column])];
    const cure = inputs.slice(0, 1).map((i) => quote(this.reader.names[i]));
    throw new Drift(
      `${table} holds a value of ${name} that its expression no longer gives, so an update of that row costs a new snapshot.` +
        cure.map((input) => ` Run: UPDATE ${table} SET ${input} = ${input};`).join(''),
    );
  }
}
