import type * as d from 'deltaset';
import type { RemoteViews } from 'deltaset/remote';
import type { Observable } from 'rxjs';
import { z } from 'zod';

export const STATUSES = ['backlog', 'todo', 'doing', 'done'] as const;
export const FACETS = ['status', 'assignee', 'labels'] as const;
const [id, status, title] = [z.int32().min(0), z.enum(STATUSES), z.string().min(1).max(200)];
const [labels, keys] = [z.array(id).max(50), z.array(status.or(id).nullable()).max(200)];

// What a client may write and ask for. A server takes nothing else.
const Fields = z.strictObject({ title, status, priority: id.max(3), assignee: id.nullable(), labels });
export const Changes = z.array(z.object({ key: id, fields: Fields.partial() })).max(5000);
const search = { text: z.string().max(100), filters: z.partialRecord(z.enum(FACETS), keys) };
const order = { sort: z.enum(['id', 'title', 'priority', 'owner']), desc: z.boolean() };
export const Query = z.object({ ...search, ...order, group: z.enum(FACETS).optional(), closed: keys });
export const Ask = Query.extend({ offset: id, size: id.max(500), anchor: id.optional() });

export type Ask = z.infer<typeof Ask>;
export type Changes = z.infer<typeof Changes>;
export type Issue = z.infer<typeof Fields> & { id: number; owner?: string };
export type Named = { id: number; name: string };
type View<V> = (ask$: Observable<Ask>) => Observable<V>;
export type Views = Record<(typeof FACETS)[number], View<d.CacheChangeSet<d.KeyCount<unknown>, unknown>>> &
  Record<'users' | 'labelNames', View<d.CacheChangeSet<Named, number>>> &
  Record<'flat' | 'grouped', View<d.ListChangeSet<Issue | d.GroupedRow<Issue>>>> & { ids: View<number[]> };
/** All that the screen knows of where its data is. */
export type Backend = Pick<RemoteViews<Views, { save(changes: Changes): void }>, 'view' | 'call' | 'status'>;
