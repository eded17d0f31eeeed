// Values that real applications put into rows: all that pg's parsers and JSON give, and common value classes.
import { ObjectId } from 'bson';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import pg from 'pg';
import { Temporal } from 'temporal-polyfill';

const parsed = (oid, text) => pg.types.getTypeParser(oid)(text);

/** Its text hides the currency, so only `equals` tells two apart. */
export class Money {
  constructor(
    readonly cents,
    readonly currency,
  ) {}
  equals(other) {
    return this.cents === other.cents && this.currency === other.currency;
  }
  toString() {
    return `${this.cents}`;
  }
}

/** Each makes a new value from a small number. */
export const ODD_VALUES = [
  (n) => n,
  (n) => BigInt(n),
  (n) => (n ? n / 2 : -0),
  (n) => `${n}`,
  (n) => ['\0:Money:1', '\0b\x01', 'é', 'E'][n],
  (n) => [null, undefined, NaN, new Date(NaN)][n],
  (n) => n > 1,
  (n) => new Date(n),
  (n) => parsed(17, `\\x000000${['01', 'c8', 'c9', 'ff'][n]}`),
  (n) => Uint8Array.of(0, 0, 0, [1, 200, 201, 255][n]),
  (n) => parsed(1114, ['infinity', '-infinity', '2020-01-01 00:00:00', '0044-03-15 12:00:00 BC'][n]),
  (n) => parsed(1186, `${n} days`),
  (n) => parsed(600, `(${n},1)`),
  (n) => parsed(718, `<(${n},1),2>`),
  (n) => parsed(1007, ['{}', '{1,NULL}', '{{1,2},{3,4}}', '{2,1}'][n]),
  (n) => parsed(1001, `{"\\\\x0${n}"}`),
  (n) => parsed(1185, `{"1970-01-01 00:00:00.00${n}+00"}`),
  (n) =>
    parsed(
      3802,
      ['{"toString":1}', '{"valueOf":1}', '{"toString":1,"valueOf":null}', '[[{"toString":1}]]'][n],
    ),
  (n) =>
    JSON.parse(
      [
        '{"constructor":null}',
        '{"constructor":{"compare":1}}',
        '{"equals":1,"then":1}',
        '{"__proto__":null}',
      ][n],
    ),
  (n) => [[1n], [1], [0], [-0]][n],
  (n) => new Decimal([9, 10, 2.5, NaN][n]),
  (n) => [new Decimal(n)],
  (n) => Temporal.PlainDate.from({ year: 2020, month: 1, day: 9 + n }),
  (n) => Temporal.Duration.from([{ minutes: 60 }, { hours: 1 }, { days: 2 }, { months: 1 }][n]),
  (n) => dayjs(n),
  (n) => new ObjectId(`00000000000000000000000${n}`),
  (n) => new Money(n >> 1, n % 2 ? 'EUR' : 'USD'),
  (n) => ({ valueOf: () => JSON.parse(`${n}!`) }),
];
