import { type CacheChangeSet, SourceCache, ascending, count, filter, top } from 'deltaset';
import { type RemoteStatus, connectViews, serveViews } from 'deltaset/remote';
import { type Observable, map, of } from 'rxjs';
import { expectTypeOf } from 'vitest';
import { WebSocket as NodeWebSocket } from 'ws';
import { z } from 'zod';

interface Note {
  id: number;
  owner: string;
}
const notes = new SourceCache((note: Note) => note.id);
const views = {
  count: () => notes.connect().pipe(count()),
  mine: (_: unknown, { user }: { user: string }) => notes.connect().pipe(filter((n) => n.owner === user)),
  first: (args: Observable<{ size: number }>) =>
    notes.connect().pipe(
      top(
        args.pipe(map(({ size }) => size)),
        ascending((note) => note.id),
      ),
    ),
  echo: { args: z.string().transform(Number), open: (args: Observable<number>) => args },
};

const server = serveViews(views, { onClose: (_, context) => expectTypeOf(context.user).toBeString() });
for (const endpoint of [new MessageChannel().port1, new Worker(''), new WebSocket(''), new NodeWebSocket('')])
  server.accept(endpoint, { user: 'ann' });
// @ts-expect-error A view needs a context.
server.accept(new WebSocket(''));
serveViews({ count: views.count }).accept(self);

const remote = connectViews<typeof views>(async () => new WebSocket(''));
expectTypeOf(remote.status).toEqualTypeOf<Observable<RemoteStatus>>();
expectTypeOf(remote.view('count')).toEqualTypeOf<Observable<number>>();
expectTypeOf(remote.view('mine')).toEqualTypeOf<Observable<CacheChangeSet<Note, number>>>();
expectTypeOf(remote.view('echo', '1')).toEqualTypeOf<Observable<number>>();
remote.view('first', of({ size: 1 }), { keyOf: (note) => note.id });
// @ts-expect-error There is no such view.
remote.view('other');
// @ts-expect-error It needs arguments.
remote.view('first');
// @ts-expect-error They are of another type.
remote.view('first', { size: '1' });
// @ts-expect-error A client gives what the schema takes.
remote.view('echo', 1);

const actions = {
  clear: () => notes.clear(),
  give: (id: number, { team }: { team: number }) => Promise.resolve(id + team),
  name: { args: z.string().transform(Number), run: (n: number) => `${n}`, idempotent: true },
};
serveViews(views, { actions }).accept(self, { user: 'ann', team: 1 });
// @ts-expect-error An action needs more of the context.
serveViews(views, { actions }).accept(self, { user: 'ann' });
const caller = connectViews<typeof views, typeof actions>(() => new WebSocket(''));
expectTypeOf(caller.call('clear')).toEqualTypeOf<Promise<void>>();
expectTypeOf(caller.call('give', 1)).toEqualTypeOf<Promise<number>>();
expectTypeOf(caller.call('name', '1')).toEqualTypeOf<Promise<string>>();
// @ts-expect-error There is no such action.
void caller.call('other');
// @ts-expect-error It needs arguments.
void caller.call('give');
// @ts-expect-error A client gives what the schema takes.
void caller.call('name', 1);
