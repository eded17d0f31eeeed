// Builds a small Angular application in a folder where the package is installed, and runs it.
import assert from 'node:assert/strict';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { tsImport } from 'tsx/esm/api';

const { launchChromium } = await tsImport('../bench/src/chromium.ts', import.meta.url);

export const ANGULAR = ['core', 'common', 'compiler', 'compiler-cli', 'platform-browser', 'cdk'].map(
  (name) => `@angular/${name}@20`,
);

export async function checkAngularApp(folder, run) {
  copyFileSync(join(import.meta.dirname, 'consumer/angular-app.ts'), join(folder, 'app.ts'));
  // The settings of a new Angular project.
  const compilerOptions = {
    strict: true,
    experimentalDecorators: true,
    isolatedModules: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'preserve',
    outDir: 'out',
  };
  const config = { compilerOptions, angularCompilerOptions: { strictTemplates: true }, files: ['app.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  run(folder, 'npx', 'ngc');
  // Angular's own packages are only partly compiled: its compiler finishes them in the page.
  const stdin = { contents: "import '@angular/compiler'; import './out/app.js';", resolveDir: folder };
  const { outputFiles } = await build({ stdin, bundle: true, write: false });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.setContent('<app-root></app-root>');
    await page.addScriptTag({ content: outputFiles[0].text });
    await page.getByText('ord', { exact: true }).waitFor();
    assert.deepEqual([await page.textContent('app-found'), await page.locator('td').count()], ['SFO,SEA', 3]);
    await page.click('button');
    await page.locator('app-found').getByText('SFO', { exact: true }).waitFor();
  } finally {
    await browser.close();
  }
  console.log("An application builds with Angular's compiler, and runs.");
}
