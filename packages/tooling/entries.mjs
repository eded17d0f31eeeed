import { readFileSync } from 'node:fs';

const { exports } = JSON.parse(readFileSync(`${import.meta.dirname}/../../package.json`, 'utf8'));

/** The package's entry points, by their folders' names. */
export const entries = Object.keys(exports)
  .filter((path) => path !== './package.json')
  .map((path) => (path === '.' ? 'core' : path.slice(2)));
