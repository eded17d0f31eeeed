import { type Client, type FieldDef, Query } from 'pg';
import { AS_TEXT } from './catalog.js';
import type { Mirror } from './mirror.js';
import type { Row, RowReader, Texts } from './row-reader.js';

const ROWS_A_PIECE = 10_000;

/** Reads all tables in the open transaction, and ends that. Rows are taken in as they arrive, so no result is held. */
export async function readSnapshot(
  client: Client,
  mirrors: Mirror[],
  signal: AbortSignal,
  onPiece: (table: string, rows: number, estimate: number) => void,
): Promise<void> {
  const estimate = mirrors
    .flatMap(({ readers }) => readers)
    .reduce((sum, { part }) => sum + part.estimate, 0);
  let count = 0;
  await client.query('set local statement_timeout = 0');
  for (const mirror of mirrors) {
    mirror.table.beginSnapshot();
    for (const reader of mirror.readers) {
      await readPart(client, mirror, reader, (piece) => {
        signal.throwIfAborted();
        mirror.table.load(piece);
        count += piece.length;
        onPiece(mirror.table.name, count, Math.max(count, estimate));
      });
    }
  }
  await client.query('commit');
}

function readPart(
  client: Client,
  mirror: Mirror,
  reader: RowReader,
  take: (piece: Row[]) => void,
): Promise<void> {
  return new Promise<Row[]>((resolve, reject) => {
    let piece: Row[] = [];
    const query = new Query({ ...AS_TEXT, text: reader.select });
    query.on('row', (texts: Texts) => {
      try {
        if (piece.push(mirror.load(reader, texts)) < ROWS_A_PIECE) return;
        take(piece);
        piece = [];
      } catch (error) {
        reject(error);
        client.connection.stream.destroy();
      }
    });
    client.connection.once('rowDescription', ({ fields }: { fields: FieldDef[] }) =>
      reader.useTypesOf(fields, client),
    );
    client.query(query.on('error', reject).on('end', () => resolve(piece)));
  }).then(take);
}
