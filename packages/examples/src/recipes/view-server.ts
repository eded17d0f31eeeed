import { type IncomingMessage, type Server, createServer } from 'node:http';
import { SourceCache, createIndex } from 'deltaset';
import { serveIndex, serveViews } from 'deltaset/remote';
import { WebSocketServer } from 'ws';

type User = { id: string };
type Order = { id: number; owner: string };

export const orders = new SourceCache((order: Order) => order.id);
const index = createIndex(orders, { id: (order) => order.id, owner: (order) => order.owner });
export const views = {
  orders: serveIndex((user: User) => index.within({ owner: user.id }), { maxSize: 200 }),
};

export function viewServer(origin: string, userOf: (request: IncomingMessage) => Promise<User>): Server {
  const server = serveViews(views, { maxViews: 50 });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 4_000_000 });
  return createServer().on('upgrade', async (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    // Browsers send cookies with a WebSocket that any site opens, so the origin must be checked.
    const user = request.headers.origin === origin && (await userOf(request).catch(() => undefined));
    if (user) sockets.handleUpgrade(request, socket, head, (ws) => server.accept(ws, user));
    else socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
}
