/**
 * A validator and a recorder, for testing streams of changesets.
 * @module deltaset/testing
 */
export { type Recording, type StateOf, record } from './record.js';
export { validateChanges } from './validate-changes.js';
