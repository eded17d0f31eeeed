import type { ScrollRequest } from '../../operators/windows/scroll-window.js';
import type { ElementOf, OrderBy, Where, WindowQuery } from './query.js';

type FieldName<Values> = keyof Values & string;

/** The fields that give numbers. */
type NumberField<Values> = {
  [Name in FieldName<Values>]: unknown extends Values[Name]
    ? Name
    : [NonNullable<ElementOf<Values[Name]>>] extends [number | bigint]
      ? Name
      : never;
}[FieldName<Values>];

/**
 * The totals to compute, each under a name of your choice. Blanks are skipped, and each element of an array counts.
 * @example
 * const totals: TotalsQuery<{ amount: number; date: Date }> = { revenue: { sum: 'amount' }, latest: { max: 'date' } };
 */
export type TotalsQuery<Values> = {
  readonly [name: string]:
    | { readonly sum: NumberField<Values> }
    | { readonly avg: NumberField<Values> }
    | { readonly min: FieldName<Values> }
    | { readonly max: FieldName<Values> }
    | { readonly distinct: FieldName<Values> };
};

/**
 * The values of some totals, by name. Of no values, `sum` and `distinct` are 0 and the others undefined.
 * @example
 * type Footer = TotalsOf<{ date: Date }, { latest: { max: 'date' } }>; // { latest: Date | undefined }
 */
export type TotalsOf<Values, Totals> = {
  -readonly [Name in keyof Totals]: Totals[Name] extends { sum: unknown } | { distinct: unknown }
    ? number
    : Totals[Name] extends { min: infer Field } | { max: infer Field }
      ? NonNullable<ElementOf<Values[Field & keyof Values]>> | undefined
      : number | undefined;
};

/**
 * One level of groups: a field's name, or that as `field` beside options.
 * @example
 * const bins: GroupField<{ amount: number }> = { field: 'amount', step: 50 };
 */
export type GroupField<Values> =
  | FieldName<Values>
  | {
      [Name in FieldName<Values>]: {
        readonly field: Name;
        /** Groups numbers into bins of this width. A bin's key is its lower end. */
        readonly step?: Name extends NumberField<Values> ? number : never;
        /** Keys whose groups are there even when they are empty. */
        readonly always?: readonly (NonNullable<ElementOf<Values[Name]>> | null)[];
      };
    }[FieldName<Values>];

/** A blank, and an empty array, group under null. */
type KeyOfValue<V> = V extends readonly (infer Element)[]
  ? NonNullable<Element> | null
  : V extends undefined
    ? null
    : V;

type FieldOf<Level> = Level extends { field: infer Name } ? Name : Level;

type KeyOfLevel<Values, Level> = Level extends { step: number; field: infer Name }
  ? number | Extract<KeyOfValue<Values[Name & keyof Values]>, null>
  : KeyOfValue<Values[FieldOf<Level> & keyof Values]>;

/**
 * What `aggregate` is to compute.
 * @example
 * const query: AggregateQuery<{ amount: number }> = { where: { amount: { gt: 0 } }, totals: { all: { sum: 'amount' } } };
 */
export interface AggregateQuery<Values, Totals = TotalsQuery<Values>> {
  /** By default all rows. */
  where?: Where<Values>;
  /** By default none, which leaves the count. */
  totals?: Totals;
}

/**
 * The number of matching rows, and their totals.
 * @example
 * const text = ({ count, totals }: Aggregate<{ revenue: number }>) => `${count} orders, ${totals.revenue}`;
 */
export interface Aggregate<Totals> {
  readonly count: number;
  readonly totals: Totals;
}

/** An order of groups: by `count`, by a total or by a field of `by`. */
type GroupOrder<By extends readonly unknown[], Totals> = OrderBy<
  Record<'count' | (keyof Totals & string) | (FieldOf<By[number]> & string), unknown>
>;

/**
 * What `groupBy` is to list.
 * @example
 * const topTen: GroupQuery<{ customer: string }> = { by: ['customer'], orderBy: [{ count: 'desc' }], size: 10 };
 */
export interface GroupQuery<
  Values,
  By extends readonly unknown[] = readonly GroupField<Values>[],
  Totals = TotalsQuery<Values>,
>
  extends AggregateQuery<Values, Totals>, Partial<ScrollRequest> {
  /** The levels, outermost first. */
  by: By;
  /** By default, and among ties, groups go ascending by path, with `null` last. */
  orderBy?: NoInfer<GroupOrder<By, Totals>>;
}

/**
 * A row of `groupBy`. When its count or a total changes, a new one replaces it.
 * @example
 * const label = ({ key, count }: GroupOf<{ status: string }, ['status']>) => `${key} (${count})`;
 */
export interface GroupOf<
  Values,
  By extends readonly unknown[],
  Totals = Record<never, never>,
> extends Aggregate<TotalsOf<Values, Totals>> {
  /** The last of `path`. */
  readonly key: KeyOfLevel<Values, By extends readonly [...unknown[], infer Last] ? Last : By[number]>;
  /** Its key on each level. */
  readonly path: { readonly [Depth in keyof By]: KeyOfLevel<Values, By[Depth]> };
}

/**
 * What a grouped window is to show. `orderBy` orders the items in a group.
 * @example
 * const query: GroupedWindowQuery<{ status: string }> = { by: ['status'], except: [['done']], size: 40 };
 */
export interface GroupedWindowQuery<
  Values,
  By extends readonly unknown[] = readonly GroupField<Values>[],
  Totals = TotalsQuery<Values>,
> extends WindowQuery<Values> {
  /** The levels, outermost first. With none, the rows are just the items. */
  by: By;
  /** What each header holds as `totals`. */
  totals?: Totals;
  /** The order of the groups under one parent. By default, and among ties, as `always` lists them and then ascending by key. */
  groupOrderBy?: NoInfer<GroupOrder<By, Totals>>;
  /** Whether what is under a group shows. By default true. */
  open?: boolean;
  /** The paths of the groups for which the opposite of `open` holds. */
  except?: readonly (readonly unknown[])[];
}
