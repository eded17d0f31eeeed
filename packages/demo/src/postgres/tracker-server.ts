import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { makeSchema, type ScratchSchema } from './scratch-schema.js';

const pathOf = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

/** Runs the tracker's own two scripts, in a schema of their own. What ends each is added to `undo`, the last first. */
export async function startTracker(
  { database, origin, port }: { database: string; origin: string; port: number },
  undo: (() => unknown)[],
): Promise<ScratchSchema> {
  const schema = await makeSchema(database);
  undo.unshift(schema.drop);
  const url = new URL(database);
  url.searchParams.set('options', schema.connection.options!);
  const settings = { DATABASE_URL: url.href, PUBLICATION: schema.name, ORIGIN: origin, PORT: `${port}` };
  const start = (file: string): ChildProcess => {
    const child = fork(pathOf(`../../../examples/src/tracker/${file}`), {
      execArgv: ['--import', 'tsx'],
      env: { ...process.env, ...settings, TSX_TSCONFIG_PATH: pathOf('../../../examples/tsconfig.json') },
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    });
    undo.unshift(() => child.kill() && once(child, 'exit'));
    return child;
  };
  const [code] = await once(start('seed.ts'), 'exit');
  if (code !== 0) throw new Error("The tracker's tables could not be made");
  const server = start('data/server.ts');
  await new Promise((resolve, reject) => {
    server.stdout!.once('data', resolve);
    server.once('exit', () => reject(new Error("The tracker's server has not started")));
  });
  return schema;
}
