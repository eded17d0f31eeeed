import { type Client, type Connection, escapeIdentifier } from 'pg';
import { type Pgoutput, PgoutputPlugin } from 'pg-logical-replication';
import type { Settings } from './options.js';

const [DATA, KEEPALIVE, STATUS] = [0x77, 0x6b, 0x72];
const DATA_HEADER = 25;
const POSTGRES_EPOCH_MS = 946_684_800_000;
const BYTE_ORDER_MARK = /* @__PURE__ */ Buffer.from('\ufeff');

/**
 * Streams a slot's changes on the connection that made it, until it fails or `signal` aborts. The library decodes them. Its
 * service is not used, as it opens a connection of its own and acknowledges one past the position.
 * @param take If it gives a promise, the stream waits for it.
 */
export function streamChanges(
  client: Client,
  slot: string,
  { publication, checkMs, timeoutMs }: Settings,
  signal: AbortSignal,
  take: (message: Pgoutput.Message) => Promise<void> | void,
): Promise<never> {
  const connection = client.connection as Connection & { sendCopyFromChunk(chunk: Buffer): void };
  const publicationNames = [escapeIdentifier(publication).replaceAll("'", "''")];
  const plugin = new PgoutputPlugin({ protoVersion: 1, publicationNames });
  let waiting: Pgoutput.Message[] = [];
  let [isBusy, hasFailed, silentMs, position] = [false, false, 0, 0n];

  // The slot is temporary and never resumed, so all that has arrived may be confirmed.
  const acknowledge = (wantsReply: boolean): void => {
    const status = Buffer.alloc(34, STATUS);
    for (const offset of [1, 9, 17]) status.writeBigUInt64BE(position, offset);
    status.writeBigInt64BE(BigInt(Date.now() - POSTGRES_EPOCH_MS) * 1000n, 25);
    status[33] = Number(wantsReply);
    connection.sendCopyFromChunk(status);
  };

  return new Promise((_, reject) => {
    const fail = (error: unknown): void => {
      hasFailed = true;
      clearInterval(heartbeat);
      reject(error);
    };
    const beatMs = Math.min(checkMs, timeoutMs / 3);
    const heartbeat = setInterval(() => {
      if ((silentMs += beatMs) > timeoutMs) fail(new Error(`the server has been silent for ${timeoutMs} ms`));
      else acknowledge(true);
    }, beatMs);
    signal.addEventListener('abort', () => fail(signal.reason));

    const catchUp = async (busy: Promise<void>): Promise<void> => {
      isBusy = true;
      connection.stream.pause();
      await busy;
      while (waiting.length > 0) {
        const messages = waiting;
        waiting = [];
        for (const message of messages) {
          const more = hasFailed ? undefined : take(message);
          if (more) await more;
          silentMs = 0;
        }
      }
      isBusy = false;
      connection.stream.resume();
    };
    const receive = (chunk: Buffer): void => {
      silentMs = 0;
      if (chunk[0] === KEEPALIVE) {
        position = chunk.readBigUInt64BE(1);
        if (chunk[17]) acknowledge(false);
      }
      if (chunk[0] !== DATA) return;
      const message = plugin.parse(keepingMarks(chunk.subarray(DATA_HEADER)));
      if (message.tag === 'relation') for (const column of message.columns) column.parser = String;
      if (message.tag === 'commit') position = chunk.readBigUInt64BE(1);
      if (isBusy) return void waiting.push(message);
      const busy = take(message);
      if (busy) catchUp(busy).catch(fail);
    };
    connection.on('copyData', ({ chunk }: { chunk: Buffer }) => {
      try {
        if (!hasFailed) receive(chunk);
      } catch (error) {
        fail(error);
      }
    });
    plugin.start(client, slot, '0/0').then(() => fail(new Error('the server has ended the stream')), fail);
  });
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
