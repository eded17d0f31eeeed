import { type FieldDef, Query, escapeLiteral, escapeIdentifier as quote } from 'pg';
import type { Relation } from '../catalog/catalog.js';
import type { Part, TablePlan } from '../catalog/plan.js';
import { Drift } from '../failures.js';
import type { Settings } from '../options.js';
import { AS_TEXT, type PgConnection } from '../server/pg-connection.js';
import type { TimeSlicer } from '../time-slicer.js';
import { Generated } from './generated.js';
import type { ChangeApplier } from './change-applier.js';
import type { RowReader, Texts } from './row-reader.js';

const ROWS_A_PIECE = 10_000;
/**
 * The lock timeout. It is below any sensible `deadlock_timeout`, so that in a deadlock with a migration it is the feed
 * that gives way.
 */
const LOCK_MS = 10;

/** What one query reads: a single part, or all parts that the role may read only through the followed table. */
interface Reading {
  readonly applier: ChangeApplier;
  readonly from: Relation;
  readonly readers: RowReader[];
  readonly isThroughRoot: boolean;
  readonly weight: number;
}

const sumOf = (readers: RowReader[], field: 'estimate' | 'weight'): number =>
  readers.flatMap(({ part }) => part.leaves).reduce((sum, leaf) => sum + leaf[field], 0);

const sourceOf = ({ from, isThroughRoot }: Reading): string =>
  isThroughRoot || from.kind === 'p' ? from.name : `only ${from.name}`;

/**
 * Reads all tables in the transaction that created the slot. A snapshot does not protect against TRUNCATE or a rewrite,
 * so all tables are locked against those at the start. Small tables are read first, and each lock is released as soon
 * as its table is read.
 */
export class SnapshotReader {
  /** Known after `readExpressions`. */
  readonly generated = new Map<RowReader, Generated>();
  private readonly filters = new Map<Part, string>();
  private readonly readings: Reading[];
  private count = 0;

  constructor(
    private readonly connection: PgConnection,
    private readonly appliers: ChangeApplier[],
    plans: TablePlan[],
    private readonly settings: Settings,
    private readonly slicer: TimeSlicer,
  ) {
    this.readings = appliers
      .flatMap((applier, i) => {
        const own = applier.readers.filter(({ part }) => part.isReadable);
        const rest = applier.readers.filter(({ part }) => !part.isReadable);
        return [
          ...own.map((reader) => ({
            applier,
            from: reader.part.relation,
            readers: [reader],
            isThroughRoot: false,
          })),
          ...(rest.length > 0 ? [{ applier, from: plans[i].root, readers: rest, isThroughRoot: true }] : []),
        ];
      })
      .map((reading) => ({ ...reading, weight: sumOf(reading.readers, 'weight') }))
      .sort((a, b) => a.weight - b.weight);
  }

  /**
   * Tries to lock all tables, and returns whether it has. It never waits while holding some of the locks, as that would
   * block other sessions.
   */
  async lock(): Promise<boolean> {
    const locks = this.readings.map((it, i) => `savepoint r${i}; select from ${sourceOf(it)} limit 0;`);
    try {
      await this.connection.query(`set local lock_timeout = ${LOCK_MS}; ${locks.reverse().join('')}`);
      return true;
    } catch (error) {
      const { code } = error as { code?: string };
      if (code === '55P03' || code === '40P01') return false;
      throw code === '42P01' ? new Drift('a table has been dropped or renamed') : error;
    }
  }

  /** Reads the row filters and the expressions of generated columns, which needs the locks. */
  async readExpressions(): Promise<void> {
    const publication = `(select oid from pg_publication where pubname = ${escapeLiteral(this.settings.publication)})`;
    for (const reader of this.appliers.flatMap(({ readers }) => readers)) {
      const { relation, hasFilter } = reader.part;
      if (hasFilter) {
        const [[filter]] = await this.connection.query(
          `select pg_get_expr(prqual, prrelid) from pg_publication_rel where prrelid = ${relation.oid} and prpubid = ${publication}`,
        );
        this.filters.set(reader.part, filter);
      }
      if (reader.generated.length === 0) continue;
      const rows = await this.connection.query(
        `select adnum, pg_get_expr(adbin, adrelid) from pg_attrdef where adrelid = ${relation.oid}`,
      );
      this.generated.set(reader, new Generated(reader, new Map(rows.map(([n, sql]) => [Number(n), sql]))));
    }
  }

  /**
   * Reads the rows, and ends the transaction. Rows are processed as they arrive, so no query result is held in memory.
   */
  async read(onPiece: (table: string, rows: number, estimate: number) => void): Promise<void> {
    const estimate = sumOf(
      this.appliers.flatMap(({ readers }) => readers),
      'estimate',
    );
    for (const { table } of this.appliers) table.beginSnapshot();
    for (const [i, reading] of this.readings.entries()) {
      const tell = (): void =>
        onPiece(reading.applier.table.name, this.count, Math.max(this.count, estimate));
      await this.connection.within(this.readRows(reading, tell));
      await this.connection.query(`rollback to r${i}`);
      tell();
    }
    await this.connection.query('commit');
    for (const { table } of this.appliers) await table.endSnapshot(this.slicer);
  }

  private selectOf(reading: Reading, names: string[]): string {
    const filterOf = ({ part }: RowReader): string => this.filters.get(part) ?? 'true';
    const select = `select ${names.map(quote).join()} from ${sourceOf(reading)} where`;
    if (!reading.isThroughRoot) return `${select} ${filterOf(reading.readers[0])}`;
    const cases = reading.readers.flatMap((reader) =>
      reader.part.leaves.map(({ oid }) => `when ${oid}::oid then ${filterOf(reader)}`),
    );
    return `${select} case tableoid ${cases.join(' ')} end`;
  }

  private readRows(reading: Reading, tell: () => void): Promise<void> {
    const { connection, slicer } = this;
    const { applier, readers, isThroughRoot } = reading;
    const names = isThroughRoot
      ? [...new Set(['tableoid', ...readers.flatMap((it) => it.names)])]
      : readers[0].names;
    const byLeaf = new Map(
      readers.flatMap((reader) => reader.part.leaves.map(({ oid }) => [String(oid), reader])),
    );
    const take = (values: Texts): void => {
      const reader = isThroughRoot ? byLeaf.get(values[0]!)! : readers[0];
      const texts = isThroughRoot ? reader.names.map((name) => values[names.indexOf(name)]) : values;
      applier.load(reader, texts);
      if (reader.generated.length > 0) this.generated.get(reader)!.remember(texts);
      if (++this.count % 100 === 0) connection.pace(slicer);
      if (this.count % ROWS_A_PIECE === 0) tell();
    };
    return new Promise((resolve, reject) => {
      const query = new Query({ ...AS_TEXT, text: this.selectOf(reading, names) });
      const orFail =
        <A>(step: (argument: A) => void) =>
        (argument: A): void => {
          try {
            if (!connection.isDestroyed) step(argument);
          } catch (error) {
            reject(error);
            connection.destroy();
          }
        };
      connection.client.connection.once(
        'rowDescription',
        orFail(({ fields }: { fields: FieldDef[] }) =>
          readers.forEach((it) => it.useTypesOf(fields, connection.client)),
        ),
      );
      connection.client.query(
        query
          .on('row', orFail(take))
          .on('error', reject)
          .on('end', () => resolve()),
      );
    });
  }
}
