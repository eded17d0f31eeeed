import crossfilter from 'crossfilter2';
import {
  type DashboardFigures,
  type FareRow,
  type Filters,
  type Header,
  type LoadAnalytics,
  RANGE_FIELDS,
  STEPS,
  type TableQuery,
  tableFrom,
} from '../../src/analytics/workload.js';

interface Fares {
  count: number;
  sum: number;
}

const reducers = [
  (fares: Fares, row: FareRow): Fares => (fares.count++, (fares.sum += row.fare), fares),
  (fares: Fares, row: FareRow): Fares => (fares.count--, (fares.sum -= row.fare), fares),
  (): Fares => ({ count: 0, sum: 0 }),
] as const;

/** A group leaves out its own dimension's filter, so the search and the maximum have dimensions of their own. */
export const load: LoadAnalytics = async (rows) => () => {
  const instance = crossfilter([...rows]);
  const searched = instance.dimension((row) => row.origin);
  let search = '';
  const searchFor = (text: string): void => {
    if (text === search) return;
    if ((search = text) === '') searched.filterAll();
    else searched.filterFunction((origin) => origin.includes(text));
  };
  const headersOf = (group: crossfilter.Group<FareRow, Header[0], Fares>): Header[] =>
    group
      .all()
      .flatMap(({ key, value }): Header[] => (value.count > 0 ? [[key, value.count, value.sum]] : []));
  return {
    dashboard() {
      const ranges = RANGE_FIELDS.map((field) => instance.dimension((row) => row[field]));
      const histograms = RANGE_FIELDS.map((field, i) =>
        ranges[i].group<number, number>((value) => Math.floor(value / STEPS[field]) * STEPS[field]),
      );
      const airports = instance
        .dimension<Header[0]>((row) => row.origin)
        .group<Header[0], Fares>()
        .reduce(...reducers);
      const footer = instance.groupAll<Fares>().reduce(...reducers);
      let [before, figures]: [Filters?, DashboardFigures?] = [];
      return {
        show(filters) {
          RANGE_FIELDS.forEach((field, i) => {
            if (String(filters[field]) !== String(before?.[field])) ranges[i].filterRange(filters[field]);
          });
          searchFor((before = filters).search);
          const bins = histograms.map((group) =>
            group.all().flatMap(({ key, value }) => (value > 0 ? [[key, value]] : [])),
          );
          figures = {
            histograms: Object.fromEntries(RANGE_FIELDS.map((field, i) => [field, bins[i]])) as never,
            airports: headersOf(airports).map(([origin, count, sum]) => [
              origin as string,
              count,
              sum,
              sum / count,
            ]),
            footer: [footer.value().count, footer.value().sum, ranges[0].top(1)[0]?.delay],
          };
        },
        read: () => figures!,
        close() {},
      };
    },
    table() {
      const levels = new Map<
        string,
        {
          dimension: crossfilter.Dimension<FareRow, Header[0]>;
          group: crossfilter.Group<FareRow, Header[0], Fares>;
        }
      >();
      const levelOf = ({ by }: TableQuery): NonNullable<ReturnType<typeof levels.get>> => {
        if (!levels.has(by)) {
          const dimension = instance.dimension<Header[0]>((row) => row[by]);
          levels.set(by, { dimension, group: dimension.group<Header[0], Fares>().reduce(...reducers) });
        }
        return levels.get(by)!;
      };
      return tableFrom(
        (query) => (searchFor(query.search), headersOf(levelOf(query).group)),
        (query, { key, first, last }) => {
          // A filter on the group would update all other groups twice, so its rows are found by their place in the dimension.
          const { dimension, group } = levelOf(query);
          const headers = headersOf(group);
          const ahead = headers.filter(([other]) => other < key).reduce((all, [, count]) => all + count, 0);
          const members = dimension.bottom(headers.find(([other]) => other === key)![1], ahead);
          members.sort((a, b) => b[query.column] - a[query.column] || (a.key < b.key ? -1 : 1));
          return members.slice(first, last).map((row) => row.key);
        },
        () => {},
      );
    },
    replace(edits) {
      const ids = new Set(edits.map((row) => row.id));
      instance.remove((row) => ids.has(row.id));
      instance.add([...edits]);
    },
    close() {},
  };
};
