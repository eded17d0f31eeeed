import { coreDefinitions } from './core-definitions.js';
import { moreDefinitions } from './more-definitions.js';

/** Every operator beside its plain definition. */
export const definitions = { ...coreDefinitions, ...moreDefinitions };
