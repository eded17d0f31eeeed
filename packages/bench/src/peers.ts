import { pathToFileURL } from 'node:url';

export const PEERS = 'packages/bench/peers';

/** A contender that stands on a package of the peers' own install. It is compiled beside that. */
export const loadPeer = <Module>(name: string): Promise<Module> =>
  import(pathToFileURL(`${PEERS}/.cache/${name}.js`).href) as Promise<Module>;
