import { SourceCache, SourceList, filter, sort, toCollection } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import pg from 'pg';
import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { seeded } from '../../../core/test/support/seeded.js';
import { shop } from '../support/shop.js';
import { simulate, values } from '../support/wire.js';

async function sent(value, options = {}) {
  const net = simulate({ one: () => of(value) }, options);
  const client = net.connect(undefined, options);
  const seen = values(client.remote.view('one'));
  await net.settle();
  net.stop();
  return { value: seen.all[0], errors: net.errors, text: client.wire.server.sent.join() };
}

class Money {
  #cents;
  constructor(cents) {
    if (typeof cents !== 'bigint') throw new Error('no cents');
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}
const types = {
  Money: { is: (x) => x instanceof Money, encode: (x) => x.cents, decode: (x) => new Money(x) },
};

describe("another user's data", () => {
  const shapes = { cache: (rows) => rows, list: sort((a, b) => a.id - b.id), value: toCollection() };
  const cases = Object.keys(shapes).flatMap((shape) =>
    [64, 65, 200].flatMap((n) => [
      [shape, n, true],
      [shape, n, false],
    ]),
  );

  it.each(cases)(
    'never reaches a stalled %s after %i edits, refreshed: %s',
    async (shape, edits, isRefreshed) => {
      const notes = new SourceCache((note) => note.id);
      const mine = () =>
        notes.connect().pipe(
          filter((note) => note.owner === 'ann'),
          shapes[shape],
        );
      const net = simulate({ mine });
      const client = net.connect();
      const seen = values(client.remote.view('mine'));
      await net.settle();
      for (let n = 0; n <= edits; n++) notes.addOrUpdate({ id: 1, owner: 'ann', about: { n } });
      notes.get(1).owner = 'bob';
      notes.get(1).about.text = 'private';
      if (isRefreshed) notes.refresh(1);
      await net.settle();
      expect([seen.all.length, seen.error]).toEqual([66, undefined]);
      expect(client.wire.server.sent.join()).not.toMatch(/private|bob/);
    },
  );

  it.each([Float32Array, BigInt64Array, Uint8Array, DataView])(
    'is not sent with a part of a buffer: %o',
    async (Type) => {
      const { buffer } = new Uint8Array(32).fill(7).fill(1, 8, 16);
      const { value } = await sent({ part: new Type(buffer, 8, 8 / (Type.BYTES_PER_ELEMENT ?? 1)) });
      expect(value.part).toBeInstanceOf(Type);
      expect([...new Uint8Array(value.part.buffer)]).toEqual(Array(8).fill(1));
    },
  );
});

describe('a value', () => {
  it('arrives as it left', async () => {
    const all = { withBigInt: true, withDate: true, withMap: true, withSet: true, withBoxedValues: true };
    const more = {
      withNullPrototype: true,
      withSparseArray: true,
      withTypedArray: true,
      stringUnit: 'binary',
    };
    const property = fc.asyncProperty(fc.anything({ ...all, ...more }), async (value) => {
      expect((await sent({ value })).value).toEqual({ value });
    });
    await fc.assert(property, seeded(300));
  });

  it('keeps its cycles and what it shares', async () => {
    const root = { at: new URL('https://example.com/'), test: /a/g, children: [] };
    root.children.push({ root }, new Map([[1, root]]));
    const { value } = await sent(root);
    expect([value.children[0].root === value, value.children[1].get(1) === value]).toEqual([true, true]);
    expect([value.at.href, value.test]).toEqual(['https://example.com/', /a/g]);
  });

  it('may have a field named __proto__, which stays a field', async () => {
    const json = '{"a":{"__proto__":{"isAdmin":true}},"__proto__":1}';
    const { value } = await sent(JSON.parse(json));
    expect([JSON.stringify(value), value.a.isAdmin]).toEqual([json, undefined]);
  });

  it("may be whatever pg's parsers give", async () => {
    const texts = {
      17: '\\x6869',
      600: '(1,2)',
      718: '<(1,2),3>',
      1082: 'infinity',
      1184: '2030-01-01 00:00:00+00',
    };
    Object.assign(texts, {
      1186: '1 day 02:00:00',
      1187: '{"1 mon",NULL}',
      1001: '{"\\\\x68"}',
      3802: '{"a":[1]}',
    });
    const row = Object.entries(texts).map(([oid, text]) => pg.types.getTypeParser(Number(oid))(text));
    expect((await sent(row)).value).toEqual([
      ...[
        new Uint8Array([104, 105]),
        { x: 1, y: 2 },
        { x: 1, y: 2, radius: 3 },
        [new Uint8Array([104])],
        Infinity,
      ],
      ...[new Date('2030-01-01'), { days: 1, hours: 2 }, [{ months: 1 }, null], { a: [1] }],
    ]);
  });

  it('that cannot be sent is named by its field', async () => {
    const { errors } = await sent({ lines: [{}, { price: new Money(1n) }] });
    expect(errors[0].message).toMatch(/at \.lines\[1\]\.price: an instance of Money, .* option types/);
  });
});

describe("an application's class", () => {
  it('crosses both ways, and its change during a cut is seen', async () => {
    const prices = new SourceList([new Money(1n), new Money(2n)]);
    const net = simulate({ echo: (args) => args, prices: () => prices.connect() }, { types });
    const client = net.connect(undefined, { types });
    const [echo, rows] = [
      values(client.remote.view('echo', [new Money(5n)])),
      record(client.remote.view('prices')),
    ];
    await net.settle();
    const [first] = rows.items;
    client.wire.cut();
    prices.replaceAt(1, new Money(3n));
    await net.pass(200);
    expect([echo.all[0][0].cents, rows.items[0] === first, rows.items[1].cents]).toEqual([5n, true, 3n]);
  });

  it('that one side lacks or refuses fails its view alone', async () => {
    const net = simulate({ echo: (args) => args, price: () => of(new Money(1n)) }, { types });
    const { remote, statuses } = net.connect(undefined, { types: { Cash: types.Money } });
    const [price, echo] = [values(remote.view('price')), values(remote.view('echo', new Money(1n)))];
    await net.pass(1000);
    expect(price.error.message).toMatch(/cannot be read here: the option types has no Money/);
    expect([echo.error.message, statuses]).toEqual([
      expect.stringMatching(/not valid/),
      ['connecting', 'live'],
    ]);
    expect(() => serveViews({}, { types: { Money } })).toThrow(/types.Money must have/);
  });
});

const cycle = {};
cycle.self = cycle;
it.each([
  ['a URL', { x: new URL('https://example.com') }, /at \.x: an instance of URL/],
  ['a RegExp', /a/, /RegExp/],
  ['bytes', new Uint8Array(1), /Uint8Array/],
  ['a cycle', cycle, /a cycle/],
  ['a long BigInt', 10n ** 1000n, /1000 digits/],
  ['a long text', { search: 'x'.repeat(1e6) }, /maxMessageLength, 1000000/],
  ['a far offset', { offset: 1e300 }, /offset is out of range/],
  ['too large a window', { size: 6 }, /maxRows, 5/],
])('%s as arguments fails that view alone', async (_, args, reason) => {
  const net = simulate(shop().views, { maxRows: 5 });
  const { remote, statuses } = net.connect();
  const [bad, count] = [values(remote.view('window', args)), values(remote.view('count'))];
  await net.pass(1000);
  expect(bad.error.message).toMatch(reason);
  expect([count.all, count.error, statuses]).toEqual([[10], undefined, ['connecting', 'live']]);
});
