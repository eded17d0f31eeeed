import { type Connection, escapeIdentifier } from 'pg';
import { PgoutputPlugin } from 'pg-logical-replication';
import type { PgConnection } from '../server/pg-connection.js';
import type { TimeSlicer } from '../time-slicer.js';
import type { Commit, Commits } from './commits.js';

const [DATA, KEEPALIVE, STATUS] = [0x77, 0x6b, 0x72];
const DATA_HEADER = 25;
const POSTGRES_EPOCH_MS = 946_684_800_000;
const BYTE_ORDER_MARK = /* @__PURE__ */ Buffer.from('\ufeff');
/** Reading pauses while this many committed changes wait to be applied. */
const MOST_WAITING = 5000;

/**
 * Streams a slot's changes on the connection that created it. pg-logical-replication decodes them. Its service class is
 * not used, as that opens a connection of its own and acknowledges one byte past the position.
 */
export class ChangeStream {
  /** All commits that end at or before this have arrived. */
  position = 0n;
  private confirmed = 0n;
  private state: 'starting' | 'streaming' | 'asking' = 'starting';
  private readonly plugin: PgoutputPlugin;

  /** @param onNews Hears of each commit and position. */
  constructor(
    private readonly connection: PgConnection,
    publication: string,
    private readonly commits: Commits,
    private readonly slicer: TimeSlicer,
    private readonly onNews: () => void,
  ) {
    const publicationNames = [escapeIdentifier(publication).replaceAll("'", "''")];
    this.plugin = new PgoutputPlugin({ protoVersion: 1, publicationNames });
  }

  get hasCommits(): boolean {
    return this.commits.weight > 0;
  }

  /** Runs until it fails, or the connection ends. */
  run(slot: string): Promise<never> {
    const { connection } = this;
    const running = new Promise<never>((_, reject) => {
      connection.client.connection.once('replicationStart', () => ((this.state = 'streaming'), this.ask()));
      connection.client.connection.on('copyData', ({ chunk }: { chunk: Buffer }) => {
        try {
          if (!connection.isDestroyed) this.receive(chunk);
        } catch (error) {
          reject(error);
          connection.destroy();
        }
      });
      this.plugin
        .start(connection.client, slot, '0/0')
        .then(() => reject(new Error('the server has ended the stream')), reject);
    });
    return connection.within(running);
  }

  take(): Commit[] {
    this.connection.resume('full');
    return this.commits.take();
  }

  /**
   * Lets the server free its log up to this position, from the next status report on. The slot is temporary, so it is
   * never resumed.
   */
  confirm(position: bigint): void {
    this.confirmed = position;
  }

  /** Asks the server for its current position, unless an earlier request is still unanswered. */
  ask(): void {
    if (this.state === 'streaming') this.report(true);
  }

  /** Sends a status report, which also tells the server that this client is alive. */
  report(wantsReply: boolean): void {
    if (this.state === 'starting') return;
    if (wantsReply) this.state = 'asking';
    const status = Buffer.alloc(34, STATUS);
    for (const offset of [1, 9, 17]) status.writeBigUInt64BE(this.confirmed, offset);
    status.writeBigInt64BE(BigInt(Date.now() - POSTGRES_EPOCH_MS) * 1000n, 25);
    status[33] = Number(wantsReply);
    (
      this.connection.client.connection as Connection & { sendCopyFromChunk(chunk: Buffer): void }
    ).sendCopyFromChunk(status);
  }

  private receive(chunk: Buffer): void {
    if (chunk[0] === KEEPALIVE) {
      this.state = 'streaming';
      if (chunk[17]) this.report(false);
      this.reach(chunk.readBigUInt64BE(1));
    }
    if (chunk[0] !== DATA) return;
    const message = this.plugin.parse(keepingMarks(chunk.subarray(DATA_HEADER)));
    if (message.tag === 'relation') for (const column of message.columns) column.parser = String;
    this.connection.pace(this.slicer);
    if (message.tag !== 'commit') return this.commits.add(message);
    const position = chunk.readBigUInt64BE(1);
    this.commits.end(position);
    if (this.commits.weight >= MOST_WAITING) this.connection.pause('full');
    this.reach(position);
  }

  private reach(position: bigint): void {
    if (position > this.position) this.position = position;
    this.onNews();
  }
}

/** The library's decoder drops a byte order mark from the start of a value, so such a value is given two. */
function keepingMarks(message: Buffer): Buffer {
  if (!message.includes(BYTE_ORDER_MARK)) return message;
  return Object.assign(message.subarray(), {
    subarray(start: number, end: number): Buffer {
      const value = message.subarray(start, end);
      return value.indexOf(BYTE_ORDER_MARK) === 0 ? Buffer.concat([BYTE_ORDER_MARK, value]) : value;
    },
  });
}
