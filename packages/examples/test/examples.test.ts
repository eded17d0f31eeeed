import { once } from 'node:events';
import { SourceCache, ascending } from 'deltaset';
import { record } from 'deltaset/testing';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { Inbox } from '../src/inbox.js';
import { orderBook } from '../src/order-book.js';
import { Todos } from '../src/todos.js';

it('the inbox searches, sorts, pages and counts', () => {
  const inbox = new Inbox(2);
  const subjects = ['Lunch', 'Report', 'Lunch again', 'Invoice', 'Lunch offer', 'Alpha'];
  inbox.mails.addOrUpdateMany(
    subjects.map((subject, id) => ({
      id,
      subject,
      received: id,
      folder: id === 4 ? 'spam' : 'inbox',
      unread: true,
    })),
  );
  const shown = () => [
    inbox.rows.map(({ subject }) => subject),
    `${inbox.position.page}/${inbox.position.pageCount}`,
  ];
  expect(shown()).toEqual([['Alpha', 'Invoice'], '1/3']);
  inbox.goTo(9);
  expect(shown()).toEqual([['Lunch'], '3/3']);
  inbox.search('inbox', 'LUNCH');
  inbox.order.next(ascending((mail) => mail.subject));
  expect(shown()).toEqual([['Lunch', 'Lunch again'], '1/1']);
  [0, 4].forEach((id) => inbox.markRead(id));
  expect([inbox.unread.get('inbox'), inbox.unread.get('spam'), inbox.rows[0].unread]).toEqual([4, 0, false]);
  inbox.dispose();
});

it.each(['terminate', 'close'])(
  'the order book shows only the difference after the server calls %s',
  async (drop) => {
    const bid = (price, size) => ({ side: 'bid', price, size });
    const levels = new SourceCache(
      (level) => `${level.side} ${level.price}`,
      [bid(97, 1), bid(98, 1), bid(99, 1), { side: 'ask', price: 101, size: 1 }],
    );
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    server.on('connection', (socket) => {
      const subscription = levels.connect().subscribe((changeSet) => socket.send(JSON.stringify(changeSet)));
      socket.on('close', () => subscription.unsubscribe());
    });
    await once(server, 'listening');
    const book = orderBook(
      { url: `ws://127.0.0.1:${server.address().port}`, WebSocketCtor: WebSocket },
      2,
      10,
    );
    onTestFinished(() => [book.bids.dispose(), book.asks.dispose(), server.close()]);
    const [bids, asks] = [record(book.bids.connect()), record(book.asks.connect())];
    const soon = () => expect.poll(() => bids.items, { timeout: 30_000 });

    await soon().toEqual([bid(99, 1), bid(98, 1)]);
    levels.addOrUpdate(bid(99, 5));
    await soon().toEqual([bid(99, 5), bid(98, 1)]);
    expect(server.clients.size).toBe(1);
    for (const socket of server.clients) socket[drop]();
    levels.remove('bid 98');
    await soon().toEqual([bid(99, 5), bid(97, 1)]);
    expect([bids.changeSets.at(-1).changes.map(({ reason }) => reason), asks.changeSets.length]).toEqual([
      ['remove', 'add'],
      2,
    ]);
    levels.remove('bid 99');
    await soon().toEqual([bid(97, 1)]);
  },
);

it('the to-do list undoes and redoes whole actions', () => {
  const todos = new Todos();
  const left = [];
  todos.left.subscribe((count) => left.push(count));
  ['milk', 'tax', 'call'].forEach((title) => todos.add(title));
  [0, 2].forEach((index) => todos.toggle(index));
  todos.clearDone();
  const titles = () => todos.list.items.map(({ title, done }) => (done ? `(${title})` : title)).join(' ');
  const { history } = todos;
  expect([
    titles(),
    history.undo() && titles(),
    history.undo() && titles(),
    history.redo() && titles(),
  ]).toEqual(['tax', '(milk) tax (call)', '(milk) tax call', '(milk) tax (call)']);
  expect(left).toEqual([0, 1, 2, 3, 2, 1, 2, 1]);
});
