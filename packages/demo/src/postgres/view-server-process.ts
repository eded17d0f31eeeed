import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { ViewServerSettings } from './view-server.js';

const pathOf = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

/** A view server that can be stopped, and started again on the same port. */
export class ViewServerProcess {
  port = 0;
  private child: ChildProcess | undefined = undefined;

  constructor(private readonly settings: Omit<ViewServerSettings, 'port'>) {}

  get isRunning(): boolean {
    return this.child !== undefined;
  }

  async start(): Promise<void> {
    if (this.child) return;
    const child = (this.child = fork(pathOf('view-server.ts'), {
      execArgv: ['--import', 'tsx'],
      env: { ...process.env, TSX_TSCONFIG_PATH: pathOf('../../tsconfig.json') },
    }));
    child.send({ ...this.settings, port: this.port });
    this.port = await new Promise<number>((resolve, reject) => {
      child.once('message', resolve);
      child.once(
        'exit',
        () => ((this.child = undefined), reject(new Error('A view server has not started'))),
      );
    });
  }

  /** With no goodbye, as in a crash. */
  async stop(): Promise<void> {
    if (this.child?.kill('SIGKILL')) await once(this.child, 'exit');
  }
}
