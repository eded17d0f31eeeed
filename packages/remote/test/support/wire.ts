import { connectViews, serveViews } from 'deltaset/remote';
import { onTestFinished, vi } from 'vitest';

/** One end of a socket whose traffic a test steers. What it sends waits in `outbox` until it is delivered. */
class End extends EventTarget {
  readyState = 1;
  outbox: string[] = [];
  sent: string[] = [];
  isStalled = false;
  peer: End;

  send(text) {
    this.outbox.push(text);
    this.sent.push(text);
  }

  close() {
    this.readyState = 3;
  }

  /** Gives the peer up to `count` messages, and after the last of a closed end, the close. */
  deliver(count = Infinity) {
    if (this.isStalled) return 0;
    const messages = this.outbox.splice(0, count);
    for (const data of messages) this.peer.hear(data);
    if (this.readyState === 3 && this.outbox.length === 0) this.peer.breakOff();
    return messages.length;
  }

  hear(data) {
    if (this.readyState === 1) this.dispatchEvent(Object.assign(new Event('message'), { data }));
  }

  breakOff() {
    this.outbox = [];
    if (this.readyState === 3) return;
    this.readyState = 3;
    this.dispatchEvent(new Event('close'));
  }
}

export function makeWire() {
  const [client, server] = [new End(), new End()];
  [client.peer, server.peer] = [server, client];
  return { client, server, cut: () => (client.breakOff(), server.breakOff()) };
}

/** A server and its clients on a virtual clock. */
export function simulate(views, options = {}, { serve = serveViews, connectTo = connectViews } = {}) {
  vi.useFakeTimers();
  const [errors, closes, wires, remotes] = [[], [], [], []];
  const server = serve(views, {
    onError: (error) => errors.push(error),
    onClose: (reason) => closes.push(reason),
    ...options,
  });
  const plug = (context?) => {
    const wire = makeWire();
    wires.push(wire);
    return Object.assign(wire, { connection: server.accept(wire.server, context) });
  };
  const settle = async () => {
    for (let quiet = 0; quiet < 2;) {
      await vi.advanceTimersByTimeAsync(0);
      const moved = wires.reduce((sum, wire) => sum + wire.client.deliver() + wire.server.deliver(), 0);
      quiet = moved > 0 ? 0 : quiet + 1;
    }
  };
  const stop = () => {
    remotes.forEach((remote) => remote.dispose());
    server.dispose();
    vi.useRealTimers();
  };
  onTestFinished(stop);
  return {
    server,
    errors,
    closes,
    plug,
    settle,
    stop,
    /** Lets time pass, while all that is not stalled is delivered. */
    async pass(ms, step = 100) {
      for (let done = 0; done < ms; done += step) {
        await vi.advanceTimersByTimeAsync(step);
        await settle();
      }
    },
    connect(context?, clientOptions = {}) {
      const client = { wire: undefined, attempts: 0, statuses: [], reasons: [], isOffline: false };
      const open = () => {
        client.attempts++;
        if (client.isOffline) throw new Error('offline');
        return (client.wire = plug(context)).client;
      };
      const remote = connectTo(open, {
        onDisconnect: (why) => client.reasons.push(why),
        ...clientOptions,
      });
      remote.status.subscribe((status) => client.statuses.push(status));
      remotes.push(remote);
      return Object.assign(client, { remote });
    },
  };
}

export const updatesOf = (wire) => wire.server.sent.filter((text) => text.startsWith('{"deltaset":"update"'));

/** What a stream of plain values does. */
export function values(stream) {
  const seen = { all: [], error: undefined, completed: false, subscription: undefined };
  seen.subscription = stream.subscribe({
    next: (value) => seen.all.push(value),
    error: (error) => (seen.error = error),
    complete: () => (seen.completed = true),
  });
  return seen;
}
