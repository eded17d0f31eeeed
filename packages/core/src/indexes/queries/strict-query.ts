import type { FieldTests, OrderBy } from './query.js';

/** The names that an object always has. */
type RequiredNames<Given> = {
  [Name in keyof Given]-?: Record<never, never> extends Pick<Given, Name> ? never : Name;
}[keyof Given];

type IsUnion<Names, All = Names> = Names extends unknown ? ([All] extends [Names] ? false : true) : never;

type Defined<Value> = unknown extends Value ? Value : Exclude<Value, undefined>;

type StrictTests<Tests> = Tests extends object
  ? [keyof Tests] extends [keyof FieldTests<unknown>]
    ? { [Name in keyof Tests]: Defined<Tests[Name]> }
    : Tests
  : Defined<Tests>;

type StrictWhere<Values, Given> = Given extends object
  ? {
      [Name in keyof Given]: Name extends 'AND' | 'OR'
        ? StrictParts<Values, Given[Name]>
        : Name extends 'NOT'
          ? StrictWhere<Values, Given[Name]>
          : Name extends keyof Values
            ? StrictTests<Given[Name]>
            : string extends Name
              ? Given[Name]
              : never;
    }
  : Defined<Given>;

type StrictParts<Values, Parts> = { [At in keyof Parts]: StrictWhere<Values, Parts[At]> };

type OfOneField<Entry> = Entry extends unknown
  ? true extends IsUnion<RequiredNames<Entry>>
    ? never
    : Entry
  : never;

type StrictOrder<Given> = { [At in keyof Given]: OfOneField<Given[At]> };

/**
 * Refuses at compile time what the type of a query lets pass and the index would throw for: a condition whose value may be
 * undefined, a field that the index lacks, and an entry of `orderBy` with two fields. `Condition` and `Order` are inferred.
 * @example
 * function show<const Condition, const Order>(query: ListQuery<Values> & StrictQuery<Values, Condition, Order>) {}
 */
export interface StrictQuery<Values, Condition, Order> {
  where?: Condition & NoInfer<StrictWhere<Values, Condition>>;
  // The last part keeps a direction from being widened to `string` before the index's fields are known.
  orderBy?: Order & NoInfer<StrictOrder<Order>> & OrderBy<Record<string, unknown>>;
}
