import { type IncomingMessage, type Server, createServer } from 'node:http';
import { SourceCache, createIndex } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import { type Observable, map } from 'rxjs';
import { WebSocketServer } from 'ws';
import { z } from 'zod';

type User = { id: string };
type Order = { id: number; owner: string };

export const orders = new SourceCache((order: Order) => order.id);
const index = createIndex(orders, { id: (order) => order.id, owner: (order) => order.owner });
export const views = {
  myOrders: {
    args: z.object({ offset: z.int().min(0), size: z.int().min(0).max(200) }),
    open: (args: Observable<{ offset: number; size: number }>, user: User) =>
      index
        .within({ owner: user.id })
        .window(args.pipe(map((range) => ({ ...range, orderBy: [{ id: 'desc' }] })))),
  },
};

export function viewServer(origin: string, userOf: (request: IncomingMessage) => Promise<User>): Server {
  const server = serveViews(views, { maxViews: 50, maxRows: 1000 });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 4_000_000 });
  return createServer().on('upgrade', async (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    // Browsers send cookies with a WebSocket that any site opens, so the origin must be checked.
    const user = request.headers.origin === origin && (await userOf(request).catch(() => undefined));
    if (user) sockets.handleUpgrade(request, socket, head, (ws) => server.accept(ws, user));
    else socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
}
