// Runs in a process with little memory. It prints its port.
import { serveViews } from 'deltaset/remote';
import { map } from 'rxjs';
import { WebSocketServer } from 'ws';
import { shop } from './shop.js';

const many = shop(80_000).goods;
const length = (args) => args.pipe(map((value) => JSON.stringify(value).length));
const server = serveViews({ ...shop().views, length, many: () => many.connect() });
const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0, maxPayload: 4_000_000 });
sockets.on('connection', (socket) => server.accept(socket));
sockets.on('listening', () => console.log(sockets.address().port));
