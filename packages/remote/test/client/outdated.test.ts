import { followWindow, scrollWindow } from 'deltaset';
import { BehaviorSubject, combineLatest, map } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { shop } from '../support/shop.js';
import { simulate, values } from '../support/wire.js';

async function open(name, request) {
  const { goods, views } = shop(100);
  const anchored = (args) => goods.connect().pipe(scrollWindow(args, (a, b) => a.price - b.price));
  const net = simulate({ ...views, anchored });
  const client = net.connect();
  const [requests, search] = [new BehaviorSubject(request), new BehaviorSubject('')];
  const cut = (asked) =>
    client.remote.view(
      name,
      combineLatest([asked, search]).pipe(map(([each, search]) => ({ ...each, search }))),
    );
  const seen = values(followWindow(cut, requests));
  await net.pass(100);
  const states = () =>
    seen.all.splice(0).map(({ items, isOutdated }) => `${items[0]?.id}${isOutdated ? ' outdated' : ''}`);
  return { goods, net, client, requests, search, states, cut };
}

describe("a remote window's rows", () => {
  it('are outdated from new arguments until their answer, though that changes no row', async () => {
    const { net, requests, search, states } = await open('window', { offset: 0, size: 3 });
    for (const steer of [
      () => search.next('7'),
      () => search.next('good 7'),
      () => search.next('d 7'),
      () => requests.next({ offset: 1, size: 3 }),
    ]) {
      steer();
      await net.pass(100);
    }
    expect(states()).toEqual([
      '0',
      '0 outdated',
      '7',
      '7 outdated',
      '7',
      '7 outdated',
      '7',
      '7 outdated',
      '70',
    ]);
  });

  it('stay outdated through an edit that crosses the request, and through a cut', async () => {
    const { goods, net, client, search, states } = await open('window', { offset: 0, size: 3 });
    client.wire.client.isStalled = true;
    search.next('7');
    goods.remove(0);
    await net.pass(100);
    expect(states()).toEqual(['0', '0 outdated', '1 outdated']);
    client.wire.cut();
    await net.pass(3000);
    expect(states()).toEqual(['7']);
  });

  it('stay with their anchor when only it or the size is new', async () => {
    const { goods, net, requests, states } = await open('anchored', { offset: 0, size: 3, anchor: 1 });
    goods.addOrUpdateMany([-1, -2].map((id) => ({ id, price: id })));
    await net.pass(100);
    for (const request of [{ size: 5, anchor: 1 }, { size: 5, anchor: 4 }, { size: 5 }]) {
      requests.next({ offset: 0, ...request });
      await net.pass(100);
    }
    expect(states().filter((state) => !state.includes('outdated'))).toEqual(['0', '0', '0', '0', '-2']);
  });

  it('go back for the same request, once they have drifted from it', async () => {
    const { goods, net, cut } = await open('anchored', { offset: 0, size: 1 });
    const requests = new BehaviorSubject({ offset: 5, size: 3, anchor: 6 });
    const seen = values(cut(requests));
    await net.pass(100);
    goods.addOrUpdate({ id: -1, price: -1 });
    await net.pass(100);
    requests.next(requests.value);
    await net.pass(100);
    expect(seen.all.map(({ window }) => window.offset)).toEqual([5, 6, 5]);
  });
});
