import { randomId } from 'deltaset';
import { type Answer, expect, jsonWith, reasonOf } from '../wire/protocol.js';
import type { Types } from '../wire/types.js';
import { decode, encode } from '../wire/values.js';
import { CallError } from './call-error.js';
import type { Terms } from './reconnecting-channel.js';
import { objectionTo } from './request-sender.js';

interface PendingCall {
  readonly id: string;
  readonly name: string;
  readonly entry: string;
  /** Whether it has been sent, so that a server may have run it. */
  hasLeft: boolean;
  /** Whether a cut has left the outcome of an earlier sending unknown. */
  wasCut: boolean;
  /** The ids that it was last sent with as `after`. */
  after: readonly string[];
  /** The deadline of a call that waits for a connection. */
  timer: ReturnType<typeof setTimeout> | undefined;
  resolve(result: unknown): void;
  reject(error: CallError): void;
}

/** As many as a server runs for one connection by default. */
const MOST_ABANDONED = 100;

const OUTCOMES = { failed: '', 'not sent': 'it was not sent: ', unknown: 'its outcome is unknown: ' };

function errorOf(name: string, outcome: CallError['outcome'], reason: string, cause?: unknown): CallError {
  return new CallError(outcome, `remote.call('${name}'): ${OUTCOMES[outcome]}${reason}`, { cause });
}

/**
 * A client's calls. Each goes from `unsent` to `sent` to `answered`. When the connection is lost, an idempotent call
 * goes back to `unsent`.
 */
export class Calls {
  private unsent = new Set<PendingCall>();
  private readonly sent = new Map<string, PendingCall>();
  /** Functions that settle the answered calls. They run once the views show the changes that came with the answers. */
  private readonly answered: (() => void)[] = [];
  /**
   * By id, the action of each call that a cut has left running on the server, for all that is known. A later call of that
   * action is sent with their ids, so that it does not overtake them.
   */
  private readonly abandoned = new Map<string, string>();
  /** The limits and features of the latest connection's server. */
  private terms: Terms | undefined = undefined;
  private state: 'away' | 'reachable' | { closedBy: string } = 'away';

  constructor(private readonly settings: { readonly types: Types; readonly callWaitMs: number }) {}

  add(name: string, args: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const { state, settings } = this;
      if (typeof state === 'object') throw errorOf(name, 'not sent', state.closedBy);
      const id = randomId();
      let entry: string;
      try {
        entry = jsonWith(
          { id, name },
          'args',
          encode(args, { types: settings.types, readsTypes: true, isOfArgs: true }),
        );
      } catch (cause) {
        throw errorOf(name, 'not sent', reasonOf(cause), cause);
      }
      const call = {
        id,
        name,
        entry,
        hasLeft: false,
        wasCut: false,
        after: [],
        timer: undefined,
        resolve,
        reject,
      };
      this.unsent.add(call);
      if (state === 'away') this.wait(call);
    });
  }

  /** Resumes sending, because a connection has begun or a silent worker has spoken again. */
  resume(terms = this.terms): void {
    if (typeof this.state === 'object') return;
    [this.state, this.terms] = ['reachable', terms];
    for (const call of this.unsent) {
      clearTimeout(call.timer);
      call.timer = undefined;
    }
  }

  /** Stops sending to a worker that has fallen silent. It may yet answer the calls that it has been sent. */
  pause(): void {
    if (typeof this.state === 'object') return;
    this.state = 'away';
    for (const call of this.unsent) this.wait(call);
  }

  cut(reason: string, isFinal: boolean): void {
    const sent = [...this.sent.values()];
    this.sent.clear();
    for (const call of sent) call.wasCut = true;
    this.unsent = new Set([...sent, ...this.unsent]);
    for (const call of isFinal ? this.unsent : sent)
      if (isFinal || !this.terms!.idempotent.includes(call.name)) this.giveUp(call, reason);
    if (!isFinal) return this.pause();
    this.state = { closedBy: reason };
    this.settle();
  }

  /** Takes the calls for the next message, each as JSON. They count as sent, so the caller must send them. */
  collect(wantedLength: number): string[] {
    const entries: string[] = [];
    const terms = this.terms!;
    for (const call of this.state === 'reachable' ? this.unsent : []) {
      const objection = this.objectionTo(call, terms);
      if (objection) {
        this.giveUp(call, objection);
        continue;
      }
      call.after = [...this.abandoned].flatMap(([id, name]) => (name === call.name ? id : []));
      const entry =
        call.after.length > 0 ? `{"after":${JSON.stringify(call.after)},${call.entry.slice(1)}` : call.entry;
      wantedLength -= entry.length + 1;
      if (this.sent.size >= terms.maxCalls || (wantedLength < 0 && entries.length > 0)) break;
      this.unsent.delete(call);
      this.sent.set(call.id, call);
      call.hasLeft = true;
      entries.push(entry);
    }
    return entries;
  }

  hear(answers: Answer[] = []): void {
    expect(
      Array.isArray(answers) && answers.every((answer) => this.sent.has(answer?.id)),
      'answers to calls',
    );
    for (const answer of answers) this.take(answer);
  }

  settle(): void {
    for (const settle of this.answered.splice(0)) settle();
  }

  private take({ id, data, error, hasRun }: Answer): void {
    const call = this.sent.get(id);
    if (!call) return;
    this.sent.delete(id);
    for (const earlier of call.after) this.abandoned.delete(earlier);
    if (call.wasCut) this.abandon(call);
    this.answered.push(() => {
      if (error !== undefined)
        return call.reject(errorOf(call.name, hasRun || call.wasCut ? 'unknown' : 'failed', String(error)));
      try {
        call.resolve(decode(data, this.settings.types));
      } catch (cause) {
        call.reject(
          errorOf(call.name, 'unknown', `its result cannot be read here: ${reasonOf(cause)}`, cause),
        );
      }
    });
  }

  private objectionTo({ name, entry, hasLeft }: PendingCall, terms: Terms): string | undefined {
    if (!terms.features.includes('calls')) return 'for actions, the server needs a later deltaset';
    if (hasLeft && !terms.idempotent.includes(name)) return 'the connection was cut';
    return objectionTo(entry, terms);
  }

  private wait(call: PendingCall): void {
    const { callWaitMs } = this.settings;
    call.timer ??= setTimeout(
      () => this.giveUp(call, `there has been no connection for callWaitMs, ${callWaitMs}`),
      callWaitMs,
    );
  }

  private abandon({ id, name }: PendingCall): void {
    const { abandoned } = this;
    abandoned.set(id, name);
    if (abandoned.size > MOST_ABANDONED) abandoned.delete(abandoned.keys().next().value!);
  }

  private giveUp(call: PendingCall, reason: string): void {
    clearTimeout(call.timer);
    this.unsent.delete(call);
    if (call.hasLeft) this.abandon(call);
    call.reject(errorOf(call.name, call.hasLeft ? 'unknown' : 'not sent', reason));
  }
}
