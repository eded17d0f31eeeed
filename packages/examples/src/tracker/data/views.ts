import * as d from 'deltaset';
import { type Observable, distinctUntilChanged, map, take } from 'rxjs';
import { type Ask, FACETS, type Issue, type Named, STATUSES, type Views } from './model.js';

type Table<T> = d.ObservableCache<T, number>;
const NAMES = ['id', 'title', 'priority', 'owner', ...FACETS] as const;
const FIELDS = Object.fromEntries(NAMES.map((name) => [name, (issue: Issue) => issue[name] as d.SortKey]));
const status = { keyOf: FIELDS.status, always: STATUSES };
const LEVELS = { status, assignee: FIELDS.assignee, labels: { keysOf: (issue: Issue) => issue.labels } };

/** A facet counts what each of its values would match, so it leaves its own filter out. */
function whereOf({ text, filters }: Ask, facet?: string): d.Where<unknown> {
  const chosen = Object.entries(filters).filter(([name, keys]) => name !== facet && keys.length > 0);
  const OR = ['title', 'owner'].map((name) => ({ [name]: { contains: text } }));
  return { OR, AND: chosen.map(([name, keys]) => ({ [name]: { in: keys } })) };
}
const rangeOf = ({ offset, size, anchor }: Ask): d.ScrollRequest => ({ offset, size, anchor });
const orderOf = (q: Ask): d.OrderBy<unknown> => [{ [q.sort]: q.desc ? 'desc' : 'asc' }];
const comparerOf = (q: Ask): d.Comparer<Issue> =>
  d.compareBy((q.desc ? d.descending : d.ascending)(FIELDS[q.sort]), d.ascending(FIELDS.id));
/** The query, whenever one of these parts is new. So scrolling regroups and sorts nothing. */
const each = (q$: Observable<Ask>, ...parts: (keyof Ask)[]): Observable<Ask> =>
  q$.pipe(distinctUntilChanged((a, b) => parts.every((p) => JSON.stringify(a[p]) === JSON.stringify(b[p]))));
const idsIn = (rows: readonly d.GroupedRow<Issue>[]): number[] =>
  rows.flatMap((row) => (row.type === 'item' ? row.item.id : []));

export function viewsOf(issues: Table<Issue>, users: Table<Named>, labels: Table<Named>): Views {
  const owned = (issue: Issue, user?: Named): Issue => ({ ...issue, owner: user?.name });
  const rows = issues.connect().pipe(d.leftJoin(users.connect(), (issue) => issue.assignee, owned));
  const index = d.createIndex(rows, FIELDS);
  const outline = (q$: Observable<Ask>): Observable<d.ListChangeSet<d.GroupedRow<Issue>>> => {
    const by = each(q$, 'group').pipe(map((q) => (q.group ? [LEVELS[q.group]] : [])));
    const isOpen = each(q$, 'closed').pipe(map((q) => (g: d.GroupId) => q.closed.every((k) => k !== g.key)));
    const comparer = each(q$, 'sort', 'desc').pipe(map(comparerOf));
    return index.connect(q$.pipe(map((q) => whereOf(q)))).pipe(d.groupedRows({ by, isOpen, comparer }));
  };
  return {
    flat: (q$) =>
      index.window(q$.pipe(map((q) => ({ ...rangeOf(q), where: whereOf(q), orderBy: orderOf(q) })))),
    grouped: (q$) => outline(q$).pipe(d.scrollWindow(q$.pipe(map(rangeOf)))),
    ids: (q$) => outline(q$).pipe(d.toCollection(), take(1), map(idsIn)),
    status: (q$) => index.countBy('status', q$.pipe(map((q) => whereOf(q, 'status')))),
    assignee: (q$) => index.countBy('assignee', q$.pipe(map((q) => whereOf(q, 'assignee')))),
    labels: (q$) => index.countBy('labels', q$.pipe(map((q) => whereOf(q, 'labels')))),
    users: () => users.connect(),
    labelNames: () => labels.connect(),
  };
}
