import { coreDefinitions } from './core-definitions.js';

/** Every operator beside its plain definition. */
export const definitions = { ...coreDefinitions };
