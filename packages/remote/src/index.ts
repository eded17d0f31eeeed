// deltaset/remote serves views to a worker's or a server's clients. A client shows only states that the server has had,
// and nothing that arrives is trusted before it is checked.
/**
 * Views whose pipelines run in a worker or on a server.
 * @module deltaset/remote
 */
export { CallError } from './client/call-error.js';
export {
  type ConnectOptions,
  type RemoteStatus,
  type RemoteViews,
  connectViews,
} from './client/connect-views.js';
export { serveIndex } from './server/indexes/serve-index.js';
export { type ServeOptions } from './server/options.js';
export {
  type ServedConnection,
  type ServerStats,
  type ViewServer,
  serveViews,
} from './server/serve-views.js';
export type { ActionDefinition, CallInfo } from './wire/action-definition.js';
export type { Endpoint } from './wire/channel.js';
export type { ServeIndexOptions, ServedIndex } from './wire/served-index.js';
export type { RemoteType } from './wire/types.js';
export type { ViewDefinition } from './wire/view-definition.js';
