import type { ScrollRequest } from '../../operators/windows/scroll-window.js';

/** One value of a field: itself, or an element if it is an array. */
export type ElementOf<V> = V extends readonly (infer Element)[] ? Element : V;

type Numeric<V> = V extends bigint ? bigint | number : V extends number ? V | bigint : V;
type Present<V> = Numeric<NonNullable<ElementOf<V>>>;
/** A bound need not be one of a field's own values. */
type Bound<V> = V extends string ? string : V extends number ? number : V;
type Text<V> = unknown extends V ? string : [Extract<Present<V>, string>] extends [never] ? never : string;

/**
 * The tests of one field, all of which must pass. An array passes a test if any of its elements does.
 * @example
 * const recent: FieldTests<number> = { gte: 2020, not: 2023 };
 */
export interface FieldTests<V> {
  /** Exactly this. `null` stands for the blanks: null, undefined, NaN and an empty array. */
  readonly equals?: Present<V> | null;
  /** Exactly one of these. */
  readonly in?: readonly (Present<V> | null)[];
  /** The rows that this value, or these tests, do not match. */
  readonly not?: Present<V> | null | FieldTests<V>;
  /** The rows that `in` does not match. */
  readonly notIn?: readonly (Present<V> | null)[];
  /** Before this in the field's order, and of its kind. */
  readonly lt?: Bound<Present<V>>;
  /** The same, or level with it. */
  readonly lte?: Bound<Present<V>>;
  /** After this in the field's order, and of its kind. */
  readonly gt?: Bound<Present<V>>;
  /** The same, or level with it. */
  readonly gte?: Bound<Present<V>>;
  /** Text that has this in it, without regard to case or accents. `''` matches every row. */
  readonly contains?: Text<V>;
  /** Text that starts with this, without regard to case or accents. */
  readonly startsWith?: Text<V>;
  /** Text that ends with this, without regard to case or accents. */
  readonly endsWith?: Text<V>;
  /** This text, without regard to case or accents. */
  readonly equalsIgnoreCase?: Text<V>;
  /** One and the same element passes all of these tests. */
  readonly some?: FieldTests<V>;
}

/**
 * A condition on an index's fields, as plain data. All of its entries must hold, and `undefined` in it is an error.
 * @example
 * const where: Where<{ status: string; due: Date }> = { status: 'todo', due: { lt: new Date() } };
 */
export type Where<Values> = {
  readonly [Name in keyof Values]?: Present<Values[Name]> | null | FieldTests<Values[Name]>;
} & {
  /** All of these. */
  readonly AND?: readonly Where<Values>[];
  /** Any of these. */
  readonly OR?: readonly Where<Values>[];
  /** The rows that this does not match. */
  readonly NOT?: Where<Values>;
};

/**
 * An order: one field in each entry, the first of which counts most. Ties go by key. Blanks go where `nulls` says: by
 * default as the field has it, which is last.
 * @example
 * const orderBy: OrderBy<{ due: Date; title: string }> = [{ due: { sort: 'asc', nulls: 'first' } }, { title: 'desc' }];
 */
export type OrderBy<Values> = readonly {
  readonly [Name in keyof Values]?:
    'asc' | 'desc' | { readonly sort: 'asc' | 'desc'; readonly nulls?: 'first' | 'last' };
}[];

/**
 * What a window of an index is to show.
 * @example
 * const query: WindowQuery<{ delay: number }> = { orderBy: [{ delay: 'desc' }], offset: 0, size: 40 };
 */
export interface WindowQuery<Values> extends Omit<ScrollRequest, 'offset'> {
  /** By default all rows. */
  where?: Where<Values>;
  /** By default all rows tie, and so go by key. */
  orderBy?: OrderBy<Values>;
  /** By default 0. */
  offset?: number;
}
