import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A network between a feed and its database. A connection that it has silenced passes nothing on, not even its end. */
export async function relayTo(connection) {
  const url = new URL(connection.connectionString);
  const target = { host: url.hostname, port: Number(url.port || 5432), noDelay: true };
  const links = [];
  const server = createServer({ noDelay: true }, (near) => {
    const link = { sockets: [near, connect(target)], isSilent: false, isReplication: false };
    links.push(link);
    near.once('data', (startup) => (link.isReplication = startup.includes('replication')));
    for (const [from, to] of [link.sockets, link.sockets.toReversed()]) {
      from.on('error', () => {}).on('close', () => link.isSilent || to.destroy());
      from.on('data', (data) => (relay.onData(link, data), link.isSilent || to.write(data)));
    }
  }).listen(0, '127.0.0.1');
  onTestFinished(() => {
    for (const socket of links.flatMap(({ sockets }) => sockets)) socket.destroy();
    server.close();
  });
  await once(server, 'listening');
  url.host = `127.0.0.1:${server.address().port}`;
  const relay = {
    connection: { ...connection, connectionString: url.href },
    onData: (_link, _data) => {},
    silence: (which = (_link) => true) => links.filter(which).forEach((link) => (link.isSilent = true)),
  };
  return relay;
}
