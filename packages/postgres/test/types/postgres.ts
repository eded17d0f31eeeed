import type { ObservableCache } from 'deltaset';
import { followTables } from 'deltaset/postgres';
import { expectTypeOf } from 'vitest';

interface Flight {
  id: number;
}

const { tables } = followTables({
  publication: 'live',
  tables: { flights: { keyOf: (row: Flight) => row.id }, loose: { keyOf: (row) => `${row.code}` } },
});
expectTypeOf(tables.flights).toEqualTypeOf<ObservableCache<Flight, number>>();
expectTypeOf(tables.loose.keys()).toEqualTypeOf<string[]>();
// @ts-expect-error It is not followed.
void tables.other;
