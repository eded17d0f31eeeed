// deltaset/testing records streams and checks them against the laws. It uses the core's public API alone, so it judges
// a user's operator as it judges ours.
/**
 * A validator and a recorder, for testing streams of changesets.
 * @module deltaset/testing
 */
export { type Recording, type StateOf, record } from './record.js';
export { validateChanges } from './validate-changes.js';
