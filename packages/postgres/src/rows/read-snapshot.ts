import { type FieldDef, Query, escapeLiteral, escapeIdentifier as quote } from 'pg';
import type { Relation } from '../catalog/catalog.js';
import type { Part, TablePlan } from '../catalog/plan.js';
import { Drift } from '../failures.js';
import type { Settings } from '../options.js';
import { AS_TEXT, type Link } from '../server/link.js';
import type { Turns } from '../turns.js';
import { Generated } from './generated.js';
import type { Mirror } from './mirror.js';
import type { RowReader, Texts } from './row-reader.js';

const ROWS_A_PIECE = 10_000;
/** Below any sane `deadlock_timeout`: in a deadlock with a migration, it must be we who give way. */
const LOCK_MS = 10;

/** One query's worth of a table: a part, or those that the role may read only through the followed table. */
interface Reading {
  readonly mirror: Mirror;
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
 * Reads all tables in the transaction that made the slot. No snapshot is safe from a TRUNCATE or a rewrite, so all are
 * locked against those at once. The small ones are read first, and each is let go as soon as it is read.
 */
export class SnapshotReader {
  /** Known after `readExpressions`. */
  readonly generated = new Map<RowReader, Generated>();
  private readonly filters = new Map<Part, string>();
  private readonly readings: Reading[];
  private count = 0;

  constructor(
    private readonly link: Link,
    private readonly mirrors: Mirror[],
    plans: TablePlan[],
    private readonly settings: Settings,
    private readonly turns: Turns,
  ) {
    this.readings = mirrors
      .flatMap((mirror, i) => {
        const own = mirror.readers.filter(({ part }) => part.isReadable);
        const rest = mirror.readers.filter(({ part }) => !part.isReadable);
        return [
          ...own.map((reader) => ({
            mirror,
            from: reader.part.relation,
            readers: [reader],
            isThroughRoot: false,
          })),
          ...(rest.length > 0 ? [{ mirror, from: plans[i].root, readers: rest, isThroughRoot: true }] : []),
        ];
      })
      .map((reading) => ({ ...reading, weight: sumOf(reading.readers, 'weight') }))
      .sort((a, b) => a.weight - b.weight);
  }

  /** Says whether it has them all. It does not wait with some, as that would hold up others. */
  async lock(): Promise<boolean> {
    const locks = this.readings.map((it, i) => `savepoint r${i}; select from ${sourceOf(it)} limit 0;`);
    try {
      await this.link.query(`set local lock_timeout = ${LOCK_MS}; ${locks.reverse().join('')}`);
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
    for (const reader of this.mirrors.flatMap(({ readers }) => readers)) {
      const { relation, hasFilter } = reader.part;
      if (hasFilter) {
        const [[filter]] = await this.link.query(
          `select pg_get_expr(prqual, prrelid) from pg_publication_rel where prrelid = ${relation.oid} and prpubid = ${publication}`,
        );
        this.filters.set(reader.part, filter);
      }
      if (reader.generated.length === 0) continue;
      const rows = await this.link.query(
        `select adnum, pg_get_expr(adbin, adrelid) from pg_attrdef where adrelid = ${relation.oid}`,
      );
      this.generated.set(reader, new Generated(reader, new Map(rows.map(([n, sql]) => [Number(n), sql]))));
    }
  }

  /** Reads the rows, and ends the transaction. Rows are taken in as they arrive, so no result is held. */
  async read(onPiece: (table: string, rows: number, estimate: number) => void): Promise<void> {
    const estimate = sumOf(
      this.mirrors.flatMap(({ readers }) => readers),
      'estimate',
    );
    for (const { table } of this.mirrors) table.beginSnapshot();
    for (const [i, reading] of this.readings.entries()) {
      const tell = (): void => onPiece(reading.mirror.table.name, this.count, Math.max(this.count, estimate));
      await this.link.within(this.readRows(reading, tell));
      await this.link.query(`rollback to r${i}`);
      tell();
    }
    await this.link.query('commit');
    for (const { table } of this.mirrors) await table.endSnapshot(this.turns);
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
    const { link, turns } = this;
    const { mirror, readers, isThroughRoot } = reading;
    const names = isThroughRoot
      ? [...new Set(['tableoid', ...readers.flatMap((it) => it.names)])]
      : readers[0].names;
    const byLeaf = new Map(
      readers.flatMap((reader) => reader.part.leaves.map(({ oid }) => [String(oid), reader])),
    );
    const take = (values: Texts): void => {
      const reader = isThroughRoot ? byLeaf.get(values[0]!)! : readers[0];
      const texts = isThroughRoot ? reader.names.map((name) => values[names.indexOf(name)]) : values;
      mirror.load(reader, texts);
      if (reader.generated.length > 0) this.generated.get(reader)!.remember(texts);
      if (++this.count % 100 === 0) link.pace(turns);
      if (this.count % ROWS_A_PIECE === 0) tell();
    };
    return new Promise((resolve, reject) => {
      const query = new Query({ ...AS_TEXT, text: this.selectOf(reading, names) });
      const orFail =
        <A>(step: (argument: A) => void) =>
        (argument: A): void => {
          try {
            if (!link.isDestroyed) step(argument);
          } catch (error) {
            reject(error);
            link.destroy();
          }
        };
      link.client.connection.once(
        'rowDescription',
        orFail(({ fields }: { fields: FieldDef[] }) =>
          readers.forEach((it) => it.useTypesOf(fields, link.client)),
        ),
      );
      link.client.query(
        query
          .on('row', orFail(take))
          .on('error', reject)
          .on('end', () => resolve()),
      );
    });
  }
}
