import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The package exports only a loader that fetches from the network, so its files are found beside that. */
export function datasetPath(name: string): string {
  return join(dirname(createRequire(import.meta.url).resolve('vega-datasets')), '..', 'data', name);
}

export function readDataset(name: string): string {
  return readFileSync(datasetPath(name), 'utf8');
}
