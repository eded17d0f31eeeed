// Installs the package into empty folders, from a tarball and from git, and uses it as a user would.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ANGULAR, checkAngularApp } from './check-angular-app.mjs';
import { deadLinksIn } from './dead-links.mjs';
import { entries } from './entries.mjs';

const root = process.cwd();
const scratch = mkdtempSync(join(tmpdir(), 'deltaset-'));
const { name, version, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });

function install(label, ...specifiers) {
  const folder = join(scratch, label);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run(folder, 'npm', 'install', '--loglevel=error', ...specifiers);
  return folder;
}

function tryOut(label, specifier, typescript) {
  const folder = install(
    label,
    specifier,
    `typescript@${typescript}`,
    'react',
    '@types/react',
    '@angular/core@20',
    'devalue',
    'pg',
    'pg-logical-replication',
  );
  const sample = (file, as = file) =>
    copyFileSync(resolve('packages/tooling/consumer', file), join(folder, as));
  sample('program.ts', 'program.mts');
  sample('program.ts', 'program.cts');
  sample('both-builds.mjs');
  sample('every-entry.mjs');
  const examples = readdirSync('packages/examples/src')
    .filter((file) => file.endsWith('.ts'))
    .map((file) => {
      sample(resolve('packages/examples/src', file), file.replace('.ts', '.mts'));
      return file.replace('.ts', '.mts');
    });

  const home = join(folder, 'node_modules', name);
  const pages = ['README.md', ...readdirSync(join(home, 'docs')).map((page) => `docs/${page}`)];
  for (const page of pages.filter((page) => page.endsWith('.md')))
    assert.deepEqual(deadLinksIn(join(home, page)), [], page);

  const imports = entries.map(
    (entry) => `export * as ${entry} from '${entry === 'core' ? name : `${name}/${entry}`}';`,
  );
  for (const file of ['entries.mts', 'entries.cts']) writeFileSync(join(folder, file), imports.join('\n'));

  const compile = (...args) => run(folder, 'npx', 'tsc', '--strict', '--target', 'es2022', ...args);
  compile('--module', 'esnext', '--moduleResolution', 'bundler', '--noEmit', 'program.mts', ...examples);
  compile('--module', 'nodenext', 'program.mts', 'program.cts');
  // The types of Angular and Node do not compile under every version of TypeScript.
  run(folder, 'npm', 'install', '--loglevel=error', '@types/pg');
  compile('--module', 'nodenext', '--noEmit', '--skipLibCheck', 'entries.mts', 'entries.cts');
  for (const program of ['program.mjs', 'program.cjs', 'both-builds.mjs', 'every-entry.mjs'])
    run(folder, 'node', program);
  console.log(`From ${label}, with TypeScript ${typescript}: import, require and the types work.`);
}

try {
  run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch);
  const tarball = join(scratch, `${name}-${version}.tgz`);
  run(root, 'npx', 'publint', 'run', '--strict', tarball);
  run(root, 'npx', 'attw', tarball, '--format', 'table-flipped');
  tryOut('tarball', tarball, '5.4');
  await checkAngularApp(install('angular', tarball, 'typescript@5.9', ...ANGULAR), run);
  tryOut('git', `git+${pathToFileURL(root)}`, devDependencies.typescript);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
