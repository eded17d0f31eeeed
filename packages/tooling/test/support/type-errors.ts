import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../../..', import.meta.url));

/** What the compiler says of a project; nothing if it is sound. */
export const typeErrors = (project) =>
  new Promise((resolve) => {
    const args = ['node_modules/typescript/bin/tsc', '-p', project];
    execFile(process.execPath, args, { cwd: root }, (error, output) =>
      resolve(error ? output || error.message : ''),
    );
  });
