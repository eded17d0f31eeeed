import { execFile } from 'node:child_process';
import { resolve } from 'node:path';

export const root = `${resolve(import.meta.dirname, '../../../..')}/`;

/** What the compiler says of a project; nothing if it is sound. */
export const typeErrors = (project) =>
  new Promise((done) => {
    const args = ['node_modules/typescript/bin/tsc', '-p', project];
    execFile(process.execPath, args, { cwd: root }, (error, output) =>
      done(error ? output || error.message : ''),
    );
  });
