import { connectViews } from 'deltaset/remote';
import type { Backend } from './model.js';

export const onServer = (url: string): Backend => connectViews(() => new WebSocket(url));
