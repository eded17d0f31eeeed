import { coreDefinitions } from './core-definitions.js';
import { indexDefinitions } from './index-definitions.js';
import { joinDefinitions } from './join-definitions.js';
import { gatheringDefinitions } from './gathering-definitions.js';
import { shapeDefinitions } from './shape-definitions.js';
import { tableDefinitions } from './table-definitions.js';
import { valueDefinitions } from './value-definitions.js';

/** Every operator beside its plain definition. */
export const definitions = {
  ...coreDefinitions,
  ...shapeDefinitions,
  ...joinDefinitions,
  ...valueDefinitions,
  ...gatheringDefinitions,
  ...tableDefinitions,
  ...indexDefinitions,
};
