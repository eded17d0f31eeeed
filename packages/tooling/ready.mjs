// Installs the dependencies if any is missing or at another version, so that a script works on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const packagesIn = (lockfile) =>
  existsSync(lockfile) ? JSON.parse(readFileSync(lockfile, 'utf8')).packages : {};
const installed = packagesIn('node_modules/.package-lock.json');
const isMissing = ([path, { optional, version }]) =>
  path.includes('node_modules/') && !optional && (installed[path]?.version !== version || !existsSync(path));

if (Object.entries(packagesIn('package-lock.json')).some(isMissing)) {
  console.error('Installing dependencies...');
  // What npm prints goes to stderr, so that the script's own output can be piped.
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', {
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  process.exitCode = status ?? 1;
}
