import { PIECE_LENGTH, expect } from '../wire/protocol.js';

/** Nothing goes out while this many messages, or this many characters, are unacknowledged or still in the socket. */
const MOST_MESSAGES = 64;
const MOST_CHARACTERS = 256_000;

export interface Wire {
  /** How much the socket has buffered and not yet sent. */
  readonly unsent: number;
  send(text: string): void;
}

/** The latest pieces that any session has cut. The clients of an audience get the same ones, one client after another. */
const recentPieces: { text: string; last: true | undefined; message: string }[] = [];
const MOST_RECENT_PIECES = 8;

function pieceOf(text: string, last: true | undefined): string {
  const known = recentPieces.find((piece) => piece.last === last && piece.text === text);
  if (known) return known.message;
  const message = JSON.stringify({ deltaset: 'piece', text, last });
  if (recentPieces.unshift({ text, last, message }) > MOST_RECENT_PIECES) recentPieces.pop();
  return message;
}

/**
 * Sends one session's updates in order. A long update is serialised in steps, and nothing is sent faster than the
 * client acknowledges it.
 */
export class SendQueue {
  /** The length of each message that is not acknowledged yet, and their sum. */
  private readonly inFlight: number[] = [];
  private inFlightLength = 0;
  /** The update being sent: the text that is serialised but unsent, and an iterator of the rest. */
  private update: { text: string; rest: Iterator<string>; isCut: boolean } | undefined = undefined;

  /**
   * @param readsPieces Whether the client accepts an update in pieces. If not, it gets each update whole, once all of
   * it is serialised.
   */
  constructor(
    private readonly wire: Wire,
    private readonly readsPieces: boolean,
  ) {}

  get unacknowledged(): number {
    return this.inFlight.length;
  }

  get canStart(): boolean {
    return !this.update && this.hasRoom;
  }

  get canGoOn(): boolean {
    return !!this.update && this.hasRoom;
  }

  private get hasRoom(): boolean {
    return (
      this.inFlight.length < MOST_MESSAGES &&
      Math.max(this.wire.unsent, this.inFlightLength) < MOST_CHARACTERS
    );
  }

  /** Begins to send an update. A short one goes out at once. */
  start(fragments: Iterator<string>): void {
    this.update = { text: '', rest: fragments, isCut: false };
    this.flush();
  }

  flush(): void {
    const update = this.update!;
    const goal = PIECE_LENGTH + (this.readsPieces ? 0 : update.text.length);
    while (update.text.length <= goal) {
      const { done, value } = update.rest.next();
      if (!done) update.text += value;
      else {
        this.update = undefined;
        const { text, isCut } = update;
        return this.send(isCut ? pieceOf(text, true) : text);
      }
    }
    if (!this.readsPieces) return;
    const text = update.text.slice(0, PIECE_LENGTH);
    update.text = update.text.slice(PIECE_LENGTH);
    update.isCut = true;
    this.send(pieceOf(text, undefined));
  }

  acknowledge(): void {
    const length = this.inFlight.shift();
    expect(length !== undefined, 'no ack before an update');
    this.inFlightLength -= length;
  }

  private send(text: string): void {
    this.inFlight.push(text.length);
    this.inFlightLength += text.length;
    this.wire.send(text);
  }
}
