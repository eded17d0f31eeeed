// Installs the package into empty folders, from a tarball and from git, and uses it as a user would.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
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
    'react-dom',
    '@types/react',
    '@types/react-dom',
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

/** As docs/tracker.md tells a user to. */
function copyTracker(specifier) {
  const needed = 'rxjs react react-dom zod devalue vite pg pg-logical-replication ws'.split(' ');
  const types = ['react', 'react-dom', 'pg', 'ws'].map((library) => `@types/${library}`);
  const folder = install(
    'tracker',
    specifier,
    `typescript@${devDependencies.typescript}`,
    ...needed,
    ...types,
  );
  run(folder, 'npm', 'pkg', 'set', 'type=module');
  cpSync(join(folder, 'node_modules', name, 'packages/examples/src/tracker'), folder, { recursive: true });
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    jsx: 'react-jsx',
    types: ['node'],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  run(folder, 'npx', 'tsc');
  run(folder, 'npx', 'vite', 'build', '--logLevel', 'error');
  console.log('The tracker compiles and builds, copied out of the package.');
}

try {
  run(root, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', scratch);
  const tarball = join(scratch, `${name}-${version}.tgz`);
  run(root, 'npx', 'publint', 'run', '--strict', tarball);
  run(root, 'npx', 'attw', tarball, '--format', 'table-flipped');
  tryOut('tarball', tarball, '5.4');
  copyTracker(tarball);
  await checkAngularApp(install('angular', tarball, 'typescript@5.9', ...ANGULAR), run);
  tryOut('git', `git+${pathToFileURL(root)}`, devDependencies.typescript);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
